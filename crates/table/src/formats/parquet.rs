//! Parquet, the one format that goes through polars.

use std::io::{self, Cursor, Write};
use std::path::Path;

use polars::prelude::{AnyValue, Column, DataFrame, ParquetCompression, ParquetReader, ParquetWriter, SerReader};

use super::{Row, Sheet};
use crate::{Error, Result, Values};

/// Parquet packs so well that its size says little of the table's.
const MOST_ROWS: usize = 50_000_000;

pub(super) fn read(path: &Path, bytes: &[u8]) -> Result<Sheet> {
    let rows = ParquetReader::new(Cursor::new(bytes)).num_rows().map_err(|cause| Error::damaged(path, cause))?;
    if rows > MOST_ROWS {
        return Err(Error::file(
            path,
            format!("has {rows} rows, and the limit is {MOST_ROWS}. Keep only the rows that are needed"),
        ));
    }
    let frame = ParquetReader::new(Cursor::new(bytes)).finish().map_err(|cause| Error::damaged(path, cause))?;
    let columns: Vec<Vec<String>> = frame
        .columns()
        .iter()
        .map(|column| column.as_materialized_series().rechunk().iter().map(|value| text(&value)).collect())
        .collect();
    let header = Row::new(0, frame.get_column_names().iter().map(|name| name.as_str()));
    let rows = (0..frame.height()).map(|row| Row::new(row + 1, columns.iter().map(|column| &column[row])));
    Ok(Sheet::of_records([header].into_iter().chain(rows).collect()))
}

fn text(value: &AnyValue) -> String {
    match value {
        AnyValue::Null => String::new(),
        AnyValue::Float64(number) => number.to_string(),
        AnyValue::Float32(number) => number.to_string(),
        other => other.str_value().into_owned(),
    }
}

pub(crate) fn write(columns: &[(String, Values)], to: &mut dyn Write) -> io::Result<()> {
    let height = columns.first().map_or(0, |(_, values)| values.len());
    let columns = columns.iter().map(|(name, values)| match values {
        Values::Text(cells) => Column::new(name.into(), cells),
        Values::Number(cells) => Column::new(name.into(), cells),
        Values::Integer(cells) => Column::new(name.into(), cells),
    });
    let mut frame = DataFrame::new(height, columns.collect()).map_err(io::Error::other)?;
    let writer = ParquetWriter::new(to).with_compression(ParquetCompression::Snappy);
    writer.finish(&mut frame).map(drop).map_err(io::Error::other)
}
