use crate::support::Folder;

const LINK: &str = "link --cities cities.csv --gazetteer places.csv --review review.csv --out links.csv";

fn study() -> Folder {
    let folder = Folder::new();
    folder.write("cities.csv", "id,name,country\n01,臺北,TW\n02,Springfield,USA\n03,Seoul,Korea\n04,Juba,South Sudan\n05,Beograd (Belgrade),688\n");
    let places = "id,name,country,lat,lon\n\
        007,臺北,Taiwan,25.04,121.56\n\
        008,Springfield,US,39.8,-89.6\n\
        009,Springfield,US,42.1,-72.6\n\
        010,Seoul,KOR,37.57,126.98\n\
        011,Juba,Sudan,4.85,31.6\n\
        012,Belgrade,Serbia and Montenegro,44.8,20.5\n";
    folder.write("places.csv", places);
    folder
}

#[test]
fn countries_are_resolved_or_reported() {
    let folder = study();
    let (_, warnings) = folder.succeed(LINK);
    assert!(folder.read("links.csv").starts_with("city_id,name,country,status,match_id,match_name,latitude,longitude,score,reason\n01,臺北,TW,exact,007,臺北,25.04,121.56,"));
    assert_eq!(folder.column("links.csv", "status"), ["exact", "review", "unmatched", "exact", "exact"]);
    assert!(warnings.contains("row 4 (ambiguous country `Korea`: KOR or PRK)"), "{warnings}");
}

#[test]
fn decisions_survive_a_spreadsheet_and_every_rerun() {
    let folder = study();
    folder.succeed(LINK);
    folder.write("blank.csv", &folder.read("review.csv"));
    assert!(folder.succeed(&format!("{LINK} --overrides blank.csv")).1.contains("holds no decisions"));
    folder.edit("review.csv", "02,Springfield,USA,,review,,2,009", "2,Springfield,USA,,review,Yes,2,9");
    let marked = folder.read("review.csv");
    for overrides in ["review.csv", "review.csv", "review-2.csv"] {
        folder.succeed(&format!("{LINK} --overrides {overrides}"));
        assert_eq!(
            [&folder.column("links.csv", "status")[1], &folder.column("links.csv", "match_id")[1]],
            ["manual", "009"]
        );
    }
    std::fs::remove_file(folder.path("review-3.csv")).unwrap();
    folder.succeed(&format!("{LINK} --overrides review.csv"));
    assert!(!folder.path("review-3.csv").exists());
    assert!(folder.succeed(LINK).1.contains("holds decisions"));
    assert_eq!(folder.read("review.csv"), marked);
}

#[test]
fn a_plain_list_of_pairs_is_a_list_of_links() {
    let folder = study();
    folder.write("mine.csv", "city_id,match_id\n03,010\n01,\n").succeed(&format!("{LINK} --overrides mine.csv"));
    assert_eq!(folder.column("links.csv", "status")[..3], ["unmatched", "review", "manual"]);
    folder.write("mine.csv", "city_id,match_id\n03,999\n").fail(
        &format!("{LINK} --overrides mine.csv"),
        "mine.csv, row 2: `999` in column `match_id` is not in the gazetteer",
    );
}

#[test]
fn no_output_replaces_an_input() {
    study().fail("link --cities cities.csv --gazetteer places.csv --out ./places.csv", "is an input");
}

/// A shapefile of one point, with fields that are all 12 characters of text.
fn write_point_shapefile(folder: &Folder, name: &str, [x, y]: [f64; 2], fields: &[(&str, &str)]) {
    let header = |words: i32| {
        let lengths = [9994, 0, 0, 0, 0, 0, words].map(i32::to_be_bytes).concat();
        let bounds = [x, y, x, y, 0.0, 0.0, 0.0, 0.0].map(f64::to_le_bytes).concat();
        [lengths, [1000, 1].map(i32::to_le_bytes).concat(), bounds].concat()
    };
    let point = [[1, 10].map(i32::to_be_bytes).concat(), vec![1, 0, 0, 0], [x, y].map(f64::to_le_bytes).concat()];
    let sizes = [33 + 32 * fields.len() as u16, 1 + 12 * fields.len() as u16].map(u16::to_le_bytes).concat();
    let mut table = [&[3, 100, 1, 1, 1, 0, 0, 0][..], &sizes, &[0; 20]].concat();
    fields.iter().for_each(|(name, _)| table.extend(format!("{name:\0<11}C\0\0\0\0\x0c{:\0<15}", "").bytes()));
    table.extend(b"\r ");
    fields.iter().for_each(|(_, value)| table.extend(format!("{value:12}").bytes()));
    let index = [header(54), [50, 10].map(i32::to_be_bytes).concat()].concat();
    for (extension, bytes) in [("shp", [header(64), point.concat()].concat()), ("shx", index), ("dbf", table)] {
        std::fs::write(folder.path(&format!("{name}.{extension}")), bytes).unwrap();
    }
}

#[test]
fn a_shapefile_of_points_is_a_gazetteer() {
    let folder = study();
    let fields = [("OBJECTID", "0042"), ("NAME1", "JUBA"), ("COUNTRY", "Sudan"), ("ES00POP", "120000")];
    write_point_shapefile(&folder, "grump", [31.6, 4.85], &fields);
    folder.fail(&LINK.replace("places.csv", "grump.shp"), "grump.shp: names no coordinate system");
    folder.succeed(&LINK.replace("places.csv", "grump.shp,crs=EPSG:4326"));
    assert!(folder.read("links.csv").contains("04,Juba,South Sudan,exact,0042,JUBA,4.85,31.6,"));
}
