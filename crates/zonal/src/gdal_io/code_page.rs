//! The text of shapefiles and DBF files, whose `.cpg` is often missing or wrong.
//!
//! GDAL is asked for Latin-1, which keeps every byte as one character. The bytes are decoded here.

use encoding_rs::Encoding;
use gdal::Metadata;

use super::features::Attributes;
use super::ffi::recode;
use crate::{Error, Layer, Result};

pub(super) const BYTES_AS_THEY_ARE: &str = "ENCODING=ISO-8859-1";

/// What the `.cpg` says, or else the DBF's own header.
pub(super) fn declared_encoding(source: &impl Metadata) -> Option<String> {
    ["ENCODING_FROM_CPG", "ENCODING_FROM_LDID"].iter().find_map(|key| source.metadata_item(key, "SHAPEFILE"))
}

/// Decodes names and values in place. Returns a message if their encoding is in doubt.
pub(super) fn decode(layer: &Layer, declared: Option<&str>, attributes: &mut Attributes) -> Result<Option<String>> {
    let all = attributes.names.iter_mut().chain(attributes.rows.iter_mut().flatten());
    let texts: Vec<&mut String> = all.filter(|text| !text.is_ascii()).collect();
    let stored: Vec<Vec<u8>> = texts.iter().map(|text| text.chars().map(|byte| byte as u8).collect()).collect();
    let (decoded, doubt) = match &layer.encoding {
        Some(name) => {
            let problem = format!("does not hold text in `{name}`. Name its code page, as in `,encoding=windows-1252`");
            (decode_as(name, &stored).ok_or_else(|| Error::file(layer.path(), problem))?, None)
        }
        // Text in any other code page is all but never valid UTF-8.
        None => decode_utf8(&stored).map_or_else(|| decode_legacy(declared, &stored), |decoded| (decoded, None)),
    };
    texts.into_iter().zip(decoded).for_each(|(text, decoded)| *text = decoded);
    Ok(doubt)
}

fn decode_legacy(declared: Option<&str>, stored: &[Vec<u8>]) -> (Vec<String>, Option<String>) {
    let mut detector = chardetng::EncodingDetector::new();
    detector.feed(&stored.join(&b' '), false);
    detector.feed(b" ", true);
    let guess = detector.guess(None, false);
    let guessed: Vec<String> = stored.iter().map(|bytes| guess.decode_without_bom_handling(bytes).0.into()).collect();
    let guess = guess.name();
    let Some((name, decoded)) = declared.and_then(|name| Some((name, decode_as(name, stored)?))) else {
        let fault = declared.map_or("names no code page".into(), |name| format!("is not in {name}, as it claims"));
        let doubt = format!(
            "{fault}, and looks like {guess} (`{}`). Say which it is with `,encoding={guess}` or the like after its path",
            guessed[0]
        );
        return (guessed, Some(doubt));
    };
    // The detector does not know the code pages of DOS, so only garbled text speaks against one.
    let may_be_wrong = web_encoding(name).is_some() || decoded.iter().any(|text| looks_garbled(text));
    let difference = decoded.iter().zip(&guessed).find(|(decoded, guessed)| may_be_wrong && decoded != guessed);
    let doubt = difference.map(|(decoded, guessed)| {
        format!(
            "claims to be in {name} (`{decoded}`) but looks like {guess} (`{guessed}`). Say which it is with `,encoding={name}` or `,encoding={guess}` after its path"
        )
    });
    (decoded, doubt)
}

fn looks_garbled(text: &str) -> bool {
    let capital_within_word =
        |(before, next): (char, char)| before.is_lowercase() && next.is_uppercase() && !next.is_ascii();
    text.chars().any(|character| ('\u{2500}'..='\u{25a0}').contains(&character))
        || text.chars().zip(text.chars().skip(1)).any(capital_within_word)
}

/// A field's width may cut a long value's last character, which is then dropped.
fn decode_utf8(stored: &[Vec<u8>]) -> Option<Vec<String>> {
    let decode = |bytes: &Vec<u8>| match str::from_utf8(bytes) {
        Ok(text) => Some(text.to_owned()),
        Err(cut) if cut.error_len().is_none() => String::from_utf8(bytes[..cut.valid_up_to()].to_vec()).ok(),
        Err(_) => None,
    };
    let decoded: Vec<String> = stored.iter().map(decode).collect::<Option<_>>()?;
    // `Bogotá` in Latin-1 also looks cut, but has no whole UTF-8 character.
    (2 * decoded.iter().filter(|text| text.is_ascii()).count() <= decoded.len()).then_some(decoded)
}

fn decode_as(name: &str, stored: &[Vec<u8>]) -> Option<Vec<String>> {
    let encoding = web_encoding(name);
    if encoding == Some(encoding_rs::UTF_8) {
        return decode_utf8(stored);
    }
    let decode = |bytes: &Vec<u8>| match encoding {
        Some(encoding) => encoding.decode_without_bom_handling_and_without_replacement(bytes).map(String::from),
        None => recode(bytes, name),
    };
    stored.iter().map(decode).collect()
}

/// GDAL and `.cpg` files know code pages by their numbers.
fn web_encoding(name: &str) -> Option<&'static Encoding> {
    let name = name.trim().to_lowercase();
    let label = match name.trim_start_matches("ansi ").trim_start_matches("cp") {
        "65001" => "utf-8".into(),
        "932" => "shift_jis".into(),
        "936" => "gbk".into(),
        "949" => "euc-kr".into(),
        "950" => "big5".into(),
        number if number == "874" || number.starts_with("125") => format!("windows-{number}"),
        _ => name,
    };
    Encoding::for_label(label.as_bytes())
}
