"""Moves a second of two builds side by side, and whether they make the same plans.

    python3 benches/moves.py OLD NEW FILE... [--iterations 200000] [--runs 5]

The builds take turns at the same tabu search on one thread. Times are CPU times, less that of a run
of one move, so that reading and printing do not hide a slower search. A ratio above 1 means that
NEW is faster. A search that proves its plan optimal may stop short of its moves, and gets no rate.
"""

from __future__ import annotations

import argparse
import tempfile
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from check import checked_value
from common import print_header, print_row, print_table, run
from formats import read_instance
from shops import Instance

OBJECTIVES = ["makespan", "weighted-tardiness"]
PLAN_FIELDS = ["job", "step", "machine", "start", "end"]


@dataclass(frozen=True)
class Settings:
    old: Path
    new: Path
    iterations: int
    runs: int
    seed: int


@dataclass(frozen=True)
class Search:
    rate: float | None
    """Moves a CPU second, if the moves were all made and took long enough to time."""
    plan: frozenset[tuple[object, ...]]


@dataclass(frozen=True)
class Comparison:
    is_identical: bool
    old_rate: float | None = None
    new_rate: float | None = None
    ratio: float | None = None
    spread: str = "not timed"


def search(program: Path, instance: Instance, objective: str, settings: Settings) -> Search:
    with tempfile.TemporaryDirectory() as folder:
        command = ["solve", *instance.write(Path(folder)), "--objective", objective]
        command += ["--method", "tabu", "--threads", 1, "--seed", settings.seed, "--json"]
        overhead = run(*command, "--iterations", 1, program=program)
        whole = run(*command, "--iterations", settings.iterations, program=program)
    answer = whole.json
    checked_value(instance, answer)
    plan = frozenset(tuple(slot[field] for field in PLAN_FIELDS) for slot in answer["operations"])
    seconds = whole.cpu_seconds - overhead.cpu_seconds
    is_timed = seconds > 0 and not answer["optimal"]
    return Search(settings.iterations / seconds if is_timed else None, plan)


def compare(instance: Instance, objective: str, settings: Settings) -> Comparison:
    olds: list[Search] = []
    news: list[Search] = []
    turns = [(settings.old, olds), (settings.new, news)]
    for _ in range(settings.runs):
        for program, searches in turns:
            searches.append(search(program, instance, objective, settings))
        # Neither build always goes first, in case the machine's speed drifts.
        turns.reverse()
    is_identical = len({made.plan for made in olds + news}) == 1
    pairs = zip(olds, news, strict=True)
    rates = [(old.rate, new.rate) for old, new in pairs if old.rate and new.rate]
    if not rates:
        return Comparison(is_identical)
    ratios = [new / old for old, new in rates]
    return Comparison(
        is_identical,
        old_rate=median(old for old, _ in rates),
        new_rate=median(new for _, new in rates),
        ratio=median(ratios),
        spread=f"{min(ratios):.2f} to {max(ratios):.2f}",
    )


def row(made: Comparison) -> list[object]:
    plans = "identical" if made.is_identical else "differ"
    return [made.old_rate, made.new_rate, ratio_cell(made.ratio), made.spread, plans]


def summary(comparisons: list[Comparison]) -> list[object]:
    ratios = [made.ratio for made in comparisons if made.ratio is not None]
    middle = median(ratios) if ratios else None
    least = min(ratios, default=None)
    identical = sum(made.is_identical for made in comparisons)
    return [ratio_cell(middle), ratio_cell(least), f"{identical} of {len(comparisons)}"]


def ratio_cell(ratio: float | None) -> str:
    return "" if ratio is None else f"{ratio:.3f}"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("old", type=Path, metavar="OLD")
    parser.add_argument("new", type=Path, metavar="NEW")
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument("--iterations", type=int, default=200_000, help="the moves of each run")
    parser.add_argument("--runs", type=int, default=5, help="for each build, shop and objective")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    settings = Settings(args.old, args.new, args.iterations, args.runs, args.seed)
    instances = [read_instance(path) for path in args.files]

    header = ["shop", "objective", "old moves/s", "new moves/s", "new / old", "range", "plans"]
    name_width = max(len(name) for name in ["shop", *(shop.name for shop in instances)])
    widths = [name_width, max(map(len, OBJECTIVES)), 11, 11, 9, 12, 9]
    print_header(header, widths)
    results: dict[str, list[Comparison]] = {objective: [] for objective in OBJECTIVES}
    for instance in instances:
        for objective in OBJECTIVES if instance.has_due_dates else ["makespan"]:
            made = compare(instance, objective, settings)
            print_row([instance.name, objective, *row(made)], widths)
            results[objective].append(made)
    print()
    print_table(
        ["objective", "median new / old", "least", "identical plans"],
        [
            [objective, *summary(comparisons)]
            for objective, comparisons in results.items()
            if comparisons
        ],
    )


if __name__ == "__main__":
    main()
