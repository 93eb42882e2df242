//! Changes to the daemon's config file, which lcdd checks before they are saved.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use tempfile::NamedTempFile;
use toml_edit::{DocumentMut, TableLike};

use super::configured::{self, Configured};
use super::draft;
use crate::catalogue::Module;
use crate::{lcdd, output};

/// More than lcdd takes, so that its check is the one to refuse.
const MAX_BYTES: u64 = 4 << 20;

pub struct ConfigFile {
    /// As the user knows it.
    pub path: PathBuf,
    /// Where any symbolic links lead.
    target: PathBuf,
    /// The folder, locked so that two runs of setup take turns.
    lock: File,
    bytes: Vec<u8>,
    text: String,
    simulates: bool,
}

/// The config with one display added or changed, not yet saved.
pub struct Change {
    bytes: Vec<u8>,
    /// That display's keys, as they will be.
    pub lines: Vec<String>,
}

impl ConfigFile {
    /// Fails if the file is wrong or cannot be replaced. One that is absent counts as empty. With
    /// `simulates`, it is checked as `lcdd --simulate` reads it.
    pub fn open(path: &Path, simulates: bool) -> Result<Self> {
        let unwritable = |error| cannot_write(path, error);
        let target = draft::follow_links(path).map_err(unwritable)?;
        ensure!(
            target.is_file() || !target.exists(),
            "{} is not a regular file",
            path.display()
        );
        let folder = draft::folder_of(&target);
        draft::create_folders(folder).map_err(unwritable)?;
        let lock = File::open(folder).map_err(unwritable)?;
        if let Err(fs::TryLockError::WouldBlock) = lock.try_lock() {
            output::warn("waiting for another lcdctl setup to finish");
            lock.lock()?;
        }
        let file = Self {
            path: path.to_owned(),
            bytes: read(&target).map_err(unwritable)?,
            text: match target.exists() {
                true => lcdd_table::read_file(path).context("mend the config first")?,
                false => String::new(),
            },
            target,
            lock,
            simulates,
        };
        let draft = draft::create(&file.target, &file.bytes).map_err(unwritable)?;
        file.check(&draft).context("mend the config first")?;
        Ok(file)
    }

    pub fn displays(&self, modules: &[Module]) -> Vec<Configured> {
        Configured::parse(&self.text, modules)
    }

    /// Adds `lines` at the very end and so after any comments.
    pub fn append(&self, lines: Vec<String>) -> Change {
        let text = &self.text;
        let gap = match text.chars().last() {
            None => "",
            Some('\n') => "\n",
            Some(_) => "\n\n",
        };
        let bytes = self.encode(&format!("{text}{gap}{}\n", lines.join("\n")));
        Change { bytes, lines }
    }

    /// Changes the table of `display`.
    pub fn edit(
        &self,
        display: &Configured,
        edit: impl FnOnce(&mut dyn TableLike) -> Result<()>,
    ) -> Result<Change> {
        let text = &self.text;
        let mut document: DocumentMut = text.parse()?;
        let table = configured::tables(&mut document)
            .into_iter()
            .nth(display.index);
        let table = table.context("cannot find the display's table")?;
        edit(table)?;
        let line = |(key, item): (&str, &toml_edit::Item)| {
            let value = item.clone().into_value().ok()?.decorated("", "");
            Some(format!("{key} = {value}"))
        };
        let lines = table.iter().filter_map(line).collect();
        let bytes = self.encode(&document.to_string());
        Ok(Change { bytes, lines })
    }

    /// Replaces the file in one step, so that a power cut leaves the old one or the new one.
    pub fn save(&self, change: &Change) -> Result<()> {
        let unwritable = |error| cannot_write(&self.path, error);
        let draft = draft::create(&self.target, &change.bytes).map_err(unwritable)?;
        let warnings = self
            .check(&draft)
            .context("nothing was changed, as the config would be wrong")?;
        warnings.iter().for_each(output::warn);
        draft.as_file().sync_all().map_err(unwritable)?;
        ensure!(
            read(&self.target)? == self.bytes,
            "{} was changed in the meantime; try again",
            self.path.display()
        );
        draft
            .persist(&self.target)
            .map_err(|error| unwritable(error.error))?;
        self.lock.sync_all().map_err(unwritable)
    }

    /// UTF-8, with the byte-order mark and the line endings that the file has now.
    fn encode(&self, text: &str) -> Vec<u8> {
        let mark = encoding_rs::Encoding::for_bom(&self.bytes).map_or("", |_| "\u{feff}");
        let ending = if self.bytes.contains(&b'\r') {
            "\r\n"
        } else {
            "\n"
        };
        format!("{mark}{}", text.replace('\n', ending)).into()
    }

    /// Returns lcdd's warnings. The draft lies beside the config, as font paths start there.
    fn check(&self, draft: &NamedTempFile) -> Result<Vec<String>> {
        let mut command = lcdd::command();
        command.args(["--check", "--config"]).arg(draft.path());
        let output = lcdd::run(command.args(self.simulates.then_some("--simulate")))?;
        let (draft, path) = (draft.path().to_string_lossy(), self.path.to_string_lossy());
        let lines = lcdd::complaints(&output).into_iter();
        let lines: Vec<String> = lines.map(|line| line.replace(&*draft, &path)).collect();
        if !output.status.success() {
            bail!(lines.join(" "));
        }
        Ok(lines)
    }
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    match File::open(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => {}
        file => _ = file?.take(MAX_BYTES).read_to_end(&mut bytes)?,
    }
    Ok(bytes)
}

fn cannot_write(path: &Path, error: io::Error) -> anyhow::Error {
    match error.kind() {
        io::ErrorKind::PermissionDenied => {
            anyhow!("you may not change {}; run this with sudo", path.display())
        }
        kind => anyhow!("cannot change {}: {kind}", path.display()),
    }
}
