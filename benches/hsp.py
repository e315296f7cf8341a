"""How much of the gap from SLACK to the optimum `--method hsp` closes, and how fast.

Usage: python3 benches/hsp.py FOLDER

FOLDER holds plain tables named FAMILY-NUMBER.csv, and optima.csv with the columns file,
slack_max_tardiness and optimal_max_tardiness. Times are the solver's own, without process start.
"""

from __future__ import annotations

import argparse
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from check import checked_value
from common import print_table, read_rows, run_json
from formats import read_instance

PAPER_RUNS = 21


@dataclass(frozen=True)
class Result:
    slack: float
    optimum: float
    value: float
    milliseconds: float


def solve(folder: Path, row: dict[str, str]) -> Result:
    path = folder / row["file"]
    answer = run_json("solve", path, "--method", "hsp")
    return Result(
        slack=float(row["slack_max_tardiness"]),
        optimum=float(row["optimal_max_tardiness"]),
        value=checked_value(read_instance(path), answer),
        milliseconds=answer["seconds"] * 1000,
    )


def summary(results: list[Result]) -> list[object]:
    gap = sum(result.slack - result.optimum for result in results)
    closed = sum(result.slack - result.value for result in results)
    optimal = sum(result.value == result.optimum for result in results)
    times = [result.milliseconds for result in results]
    share = f"{closed / gap:.1%}" if gap else "no gap"
    return [share, f"{optimal} of {len(results)}", median(times), max(times)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="shops, with their optima in optima.csv")
    folder = parser.parse_args().folder

    families: dict[str, list[Result]] = defaultdict(list)
    for row in read_rows(folder / "optima.csv"):
        families[row["file"].rpartition("-")[0]].append(solve(folder, row))
    print_table(
        ["Family", "Gap closed", "Optimal", "Median ms", "Slowest ms"],
        ([family, *summary(results)] for family, results in families.items()),
    )

    answers = [run_json("solve", "paper", "--method", "hsp") for _ in range(PAPER_RUNS)]
    milliseconds = median(answer["seconds"] for answer in answers) * 1000
    print(f"paper: maximum tardiness {answers[0]['value']} in {milliseconds:.2f} ms (median)")


if __name__ == "__main__":
    main()
