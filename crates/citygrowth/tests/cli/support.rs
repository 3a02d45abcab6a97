use std::path::PathBuf;
use std::process::{Command, Output};

use citygrowth_table::{Table, TableSource};

/// An empty folder to run in.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) -> &Self {
        std::fs::write(self.path(name), text).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn edit(&self, name: &str, from: &str, to: &str) {
        assert!(self.read(name).contains(from), "{name} lacks {from}");
        self.write(name, &self.read(name).replacen(from, to, 1));
    }

    pub fn column(&self, name: &str, column: &str) -> Vec<String> {
        Table::read(&TableSource::new(self.path(name)))
            .unwrap()
            .column(column)
            .unwrap()
            .texts()
            .map(String::from)
            .collect()
    }

    pub fn numbers(&self, name: &str, column: &str) -> Vec<f64> {
        self.column(name, column).iter().map(|cell| cell.parse().unwrap()).collect()
    }

    /// Arguments are split at spaces, except between single quotes.
    pub fn command(&self, line: &str) -> Command {
        let quoted_or_split = |(index, part): (usize, &str)| -> Vec<String> {
            if index % 2 == 1 { vec![part.into()] } else { part.split_whitespace().map(String::from).collect() }
        };
        let mut command = Command::new(env!("CARGO_BIN_EXE_citygrowth"));
        command.args(line.split('\'').enumerate().flat_map(quoted_or_split)).current_dir(self.0.path());
        command
    }

    /// Standard output, then standard error.
    #[track_caller]
    pub fn succeed(&self, line: &str) -> (String, String) {
        let Output { status, stdout, stderr } = self.command(line).output().unwrap();
        let (stdout, stderr) = (String::from_utf8(stdout).unwrap(), String::from_utf8(stderr).unwrap());
        assert!(status.success(), "{line}: {stderr}");
        (stdout, stderr)
    }

    #[track_caller]
    pub fn fail(&self, line: &str, expected: &str) {
        let Output { status, stderr, .. } = self.command(line).output().unwrap();
        let stderr = String::from_utf8(stderr).unwrap();
        assert!(matches!(status.code(), Some(1 | 2)) && stderr.contains(expected), "{line}: {status}: {stderr}");
    }
}

pub fn reference(name: &str) -> String {
    format!("{}/../../tests/reference/{name}", env!("CARGO_MANIFEST_DIR"))
}
