use citygrowth_zonal::{Coverage, Status};

use crate::fixtures::*;

#[test]
fn fractions_apply_to_small_and_large_outlines_alike() {
    let folder = Folder::new();
    let rows = folder.sums(&folder.settings(grid_g()), &[rectangle(0.1, 0.1, 0.3, 0.3), rectangle(0.0, 0.0, 1.6, 1.0)]);
    assert_near(rows[0].population, 1.2);
    assert_near(rows[1].population, 54.0);
}

#[test]
fn center_and_touched_take_whole_cells() {
    let folder = Folder::new();
    let shapes = [rectangle(0.0, 0.0, 1.4, 1.0), rectangle(0.1, 0.1, 0.3, 0.3)];
    let by_centre = folder.sums(&folder.covering(Coverage::Center), &shapes);
    assert_eq!((by_centre[0].population, by_centre[1].status), (Some(30.0), Status::NoCells));
    let touched = folder.sums(&folder.covering(Coverage::Touched), &shapes);
    assert_eq!((touched[0].population, touched[1].population), (Some(70.0), Some(30.0)));
}

#[test]
fn neighbours_never_share_a_centre_on_their_border() {
    let folder = Folder::new();
    let quarters = [(0.0, 0.0, 0.5, 0.5), (0.5, 0.0, 2.0, 0.5), (0.0, 0.5, 0.5, 2.0), (0.5, 0.5, 2.0, 2.0)];
    let rows = folder.sums(&folder.covering(Coverage::Center), &quarters.map(|(a, b, c, d)| rectangle(a, b, c, d)));
    assert_near(rows.iter().filter_map(|row| row.population).sum::<f64>(), 100.0);
}

#[test]
fn holes_and_parts_count_whichever_way_their_rings_turn() {
    let folder = Folder::new();
    let shapes = [
        "POLYGON ((0 0, 2 0, 2 2, 0 2, 0 0), (0.5 0.5, 1.5 0.5, 1.5 1.5, 0.5 1.5, 0.5 0.5))",
        "MULTIPOLYGON Z (((0 0 5, 0 1 5, 0.5 1 5, 0.5 0 5, 0 0 5)), ((1 1 5, 2 1 5, 2 2 5, 1 1 5)))",
    ];
    let rows = folder.sums(&folder.settings(grid_g()), &shapes);
    assert_near(rows[0].population, 75.0);
    assert_near(rows[1].population, 25.0);
}

#[test]
fn invalid_outlines_are_repaired_without_losing_ground() {
    let folder = Folder::new();
    let shapes = [
        "POLYGON ((0 0, 1 1, 1 0, 0 1, 0 0))",
        "MULTIPOLYGON (((0 0, 2 0, 2 1, 0 1, 0 0)), ((1 0, 2 0, 2 2, 1 2, 1 0)))",
    ];
    let rows = folder.sums(&folder.settings(grid_g()), &shapes);
    assert_near(rows[0].population, 15.0);
    assert_near(rows[1].population, 90.0);
}

#[test]
fn a_sliver_far_from_the_origin_covers_almost_nothing() {
    let folder = Folder::new();
    let settings = folder.settings(Grid::new(4, &[1.0; 16]).at(499_900.0, 5_800_300.0, 100.0, 100.0));
    let sliver = "POLYGON ((500000 5800000, 500250 5800130, 500250.000000001 5800130, 500000 5800000))";
    assert!(folder.sum(&settings, sliver).population.unwrap() < 1e-6);
}

#[test]
fn overlaps_are_reported() {
    let folder = Folder::new();
    let rows = folder.sums(&folder.settings(grid_g()), &[rectangle(0.0, 0.0, 2.0, 1.0), rectangle(1.0, 0.0, 2.0, 2.0)]);
    assert_eq!((rows[0].population, rows[1].population), (Some(70.0), Some(60.0)));
    assert_eq!((rows[0].overlap_population, rows[1].overlap_population), (Some(40.0), Some(40.0)));
    assert_near(130.0 - rows[0].counted_twice.unwrap() - rows[1].counted_twice.unwrap(), 90.0);
}

#[test]
fn within_one_cell_only_common_ground_is_overlap() {
    let folder = Folder::new();
    let shapes = [rectangle(0.0, 0.0, 0.4, 0.5), rectangle(0.2, 0.0, 0.6, 0.5), rectangle(0.6, 0.0, 0.9, 0.9)];
    let rows = folder.sums(&folder.settings(grid_g()), &shapes);
    assert_near(rows[0].overlap_population, 3.0);
    assert_near(rows[1].counted_twice, 1.5);
    assert_near(rows[2].overlap_population, 0.0);
}

#[test]
fn an_empty_geometry_is_flagged_and_the_rest_go_on() {
    let folder = Folder::new();
    let rows = folder.sums(&folder.settings(grid_g()), &["POLYGON EMPTY".into(), rectangle(0.0, 0.0, 2.0, 2.0)]);
    assert_eq!((rows[0].status, rows[0].population), (Status::Empty, None));
    assert_eq!((rows[1].status, rows[1].population), (Status::Ok, Some(100.0)));
}

#[test]
fn outlines_off_the_grid_get_a_status() {
    let folder = Folder::new();
    let shapes = [rectangle(-1.5, 0.0, 1.0, 1.0), rectangle(1.0, 1.0, 9.0, 9.0), rectangle(2.0, 0.0, 3.0, 1.0)];
    let rows = folder.sums(&folder.settings(grid_g()), &shapes);
    let found: Vec<_> = rows.iter().map(|row| (row.status, row.population)).collect();
    assert_eq!(found, [(Status::Partial, Some(30.0)), (Status::Partial, Some(20.0)), (Status::OffGrid, None)]);
}

#[test]
fn a_finer_land_mask_keeps_coastal_people_on_the_land() {
    let folder = Folder::new();
    let mut settings = folder.settings(Grid::new(1, &[100.0]));
    let land = rectangle(0.0, 0.0, 0.5, 1.0);
    assert_near(folder.sum(&settings, &land).population, 50.0);
    settings.land = Some(folder.grid(Grid::new(2, &[1u8, 0, 1, 0]).at(0.0, 1.0, 0.5, 0.5)));
    assert_near(folder.sum(&settings, &land).population, 100.0);
    settings.land = Some(folder.grid(Grid::new(2, &[0u8; 4]).at(0.0, 1.0, 0.5, 0.5)));
    assert_near(folder.sum(&settings, rectangle(0.0, 0.0, 1.0, 1.0)).population, 100.0);
}
