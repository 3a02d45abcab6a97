//! Charts are checked through the SVG text that they produce.

use citygrowth_plot::Chart;

const BLUE_LINE: &str = r##"stroke="#0072B2""##;

fn texts(svg: &str) -> Vec<&str> {
    svg.split("</text>").filter_map(|part| Some(part.rsplit_once('>')?.1.trim())).collect()
}

#[test]
fn years_stay_years_and_people_are_grouped() {
    let svg = Chart::new("T", "x", "y").line("", [(1950.0, 0.0), (2000.0, 2_500_000.0)]).to_svg();
    for label in ["1950", "1980", "2000", "0", "500,000", "2,500,000"] {
        assert!(texts(&svg).contains(&label), "{label} is not among {:?}", texts(&svg));
    }
    assert!(svg.contains(r#"width="720""#) && svg.contains(r#"viewBox="0 0 3600 "#));
}

#[test]
fn a_log_axis_spaces_powers_of_ten_evenly() {
    let svg = Chart::new("T", "x", "y").points("", [(0.0, 1.0), (1.0, 100.0), (2.0, 10_000.0)]).log_y().to_svg();
    let heights: Vec<i32> =
        svg.split(r#"cy=""#).skip(1).map(|rest| rest.split('"').next().unwrap().parse().unwrap()).collect();
    assert!(heights[0] > heights[1] && (heights[0] - 2 * heights[1] + heights[2]).abs() <= 1, "{heights:?}");
    assert!(["1", "10", "100", "1,000", "10,000"].iter().all(|label| texts(&svg).contains(label)));
}

#[test]
fn a_name_cannot_become_markup() {
    let name = "<script>a & b\u{1}</script>";
    let svg = Chart::new(name, name, name).line(name, [(0.0, 0.0), (1.0, 1.0)]).to_svg();
    assert!(!svg.contains("<script") && !svg.contains('\u{1}'));
    assert_eq!(svg.matches("&lt;script&gt;a &amp; b").count(), 4);
}

#[test]
fn a_missing_value_breaks_the_line() {
    let points = [0.0, 1.0, f64::NAN, 3.0, 4.0].into_iter().zip(0..).map(|(y, x)| (f64::from(x), y));
    assert_eq!(Chart::new("T", "x", "y").line("", points).to_svg().matches(BLUE_LINE).count(), 2);
}

#[test]
fn series_of_one_name_share_a_legend_entry() {
    let chart = Chart::new("T", "x", "y").band("Lagos", [(0.0, 0.0, 2.0), (1.0, 0.0, 3.0)]);
    let svg = chart.line("Lagos", [(0.0, 1.0), (1.0, 2.0)]).to_svg();
    assert_eq!(svg.matches("Lagos").count(), 1);
    assert!(svg.contains(BLUE_LINE) && svg.contains(r##"fill="#0072B2""##));
}

#[test]
fn degenerate_data_still_give_a_chart() {
    let cases: [&[f64]; 8] = [
        &[],
        &[0.0],
        &[5.0, 5.0],
        &[f64::NAN, f64::INFINITY],
        &[f64::MIN, f64::MAX],
        &[-1e300, 1e300],
        &[1e-320, 2e-320],
        &[1.0, 1.0 + f64::EPSILON],
    ];
    for values in cases {
        let chart = Chart::new("", "", "").line("a", values.iter().map(|&v| (v, v)));
        let chart = chart.band("b", values.iter().map(|&v| (v, -v, v)));
        for svg in [chart.to_svg(), chart.log_y().to_svg()] {
            assert!(svg.trim_end().ends_with("</svg>") && !svg.contains("NaN") && !svg.contains("inf"), "{values:?}");
        }
    }
}
