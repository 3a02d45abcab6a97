use citygrowth_zonal::{Layer, LeczSettings, Neighbours, write_lecz};
use rand::{RngExt, SeedableRng};

use crate::fixtures::*;

fn derive(folder: &Folder, settings: &LeczSettings) -> Vec<u8> {
    let path = folder.path("tif");
    write_lecz(settings, &path, &|_, _| {}).unwrap();
    gdal::Dataset::open(path).unwrap().rasterband(1).unwrap().read_band_as::<u8>().unwrap().data().to_vec()
}

/// Heights below zero stand for the sea.
fn coast(folder: &Folder, heights: Grid<i16>) -> LeczSettings {
    let land = Grid { cells: heights.cells.iter().map(|&height| i16::from(height >= 0)).collect(), ..heights.clone() };
    LeczSettings::new(folder.grid(heights), folder.grid(land))
}

#[test]
fn low_land_behind_a_ridge_is_outside() {
    let folder = Folder::new();
    let mut settings = coast(&folder, Grid::new(6, &[-1, 3, 10, 11, 2, 999]).nodata(999.0));
    assert_eq!(derive(&folder, &settings), [0, 1, 1, 0, 0, 255]);
    settings.max_elevation = 11.0;
    assert_eq!(derive(&folder, &settings), [0, 1, 1, 1, 1, 255]);
}

#[test]
fn the_zone_continues_across_the_antimeridian() {
    let folder = Folder::new();
    let settings = coast(&folder, Grid::new(4, &[-1, 50, 50, 2]).at(-180.0, 90.0, 90.0, 180.0).crs(DEGREES));
    assert_eq!(derive(&folder, &settings), [0, 0, 0, 1]);
}

#[test]
fn the_finer_grid_sets_the_cells_and_the_smaller_the_extent() {
    let folder = Folder::new();
    let elevation = folder.grid(Grid::new(2, &[5, 50]).at(1.0, 1.0, 2.0, 1.0));
    let land: Layer = folder.grid(Grid::new(7, &[0u8, 0, 1, 1, 1, 1, 1]));
    assert_eq!(derive(&folder, &LeczSettings::new(elevation, land)), [0, 1, 0, 0]);
}

#[test]
fn a_mask_without_sea_is_refused() {
    let folder = Folder::new();
    assert_refused(write_lecz(&coast(&folder, Grid::new(2, &[1, 2])), &folder.path("tif"), &|_, _| {}), "shows no sea");
}

#[test]
fn random_coasts_match_a_flood_cell_by_cell() {
    const WIDTH: i32 = 23;
    const HEIGHT: i32 = 600;
    let folder = Folder::new();
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(7);
    for (neighbours, highest) in [(Neighbours::Four, 19), (Neighbours::Eight, 27)] {
        let mut height = |_| if random.random_bool(0.003) { -1 } else { random.random_range(0..highest) };
        let heights: Vec<i16> = (0..WIDTH * HEIGHT).map(&mut height).collect();
        let mut flooded = vec![0; heights.len()];
        let mut front: Vec<i32> = (0..WIDTH * HEIGHT).filter(|&cell| heights[cell as usize] < 0).collect();
        while let Some(cell) = front.pop() {
            for (down, across) in (0..9).map(|step| (step / 3 - 1, step % 3 - 1)) {
                let (row, col) = (cell / WIDTH + down, cell % WIDTH + across);
                let adjacent = (neighbours == Neighbours::Eight || down * across == 0)
                    && (0..HEIGHT).contains(&row)
                    && (0..WIDTH).contains(&col);
                let next = (row * WIDTH + col) as usize;
                if adjacent && (0..=10).contains(&heights[next]) && flooded[next] == 0 {
                    flooded[next] = 1;
                    front.push(next as i32);
                }
            }
        }
        let mut settings = coast(&folder, Grid::new(WIDTH as usize, &heights));
        settings.neighbours = neighbours;
        assert!(flooded.contains(&1));
        assert_eq!(derive(&folder, &settings), flooded);
    }
}
