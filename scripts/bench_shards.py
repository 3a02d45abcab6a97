#!/usr/bin/env python3
"""Time each shard of `zonal` beside the single run, and compare the merged table with it.

Usage: bench_shards.py WORK_DIR
WORK_DIR holds the workload that bench_zonal.py builds. Nothing is written there.
"""

import filecmp
import resource
import statistics
import sys
import tempfile
from pathlib import Path

from harness import Argument, citygrowth, print_header, print_row

SHARDS = 8
REPEATS = 3


def children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def cost(*arguments: Argument) -> tuple[float, ...]:
    """Median CPU seconds, wall seconds and MB, on one thread."""
    runs = []
    for _ in range(REPEATS):
        before = children_cpu()
        run = citygrowth(*arguments, "--threads", 1)
        runs.append((children_cpu() - before, run.seconds, run.megabytes))
    return tuple(statistics.median(values) for values in zip(*runs, strict=True))


def describe(costs: list[tuple[float, ...]]) -> str:
    """Each figure, or its range over several jobs."""
    cpu, wall, megabytes = (
        "–".join(dict.fromkeys(f"{end(values):.{digits}f}" for end in (min, max)))
        for values, digits in zip(zip(*costs, strict=True), (2, 1, 0), strict=True)
    )
    return f"{cpu} s ({wall}), {megabytes} MB"


def compare(case: str, grids: Path, extents: Path, *more: Argument) -> None:
    zonal: list[Argument] = ["zonal", "--extents", extents, "--id", "id", *more]
    zonal += ["--population", grids / "population.tif", "--area", grids / "area.tif"]
    for name, classes, grid in (("lecz", "1", "lecz"), ("dryland", "1,2,3,4", "aridity"), ("water", "1", "water")):
        zonal += ["--zone", f"{name}={grids / grid}.tif@{classes}"]
    with tempfile.TemporaryDirectory() as folder:
        single, merged = Path(folder, "single.csv"), Path(folder, "merged.csv")
        files = [Path(folder, f"{number}.csv") for number in range(1, SHARDS + 1)]
        whole = cost(*zonal, "--out", single)
        shards = [cost(*zonal, "--shard", f"{file.stem}/{SHARDS}", "--out", file) for file in files]
        merge = cost("merge", *files, "--out", merged)
        check = "identical" if filecmp.cmp(single, merged, shallow=False) else "DIFFERENT"
    print_row(case, describe([whole]), describe(shards), describe([merge]), check)


def main(work: Path) -> None:
    print_header("Case", "Single run", f"Each of {SHARDS} shards", "`merge`", "Tables")
    compare("World at 30″", work, work / "extents.gpkg")
    compare("Split to 3″, about 100 m", work, work / "extents.gpkg", "--resolution", "3arcsec")
    compare("Grids in strips", work / "strips", work / "extents.gpkg")
    compare("Ten times the outlines, apart", work, work / "apart.gpkg")
    compare("Ten times the outlines, overlapping", work, work / "overlapping.gpkg")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
