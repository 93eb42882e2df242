//! Tuning keys that are set while the daemon runs.

use lcdd_hardware::config::claims::Claims;
use lcdd_protocol::hint::printable;
use lcdd_scene::font::Fonts;
use lcdd_table::TableReader;
use toml::de::DeTable;

use super::display::{self, DisplayConfig};

impl DisplayConfig {
    /// The config as if `keys` stood in its `tuning` table too. It goes through the reader again,
    /// so that it passes every check that the file does.
    pub fn tuned(&self, keys: toml::Table, fonts: &Fonts) -> Result<Self, String> {
        let mut source = self.source.clone();
        source.insert("name".to_owned(), self.name.clone().into());
        let tuning = source.entry("tuning").or_insert(toml::Table::new().into());
        if let Some(tuning) = tuning.as_table_mut() {
            tuning.extend(keys);
        }
        let text = toml::to_string(&source).map_err(|error| printable(&error.to_string()))?;
        let table = DeTable::parse(&text).map_err(|error| printable(error.message()))?;
        let keys = TableReader::top(table.get_ref());
        display::read(
            &keys,
            &[],
            fonts,
            self.simulate,
            &mut Claims::default(),
            &mut Vec::new(),
        )
        .map_err(|issue| printable(&format!("{}: {}", issue.key, issue.problem)))
    }
}
