//! A shard's file: its rows of the final table, in any format that can be read back, and two more columns.
//!
//! `shard_row` is the row's place in the final table. `shard_header` holds a [`Header`] as JSON, in the
//! first row. A shard with no outlines has one row, for the header alone. docs/cluster.md describes the format.

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use citygrowth_table::{Column, Frame, Table, TableSource, Values};
use citygrowth_zonal::{Shard, ShardWork};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

/// Raise it whenever the file changes, or the way that outlines are divided.
const VERSION: u64 = 1;
const HEADER_COLUMN: &str = "shard_header";
const REMEDY: &str = "Run that shard again";

pub struct ShardFile {
    pub shard: Shard,
    /// The outlines in all shards together.
    pub total: usize,
    /// The inputs and settings, which all shards of one run have in common.
    pub identity: IndexMap<String, String>,
    /// Each row's place in the final table, from 0.
    pub positions: Vec<usize>,
    pub frame: Frame,
}

#[derive(Serialize, Deserialize)]
struct Header {
    version: u64,
    shard: String,
    outlines: usize,
    rows: usize,
    identity: IndexMap<String, String>,
    columns: Vec<(String, Kind)>,
    checksum: String,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Text,
    Number,
    Integer,
}

impl ShardFile {
    pub fn new(shard: Shard, work: &ShardWork, frame: Frame) -> Self {
        let identity = work.identity().iter().cloned().collect();
        Self { shard, total: work.total(), identity, positions: work.positions().to_vec(), frame }
    }

    pub fn check_path(path: &Path) -> Result<()> {
        let name = path.to_string_lossy().to_lowercase();
        if [".md", ".tex"].iter().any(|ending| name.trim_end_matches(".gz").ends_with(ending)) {
            bail!("{}: `merge` could not read this back. End a shard in .csv, .tsv, .json or .parquet", path.display());
        }
        Ok(())
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        let rows: Vec<Option<usize>> =
            if self.positions.is_empty() { vec![None] } else { (0..self.positions.len()).map(Some).collect() };
        let mut stored = Frame::new();
        for (name, values) in self.frame.columns() {
            let mut values = values.select(&rows);
            if let Values::Text(cells) = &mut values {
                cells.iter_mut().for_each(protect);
            }
            stored = stored.with(name, values);
        }
        let places = rows.iter().map(|row| row.map(|row| self.positions[row] as i64 + 1)).collect();
        let mut headers = vec![String::new(); rows.len()];
        headers[0] = serde_json::to_string(&self.header()?)?;
        let stored = stored.with_free_name("shard_row", "_", Values::Integer(places));
        Ok(stored.with_free_name(HEADER_COLUMN, "_", Values::Text(headers)).write(path)?)
    }

    pub fn read(source: &TableSource) -> Result<Self> {
        let table = Table::read(source)?;
        Self::from_table(&table).with_context(|| source.path().display().to_string())
    }

    fn from_table(table: &Table) -> Result<Self> {
        let columns: Vec<Column> = table.columns().collect();
        let (sums, places, header) = match &columns[..] {
            [sums @ .., places, header] if header.name().ends_with(HEADER_COLUMN) => (sums, places, header),
            _ => bail!("is not a shard, or is cut short. Shards come from `zonal --shard I/N`"),
        };
        let header = read_header(header.texts().next().unwrap_or(""))?;
        let (rows, found) = (header.rows, table.len());
        ensure!(found >= rows, "is cut short: it has {found} of its {rows} rows. {REMEDY}");
        let altered = || anyhow!("was changed or cut short after it was written. {REMEDY}");
        let mut frame = Frame::new();
        for ((name, kind), column) in header.columns.iter().zip(sums) {
            frame = frame.with(name, kind.read(column.texts().take(rows)).ok_or_else(altered)?);
        }
        let positions = places.texts().take(rows).map(|place| place.parse::<usize>().ok()?.checked_sub(1));
        let positions = positions.collect::<Option<_>>().ok_or_else(altered)?;
        let shard = header.shard.parse().map_err(|_| altered())?;
        let file = Self { shard, total: header.outlines, identity: header.identity, positions, frame };
        if found == rows.max(1) && file.header()?.checksum == header.checksum { Ok(file) } else { Err(altered()) }
    }

    fn header(&self) -> Result<Header> {
        let mut header = Header {
            version: VERSION,
            shard: self.shard.to_string(),
            outlines: self.total,
            rows: self.positions.len(),
            identity: self.identity.clone(),
            columns: self.frame.columns().iter().map(|(name, values)| (name.clone(), Kind::of(values))).collect(),
            checksum: String::new(),
        };
        let mut digest = Sha256::new_with_prefix(serde_json::to_vec(&(&header, &self.positions))?);
        for (_, values) in self.frame.columns() {
            match values {
                Values::Number(cells) => {
                    cells.iter().for_each(|cell| {
                        digest.update(cell.map_or(u64::MAX, |number| (number + 0.0).to_bits()).to_le_bytes())
                    });
                }
                _ => (0..header.rows).for_each(|row| digest.update(format!("{}\0", values.text(row)))),
            }
        }
        header.checksum = format!("{:x}", digest.finalize());
        Ok(header)
    }
}

/// The version is read first, since another version's header may differ in everything else.
fn read_header(text: &str) -> Result<Header> {
    let damaged = |_| anyhow!("is cut short or damaged: its first row lacks a whole `{HEADER_COLUMN}`. {REMEDY}");
    let header: serde_json::Value = serde_json::from_str(text).map_err(damaged)?;
    let version = &header["version"];
    ensure!(
        version.as_u64() == Some(VERSION),
        "is a shard of format {version}, and this program reads format {VERSION}. Merge with the citygrowth that wrote it"
    );
    serde_json::from_value(header).map_err(damaged)
}

/// Table readers trim cells and unify line ends, so text that they would change is stored as a JSON string.
fn protect(text: &mut String) {
    let is_padding = |end: char| end.is_whitespace() || matches!(end, '\u{feff}' | '\u{200b}');
    if text.starts_with('"') || text.trim_matches(is_padding) != text || text.contains(char::is_control) {
        *text = serde_json::Value::from(text.as_str()).to_string();
    }
}

impl Kind {
    fn of(values: &Values) -> Self {
        match values {
            Values::Number(_) => Self::Number,
            Values::Integer(_) => Self::Integer,
            _ => Self::Text,
        }
    }

    fn read<'a>(self, cells: impl Iterator<Item = &'a str>) -> Option<Values> {
        fn number<T: std::str::FromStr>(cell: &str) -> Option<Option<T>> {
            if cell.is_empty() { Some(None) } else { cell.parse().ok().map(Some) }
        }
        let text = |cell: &str| if cell.starts_with('"') { serde_json::from_str(cell).ok() } else { Some(cell.into()) };
        match self {
            Self::Text => cells.map(text).collect::<Option<_>>().map(Values::Text),
            Self::Number => cells.map(number).collect::<Option<_>>().map(Values::Number),
            Self::Integer => cells.map(number).collect::<Option<_>>().map(Values::Integer),
        }
    }
}
