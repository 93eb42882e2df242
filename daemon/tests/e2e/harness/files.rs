//! Where the built programs and the project's files are.

use std::path::{Path, PathBuf};

/// A program that cargo has built, such as `lcdctl` or `examples/hello`. `make bench` names
/// another folder.
pub fn built(name: &str) -> PathBuf {
    let path = match std::env::var_os("LCDD_TEST_PROGRAMS") {
        Some(folder) => Path::new(&folder).join(name),
        None => Path::new(env!("CARGO_BIN_EXE_lcdd")).with_file_name(name),
    };
    assert!(path.exists(), "{name} is not built; run `make test`");
    path
}

/// A file of the project, from its top.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

/// One of the figures on memory in a process's status.
pub fn kilobytes(pid: u32, name: &str) -> u64 {
    let status = std::fs::read_to_string(format!("/proc/{pid}/status")).unwrap();
    let rest = status.split_once(&format!("{name}:")).unwrap().1;
    rest.split_whitespace().next().unwrap().parse().unwrap()
}
