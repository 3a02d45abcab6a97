//! A run's results survive reruns, failures and kills.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::Stdio;

use crate::support::Folder;

const RUN: &str = "run study/citygrowth.toml --out out";

fn study() -> Folder {
    let folder = Folder::new();
    folder.succeed("init study");
    folder
}

/// Every visible file.
fn results(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let mut files = BTreeMap::new();
    for entry in std::fs::read_dir(folder).unwrap().map(Result::unwrap) {
        match entry.file_name().into_string().unwrap() {
            name if name.starts_with('.') => {}
            name if entry.path().is_dir() => files
                .extend(results(&entry.path()).into_iter().map(|(inner, bytes)| (format!("{name}/{inner}"), bytes))),
            name => drop(files.insert(name, std::fs::read(entry.path()).unwrap())),
        }
    }
    files
}

fn differences(a: &BTreeMap<String, Vec<u8>>, b: &BTreeMap<String, Vec<u8>>) -> Vec<String> {
    a.keys().chain(b.keys()).filter(|name| a.get(*name) != b.get(*name)).cloned().collect()
}

fn manifest(folder: &Folder) -> serde_json::Value {
    serde_json::from_str(&folder.read("out/manifest.json")).unwrap()
}

#[test]
fn a_run_that_is_killed_resumes_to_the_same_result() {
    let folder = study();
    // Long enough that the kill always comes first.
    folder.edit(
        "study/citygrowth.toml",
        "[forecast]",
        "[[fit]]\nmodel = 're'\nmethod = 'bayes'\ndraws = 30000\n[forecast]",
    );
    let mut child = folder.command(RUN).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    assert!(BufReader::new(child.stdout.take().unwrap()).lines().any(|line| line.unwrap().starts_with("Tables:")));
    child.kill().unwrap();
    assert!(!child.wait().unwrap().success() && results(&folder.path("out")).is_empty());

    let (summary, _) = folder.succeed(RUN);
    assert!(summary.contains("[unchanged] Sums for") && summary.contains("\nForecast to 2050"), "{summary}");
    folder.succeed("run study/citygrowth.toml --out whole --threads 1");
    assert_eq!(differences(&results(&folder.path("out")), &results(&folder.path("whole"))), [""; 0]);
}

#[test]
fn a_rerun_redoes_only_what_has_changed() {
    let folder = study();
    folder.succeed(RUN);
    let first = results(&folder.path("out"));
    assert_eq!(manifest(&folder)["status"], "complete");
    folder.edit("study/citygrowth.toml", "model = \"fe\"", "model = \"re\"\nmethod = \"reml\"");
    let (summary, _) = folder.succeed(RUN);
    for skipped in ["Links", "LECZ", "Sums", "Panel", "fit re\n", "Forecast"] {
        assert!(summary.contains(&format!("[unchanged] {skipped}")), "{skipped}: {summary}");
    }
    assert!(folder.path("out/fits/re-reml.json").exists() && !folder.path("out/fits/fe.json").exists());

    folder.edit("study/fertility.csv", "\n", "\n\n");
    folder.write("out/outlines.csv", "damaged");
    let (summary, _) = folder.succeed(RUN);
    assert!(
        summary.contains("\nSums") && summary.contains("\nPanel") && summary.contains("[unchanged] Tables"),
        "{summary}"
    );
    assert_eq!(results(&folder.path("out"))["outlines.csv"], first["outlines.csv"]);
}

#[test]
fn the_manifest_has_each_input_s_checksum() {
    let folder = Folder::new();
    folder
        .write("r.csv", "id,country,1990,2000\na,KEN,1,2\n")
        .write("c.toml", "seed = 7\n[records]\nfile = 'r.csv'\n")
        .succeed("run c.toml");
    // From sha256sum.
    let expected = serde_json::json!([{"section": "records", "path": "r.csv", "bytes": 31, "sha256": "2452faf42191e54011cd0158a9f6c5d93a32121cf47b61ce6fe2738a33115e06"}]);
    assert_eq!((&manifest(&folder)["inputs"], &manifest(&folder)["seed"]), (&expected, &7.into()));
}

#[test]
fn a_failed_run_leaves_a_finished_one_whole_and_never_passes_for_one() {
    let folder = study();
    let spoil = || folder.edit("study/citygrowth.toml", "# formula = \"growth ~ tfr", "formula = \"growth ~ absent");
    folder.succeed(RUN);
    let finished = results(&folder.path("out"));
    spoil();
    folder.edit("study/citygrowth.toml", "max_elevation = 10", "max_elevation = 20");
    folder.fail(RUN, "there is no variable `absent`");
    assert_eq!(differences(&results(&folder.path("out")), &finished), [""; 0]);

    std::fs::remove_dir_all(folder.path("out")).unwrap();
    folder.fail(RUN, "there is no variable `absent`");
    assert!(manifest(&folder)["status"] == "incomplete" && folder.path("out/cities.csv").exists());
    assert!(folder.read("out/report.html").contains("there is no variable"));
    assert!(folder.succeed("tables --database out --out again").1.contains("holds a run that did not finish"));
}

