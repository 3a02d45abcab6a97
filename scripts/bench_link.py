#!/usr/bin/env python3
"""Time `link` on 5,400 cities against 67,000 settlements, the sizes of the UN's and GRUMP's full lists.

Usage: bench_link.py DATA_DIR
The settlements are GeoNames places and simulated neighbours whose names are spliced from theirs. The cities are the
largest places, a third of them with a letter changed.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from harness import citygrowth, print_header, print_row

CITIES, SETTLEMENTS = 5400, 67000


def main(data: Path, work: Path) -> None:
    random = np.random.default_rng(1)
    real = pd.read_json(data / "packaged/tables/cities15000.json.gz", orient="index")
    real = real.rename(columns={"countrycode": "country"})[["name", "country", "population", "latitude", "longitude"]]
    invented = real.sample(SETTLEMENTS - len(real), replace=True, random_state=random).sort_values("country")
    endings = np.roll(invented["name"].to_numpy(), 1)
    invented["name"] = [a[: len(a) // 2 + 1] + b[len(b) // 2 :] for a, b in zip(invented["name"], endings, strict=True)]
    invented["population"] = random.integers(5000, 15000, len(invented))
    invented["longitude"] *= 0.99
    settlements = pd.concat([real, invented], ignore_index=True)
    cities = settlements.nlargest(CITIES, "population")[["name", "country", "population"]]
    cities["name"] = [name if random.random() > 1 / 3 else name[:2] + "y" + name[3:] for name in cities["name"]]
    cities["population"] = (cities.population * random.lognormal(0, 0.2, CITIES)).round()
    settlements.to_csv(work / "settlements.csv", index_label="id")
    cities.to_csv(work / "cities.csv", index_label="id")

    inputs = ["--cities", work / "cities.csv", "--gazetteer", work / "settlements.csv"]
    run = citygrowth("link", *map(str, inputs), "--review", work / "review.csv", "--out", work / "links.csv", repeats=5)
    links = pd.read_csv(work / "links.csv")
    print_header("Case", "Seconds", "MB", "Check")
    check = f"{(links.city_id == links.match_id).mean():.1%} linked to their source"
    print_row(f"`link`, {CITIES:,} × {SETTLEMENTS:,}", f"{run.seconds:.2f}", f"{run.megabytes:.0f}", check)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(sys.argv[1]), Path(folder))
