use crate::support::Folder;

#[test]
fn the_built_in_city_keeps_its_people_and_swings_in_long_waves() {
    let folder = Folder::new();
    folder.succeed("simulate --out run.csv --plots plots");
    assert!(folder.read("run.csv").starts_with("period,zone,stage,population,employment,"));
    let people = folder.numbers("run.csv", "population");
    assert_eq!(people.len(), 300 * 4);
    assert!(people.chunks(4).all(|zones| (zones.iter().sum::<f64>() - 400.0).abs() < 1e-9));
    let core: Vec<f64> = people.into_iter().step_by(4).collect();
    let peaks: Vec<usize> = (1..299).filter(|&t| core[t] > core[t - 1].max(core[t + 1])).collect();
    assert!(peaks.len() == 4 && peaks.windows(2).all(|pair| pair[1] - pair[0] > 70), "{peaks:?}");
    assert!(folder.read("plots/employment.svg").contains("hinterland"));
    assert!(folder.read("plots/stages.svg").contains("reurbanisation"));
}

#[test]
fn a_scenario_changes_only_what_it_names() {
    let folder = Folder::new();
    folder.write("short.toml", "\u{feff}periods = 2\r\n[population]\r\nbirth_rate = 0.5\r\n");
    folder.succeed("simulate short.toml --out run.csv");
    let people = folder.numbers("run.csv", "population");
    assert!((people[4..].iter().sum::<f64>() - 400.0 * 1.5 * 1.5).abs() < 1e-9);
}

#[test]
fn a_faulty_or_diverging_scenario_writes_nothing() {
    let folder = Folder::new();
    for (text, expected) in [
        ("[hiring]\nturnovr = 0.1", "bad.toml: line 2: unknown key `turnovr`. Did you mean `turnover`?"),
        ("periods = -1", "bad.toml: line 1"),
        ("periods = 1000000000", "give 1 to 125000"),
        ("[hiring]\nprofit = 60", "bad.toml: the run diverges in period"),
    ] {
        folder.write("bad.toml", text).fail("simulate bad.toml --out run.csv", expected);
        assert!(!folder.path("run.csv").exists());
    }
    folder.write("city.txt", "").fail("simulate city.txt --out city.txt", "is an input");
}
