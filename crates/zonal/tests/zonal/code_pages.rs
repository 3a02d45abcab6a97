//! Shapefiles whose `.cpg` is right, missing or wrong.

use citygrowth_zonal::{Layer, OutlineSettings, Outlines, Result, read_attributes};

use crate::fixtures::*;

const WESTERN: [&str; 4] = ["Bogotá", "São Paulo", "Köln", "Saint-Étienne"];
const RUSSIAN: [&str; 3] = ["Москва", "Нижний Новгород", "Екатеринбург"];
const CHINESE: [&str; 4] = ["北京市", "上海市", "广州市", "重庆市"];

fn shapefile(folder: &Folder, names: &[&str], stored: &str, claimed: Option<&str>) -> Layer {
    let path = folder.path("shp");
    folder.towns("ESRI Shapefile", &path, names, &[&format!("ENCODING={stored}")]);
    let cpg = path.with_extension("cpg");
    claimed.map_or_else(|| std::fs::remove_file(&cpg), |name| std::fs::write(&cpg, name)).unwrap();
    Layer::new(path)
}

fn names(layer: &Layer) -> Result<Vec<String>> {
    Ok(read_attributes(layer)?.rows.into_iter().map(|mut row| row.remove(1)).collect())
}

#[test]
fn a_true_cpg_is_followed() {
    let folder = Folder::new();
    for (expected, stored, claimed) in [
        (&WESTERN[..], "CP1252", "1252"),
        (&WESTERN, "ISO-8859-1", "88591"),
        (&WESTERN, "CP850", "850"),
        (&RUSSIAN, "CP1251", "ANSI 1251"),
        (&CHINESE, "CP936", "936"),
    ] {
        assert_eq!(names(&shapefile(&folder, expected, stored, Some(claimed))).unwrap(), expected);
    }
}

#[test]
fn utf8_is_recognised_whatever_the_cpg_says() {
    let folder = Folder::new();
    let expected = [&WESTERN[..], &RUSSIAN, &CHINESE].concat();
    for claimed in [Some("UTF-8"), None, Some("1252"), Some("nonsense"), Some("")] {
        let layer = shapefile(&folder, &expected, "UTF-8", claimed);
        assert_eq!(names(&layer).unwrap(), expected);
        assert_eq!(names(&Layer::new(layer.path().with_extension("dbf"))).unwrap(), expected);
    }
}

#[test]
fn any_other_missing_or_wrong_cpg_asks_for_the_option() {
    let folder = Folder::new();
    for (expected, stored, claimed) in [
        (&WESTERN[..], "windows-1252", None),
        (&WESTERN, "windows-1252", Some("UTF-8")),
        (&WESTERN, "windows-1252", Some("1251")),
        (&WESTERN, "windows-1252", Some("437")),
        (&WESTERN, "windows-1252", Some("nonsense")),
        (&RUSSIAN, "windows-1251", Some("1252")),
        (&CHINESE, "GBK", None),
    ] {
        let (layer, option) = (shapefile(&folder, expected, stored, claimed), format!(",encoding={stored}"));
        assert_refused(names(&layer), &option);
        assert!(Outlines::read(&OutlineSettings::new(layer.clone())).unwrap().warnings()[0].contains(&option));
        assert_eq!(names(&with(&layer, &option)).unwrap(), expected);
    }
}

#[test]
fn an_encoding_that_cannot_be_right_is_refused() {
    let folder = Folder::new();
    let layer = shapefile(&folder, &WESTERN, "CP1252", None);
    let ends_like_cut_utf8 = shapefile(&folder, &["Bogotá"], "CP1252", Some("UTF-8"));
    assert_refused(names(&ends_like_cut_utf8), "is not in UTF-8, as it claims");
    assert_refused(names(&with(&layer, ",encoding=utf-8")), "does not hold text in `utf-8`");
    assert_refused(names(&with(&layer, ",encoding=klingon")), "does not hold text in `klingon`");
}