#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_earlier_results_whole() {
    let folder = study();
    folder.succeed(RUN);
    let finished = results(&folder.path("out"));
    // A limit on the size of files makes writes fail as a full disk does.
    let script = format!("trap '' XFSZ; ulimit -f 40; exec \"$0\" {RUN} --force");
    let mut limited = std::process::Command::new("sh");
    let output =
        limited.args(["-c", &script, env!("CARGO_BIN_EXE_citygrowth")]).current_dir(folder.path("")).output().unwrap();
    assert_eq!(output.status.code(), Some(1), "{}", String::from_utf8_lossy(&output.stderr));
    assert_eq!(differences(&results(&folder.path("out")), &finished), [""; 0]);
}

#[test]
fn a_marked_review_file_outlasts_reruns() {
    let folder = study();
    folder.succeed(RUN);
    let city = folder.column("out/links.csv", "city_id")[0].clone();
    let marked = format!("city_id,match_id,decision\n{city},,none\n");
    folder.write("out/review.csv", &marked);
    assert!(folder.succeed(RUN).1.contains("holds decisions"));
    for _ in 0..2 {
        folder.succeed(&format!("{RUN} --overrides out/review.csv"));
        assert_eq!(
            [folder.read("out/review.csv"), folder.column("out/links.csv", "status")[0].clone()],
            [&marked, "unmatched"]
        );
    }
    assert!(folder.path("out/review-2.csv").exists() && !folder.path("out/review-3.csv").exists());
}

#[test]
fn given_sums_take_the_place_of_the_grids() {
    let folder = study();
    folder.succeed(RUN);
    let zones = "--zone lecz=out/lecz.tif --zone water=study/lakes.geojson --zone water=study/rivers.geojson --zone arid=study/aridity.tif@2 --zone semiarid=study/aridity.tif@3";
    let grids = "--population study/population.tif --land study/land.tif --mean elevation=study/elevation.tif --slope study/elevation.tif";
    folder.succeed(&format!("zonal --extents study/outlines.geojson --id id {grids} {zones} --out sums.csv"));
    std::fs::remove_file(folder.path("study/population.tif")).unwrap();
    folder.succeed("run study/citygrowth.toml --sums sums.csv --out given");
    for name in ["outlines.csv", "cities.csv", "forecast_summary.csv"] {
        assert_eq!(folder.read(&format!("given/{name}")), folder.read(&format!("out/{name}")), "{name}");
    }
    folder.write("sums.csv", folder.read("sums.csv").trim_end().rsplit_once('\n').unwrap().0);
    folder.fail("run study/citygrowth.toml --sums sums.csv --out given", "Give the merged sums of the same outlines");
}

#[test]
fn a_configuration_from_windows_is_read() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("data")).unwrap();
    folder.write("data/new towns.csv", "id,country,1990,2000\na,KEN,1,2\n");
    for path in [r#""data\new towns.csv""#, r#""data\\new towns.csv""#, r"'data\new towns.csv'"] {
        let text = format!("\u{feff}title = \"Ours\\tnow\"\r\n[records]\r\nfile = {path}\r\n");
        for bytes in [text.clone().into_bytes(), text.encode_utf16().flat_map(u16::to_le_bytes).collect()] {
            std::fs::write(folder.path("c.toml"), bytes).unwrap();
            assert!(folder.succeed("run c.toml").0.starts_with("Ours\tnow\n"));
        }
    }
}

#[test]
fn decisions_kept_elsewhere_leave_one_current_review_file() {
    let folder = study();
    folder.succeed(RUN);
    let [city, settlement] = ["city_id", "match_id"].map(|name| folder.column("out/links.csv", name)[0].clone());
    for decision in ["accept", "none"] {
        folder.write("mine.csv", &format!("city_id,match_id,decision\n{city},{settlement},{decision}\n"));
        folder.succeed(&format!("{RUN} --overrides mine.csv"));
        assert_eq!(folder.column("out/review.csv", "decision").last().unwrap(), decision);
    }
}

#[test]
fn the_sample_does_not_replace_a_study() {
    let folder = Folder::new();
    folder.write("r.csv", "id,country,1990,2000\na,KEN,1,2\n").write("c.toml", "[records]\nfile = 'r.csv'\n");
    folder.succeed("run c.toml");
    folder.fail("run", "holds another study's results");
    assert_eq!(folder.column("out/cities.csv", "city_id"), ["a"]);
}

#[test]
fn a_run_s_folder_serves_as_an_input_and_is_not_overwritten() {
    let folder = study();
    folder.succeed(RUN);
    folder.fail("panel --records out/city_records.csv --cities out --out out/cities.csv", "is an input");
    folder.succeed("concentration measure --records out --step 2015 --out all.csv");
    for database in ["out/cities.csv", "out/cities.gpkg"] {
        folder.succeed(&format!("concentration measure --records {database} --out last.csv"));
        assert_eq!(folder.read("last.csv"), folder.read("all.csv"));
    }
}
