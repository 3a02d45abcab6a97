//! CSV and its relatives, in any encoding, with any separator and line ends.

use std::borrow::Cow;
use std::collections::BTreeMap;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use oem_cp::code_table::DECODING_TABLE_CP_MAP;

use super::{Row, Sheet};
use crate::layout::UNDATA_FOOTNOTES;
use crate::number::DecimalMark;
use crate::text_guard::unguard;
use crate::{Error, Result, TableSource};

const SEPARATORS: [u8; 4] = [b',', b'|', b';', b'\t'];
const ROWS_SNIFFED: usize = 200;

/// The text, and a notice if its encoding had to be inferred.
pub(crate) fn decode<'a>(source: &TableSource, bytes: &'a [u8]) -> Result<(Cow<'a, str>, Option<String>)> {
    let path = source.path();
    let (marked, mark_length) = Encoding::for_bom(bytes).map_or((None, 0), |(found, length)| (Some(found), length));
    let body = &bytes[mark_length..];
    if let Some((name, number)) = source.dos_page.as_ref().filter(|_| marked.is_none()) {
        let text = DECODING_TABLE_CP_MAP.get(number).and_then(|page| page.decode_string_checked(body));
        let invalid =
            || Error::file(path, format!("is not valid {name}. Name the right code page with `,encoding=NAME`"));
        return Ok((text.ok_or_else(invalid)?.into(), None));
    }
    let mut notice = None;
    let encoding = marked.or(source.encoding).or_else(|| unmarked_utf16(body)).unwrap_or_else(|| {
        // A stray byte among well-formed characters is damage, not another code page.
        let well_formed =
            || body.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum::<usize>();
        if str::from_utf8(body).is_ok() || well_formed() > 3 * body.utf8_chunks().count() {
            return UTF_8;
        }
        let mut detector = chardetng::EncodingDetector::new();
        detector.feed(body, true);
        let guess = detector.guess(None, false);
        notice = Some(format!(
            "{}: not UTF-8, so read as {}. If names look wrong, add `,encoding=NAME` after the path",
            path.display(),
            guess.name()
        ));
        guess
    });
    let (text, malformed) = encoding.decode_without_bom_handling(body);
    if malformed {
        let before = text.split('\u{fffd}').next().unwrap_or("");
        let problem = format!(
            "is not valid {}. Correct the row, or name the right code page with `,encoding=NAME`",
            encoding.name()
        );
        return Err(Error::row(path, before.matches('\n').count() + 1, problem));
    }
    if text.trim_end_matches('\0').contains('\0') {
        return Err(Error::file(path, "holds binary data. Give a CSV, workbook, Parquet or JSON table"));
    }
    Ok((text, notice))
}

fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let opening = &bytes[..bytes.len().min(400)];
    let zeros = |parity: usize| opening.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > opening.len() / 4 && even < odd / 4 => Some(UTF_16LE),
        (even, odd) if even > opening.len() / 4 && odd < even / 4 => Some(UTF_16BE),
        _ => None,
    }
}

pub(super) fn read(source: &TableSource, text: &str) -> Result<Sheet> {
    let path = source.path();
    let text: Cow<str> =
        if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() };
    let declared = match text.as_bytes() {
        [b's', b'e', b'p', b'=', separator, b'\n', ..] => Some(*separator),
        _ => None,
    };
    let separator = source.separator.or(declared).unwrap_or_else(|| sniff_separator(&text));
    let mut rows = Vec::new();
    let (mut last_start, mut in_footnotes) = (0, false);
    let mut record = csv::StringRecord::new();
    let mut reader = reader(&text, separator);
    while reader.read_record(&mut record).map_err(|cause| Error::damaged(path, cause))? {
        let Some(position) = record.position() else { continue };
        // The position is that of any blank lines before the record.
        let start = position.byte() as usize;
        let blank_lines = text[start..].bytes().take_while(|&byte| byte == b'\n').count();
        last_start = start + blank_lines;
        let number = position.line() as usize + blank_lines;
        in_footnotes |= record.get(0).is_some_and(|first| first.eq_ignore_ascii_case(UNDATA_FOOTNOTES));
        let written = &text[last_start..(reader.position().byte() as usize).max(last_start)];
        if !in_footnotes && record.as_slice().contains('\n') && has_stray_quote(written, separator) {
            return Err(Error::row(
                path,
                number,
                "opens a quotation mark that runs into later rows. Close it, or remove it",
            ));
        }
        if !(declared.is_some() && number == 1) {
            rows.push(Row::new(number, record.iter().map(unguard)));
        }
    }
    if let Some(last) = rows.last()
        && ends_inside_quotes(&text[last_start..], separator)
    {
        let problem = "opens a quotation mark that never closes. Close it, or fetch the file again if it was cut short";
        return Err(Error::row(path, last.number, problem));
    }
    // Semicolons are the separator of countries that write decimal commas.
    let customary_mark = (separator != b';').then_some(DecimalMark::Point);
    Ok(Sheet { rows, customary_mark, ..Sheet::default() })
}

fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes())
}

/// Each byte, with whether it is inside quotes and whether it follows a closing one.
fn quoting(record: &str, separator: u8) -> impl Iterator<Item = (u8, bool, bool)> {
    record.bytes().scan((false, true, false), move |(inside, may_open, has_closed), byte| {
        let follows_close = std::mem::replace(has_closed, byte == b'"' && *inside);
        (*inside, *may_open) = match byte {
            b'"' if *inside => (false, true),
            b'"' if *may_open => (true, false),
            _ => (*inside, byte == separator),
        };
        Some((byte, *inside, follows_close))
    })
}

fn ends_inside_quotes(record: &str, separator: u8) -> bool {
    quoting(record, separator).last().is_some_and(|(_, inside, _)| inside)
}

/// A quotation that ends in the middle of a cell was closed by a mark meant to open another.
fn has_stray_quote(record: &str, separator: u8) -> bool {
    quoting(record, separator)
        .any(|(byte, _, follows_close)| follows_close && ![separator, b'"', b'\n', b' '].contains(&byte))
}

/// The separator that splits the most rows into one same number of columns.
fn sniff_separator(text: &str) -> u8 {
    let regularity = |&separator: &u8| {
        let mut rows_by_width = BTreeMap::new();
        for record in reader(text, separator).records().take(ROWS_SNIFFED).flatten() {
            *rows_by_width.entry(record.len()).or_insert(0usize) += 1;
        }
        rows_by_width.into_iter().filter(|&(width, _)| width > 1).map(|(width, rows)| (rows, width)).max()
    };
    SEPARATORS.into_iter().filter(|separator| regularity(separator).is_some()).max_by_key(regularity).unwrap_or(b',')
}
