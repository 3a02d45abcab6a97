#!/usr/bin/env python3
"""Write the base map that the `report` crate embeds.

Usage: make_coastlines.py PACKAGED_DIR
The shapes are simplified from Natural Earth's 1:10m countries and lakes (public domain).
"""

import sys
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

OUT = Path(__file__).resolve().parents[1] / "crates/report/assets/coastlines.txt"
HEADER = """\
# Simplified from Natural Earth (public domain) by scripts/make_coastlines.py.
# A line is a kind, then longitudes and latitudes in hundredths of a degree, each as a step from the point before.
"""
TOLERANCE_DEGREES = 0.07
# In square degrees. The first keeps islands as small as Singapore.
LEAST_ISLAND, LEAST_LAKE = 0.035, 0.6


def encode(kind: str, line: shapely.LineString) -> str:
    points = np.rint(shapely.get_coordinates(line) * 100).astype(int)
    return " ".join([kind, *map(str, np.diff(points, axis=0, prepend=[[0, 0]]).ravel())])


def rings(shapes: shapely.Geometry, least_area: float) -> list[shapely.LineString]:
    large = [part for part in shapely.get_parts(shapes) if part.area >= least_area]
    return [part.exterior.simplify(TOLERANCE_DEGREES) for part in sorted(large, key=lambda part: -part.area)]


def main(packaged: Path) -> None:
    countries = gpd.read_file(packaged / "world/ne_10m_admin_0_countries.zip")
    shapes = countries[countries.CONTINENT != "Antarctica"].make_valid().to_numpy()
    land = shapely.union_all(shapes)
    # The Caspian is a hole in the land, not one of the lakes.
    seas = [shapely.Polygon(hole) for part in shapely.get_parts(land) for hole in part.interiors]
    lakes = shapely.union_all([*seas, *gpd.read_file(packaged / "world/ne_10m_lakes.zip").make_valid()])
    borders = shapely.line_merge(shapely.union_all(shapely.boundary(shapes)).difference(land.boundary))
    long_borders = [line for line in shapely.get_parts(borders) if line.length > 4 * TOLERANCE_DEGREES]
    layers = {
        "land": rings(land, LEAST_ISLAND),
        "lake": rings(lakes, LEAST_LAKE),
        "border": [line.simplify(TOLERANCE_DEGREES) for line in long_borders],
    }
    OUT.write_text(HEADER + "".join(f"{encode(kind, line)}\n" for kind, lines in layers.items() for line in lines))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
