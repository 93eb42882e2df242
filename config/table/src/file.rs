//! From a config file to its top table, with errors that name the file and the line.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use lcdd_protocol::hint::printable;
use toml::de::DeTable;

use crate::{ConfigIssue, TableReader};

const MAX_FILE_BYTES: u64 = 1 << 20;

/// Reads as `file:line: key: problem`, and is safe to print.
#[derive(Debug, thiserror::Error)]
#[error("{}", printable(.0))]
pub struct ConfigError(String);

/// The text of a config file, with no byte-order mark and with `\n` at the end of each line.
pub fn read_file(path: &Path) -> Result<String, ConfigError> {
    let name = path.display();
    let fail = |problem: &dyn Display| ConfigError(format!("{name}: {problem}"));
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| fail(&error))?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        let limit = format!("a config may have {MAX_FILE_BYTES} bytes at most");
        return Err(fail(&limit));
    }
    let (text, _, has_bad_bytes) = encoding_rs::UTF_8.decode(&bytes);
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let (offset, likely) = match (text.find('\0'), text.find(char::REPLACEMENT_CHARACTER)) {
        (Some(offset), _) => (offset, "UTF-16"),
        (_, Some(offset)) if has_bad_bytes => (offset, "WINDOWS-1252"),
        _ => return Ok(text),
    };
    let file = format!("'{}'", name.to_string().replace('\'', r"'\''"));
    // Older versions of iconv destroy a file that is both their input and their output.
    let cure = format!("cp {file} {file}.old && iconv -f {likely} -t UTF-8 -o {file} {file}.old");
    let problem = format!("this is not UTF-8; if it is {likely}, convert it with: {cure}");
    Err(ConfigIssue::at(offset, problem).in_file(path, &text))
}

/// Parses `text` as TOML, and lets `read` make sense of it. `path` is only for messages.
pub fn parse<T>(
    path: &Path,
    text: &str,
    read: impl FnOnce(&TableReader) -> crate::Result<T>,
) -> Result<T, ConfigError> {
    DeTable::parse(text)
        .map_err(|error| ConfigIssue::at(error.span().unwrap_or_default().start, error.message()))
        .and_then(|top| read(&TableReader::top(top.get_ref())))
        .map_err(|issue| issue.in_file(path, text))
}

impl ConfigIssue {
    fn at(offset: usize, problem: impl Into<String>) -> Self {
        Self {
            offset,
            key: String::new(),
            problem: problem.into(),
        }
    }

    /// The issue with its place in the file at `path`, which holds `text`.
    pub fn in_file(&self, path: &Path, text: &str) -> ConfigError {
        let before = text.bytes().take(self.offset);
        let line = 1 + before.filter(|&byte| byte == b'\n').count();
        let (path, problem) = (path.display(), &self.problem);
        ConfigError(match self.key.as_str() {
            "" => format!("{path}:{line}: {problem}"),
            key => format!("{path}:{line}: {key}: {problem}"),
        })
    }
}
