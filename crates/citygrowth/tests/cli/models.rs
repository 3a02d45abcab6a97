use crate::support::{Folder, reference};

#[test]
fn fit_writes_the_keys_of_the_reference_cases() {
    let folder = Folder::new();
    let data = reference("data/empluk.csv");
    let (table, _) = folder.succeed(&format!("fit --data '{data}' --formula 'lemp ~ lwage + lcapital + loutput' --unit firm --time year --model re --out fit.json"));
    let json = |text: String| serde_json::from_str::<serde_json::Value>(&text).unwrap();
    let (found, expected) = (json(folder.read("fit.json")), json(folder.read(&reference("empluk_re_swar.json"))));
    for key in ["/coefficients/(Intercept)", "/std_errors/lwage", "/variances/unit", "/variances/residual"] {
        let [found, expected] = [&found, &expected].map(|json| json.pointer(key).unwrap().as_f64().unwrap());
        assert!((found / expected - 1.0).abs() < 1e-8, "{key}");
    }
    assert!(table.lines().any(|line| line.split_whitespace().take(3).eq(["lwage", "-0.2903", "0.049181"])), "{table}");
}

#[test]
fn a_slip_in_a_numeric_column_does_not_make_it_a_factor() {
    let folder = Folder::new();
    folder.write("data.csv", "y,x\n1,1\n2,2\n4,3o\n3,4\n");
    folder.fail(
        "fit --data data.csv --formula 'y ~ x' --model pooled --out fit.json",
        "data.csv, row 4: `3o` in column `x` is not a number",
    );
}

#[test]
fn weights_are_standardized_within_each_period() {
    let folder = Folder::new();
    folder.write(
        "points.csv",
        "id,year,lon,lat\nA,1990,0,0\nB,1990,1,0\nC,1990,3,0\nA,2000,0,0\nC,2000,3,0\nB,2010,1,0\n",
    );
    let (_, warnings) = folder.succeed("weights --points points.csv --time year --out w.csv");
    let rounded: Vec<f64> =
        folder.numbers("w.csv", "weight").iter().map(|weight| (weight * 1e6).round() / 1e6).collect();
    assert_eq!(rounded, [0.75, 0.25, 0.666667, 0.333333, 0.4, 0.6, 1.0, 1.0]);
    assert!(warnings.contains("B in 2010"), "{warnings}");
    folder.write("swapped.csv", "id,lon,lat\nA,35.7,139.7\n").fail(
        "weights --points swapped.csv --out w.csv",
        "row 2: longitude 35.7, latitude 139.7 is not on the globe. They may be swapped",
    );
}
