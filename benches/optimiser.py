"""The optimiser beside OR-Tools CP-SAT, and against the best values known.

    python3 benches/optimiser.py FOLDER... [--seconds 10] [--only NAME...] [--no-cpsat]

A folder holds shops in the standard format or as plain tables. Its `reference.csv` may give, by
`name`: `makespan_best`, `weighted_tardiness_best` and `plain_tabu_max_tardiness`. If it gives the
last for some shops, only those are raced against CP-SAT. A folder with an `optima.csv` (`file`,
`optimal_max_tardiness`) is checked against that instead, at a second a shop.

The solvers run one after the other on the same cores, and every plan is checked here.
"""

from __future__ import annotations

import argparse
import math
import os
import tempfile
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from statistics import mean, median

from check import checked_value
from common import Json, print_table, read_rows, run_json
from formats import instance_paths, read_instance
from shops import Instance

OBJECTIVES = ["max-tardiness", "weighted-tardiness", "makespan"]

Reference = dict[str, str]


@dataclass(frozen=True)
class Settings:
    seconds: float
    threads: int
    seed: int
    cpsat: bool


@dataclass(frozen=True)
class Race:
    """One shop's values by objective."""

    name: str
    reference: Reference
    ours: dict[str, float]
    theirs: dict[str, float]
    seconds_to_match: float
    at_half_time: float


def solve(instance: Instance, objective: str, seconds: float, settings: Settings) -> Json:
    with tempfile.TemporaryDirectory() as folder:
        table = instance.write_csv(Path(folder) / "shop.csv")
        flags = ["--time-limit", seconds, "--threads", settings.threads, "--seed", settings.seed]
        answer = run_json("solve", table, "--objective", objective, *flags)
    checked_value(instance, answer)
    return answer


def rival(instance: Instance, objective: str, reference: Reference, settings: Settings) -> float:
    """CP-SAT's value, or with --no-cpsat the one that the reference table records."""
    if not settings.cpsat:
        return float(reference.get(f"cpsat_{objective.replace('-', '_')}") or math.inf)
    import cpsat  # OR-Tools is needed only here.

    value = cpsat.solve(instance, objective, settings.seconds, settings.threads)
    return math.inf if value is None else value


def race(instance: Instance, reference: Reference, settings: Settings) -> Race:
    theirs = {o: rival(instance, o, reference, settings) for o in OBJECTIVES}
    answers = {o: solve(instance, o, settings.seconds, settings) for o in OBJECTIVES}
    history = answers["max-tardiness"]["improvements"]
    matches = [step["seconds"] for step in history if step["value"] <= theirs["max-tardiness"]]
    half = min(step["value"] for step in history if step["seconds"] <= settings.seconds / 2)
    ours = {objective: answer["value"] for objective, answer in answers.items()}
    return Race(instance.name, reference, ours, theirs, min(matches, default=math.inf), half)


def report_races(races: list[Race], settings: Settings) -> None:
    print(f"isp / CP-SAT at {settings.seconds:g} s on {settings.threads} threads\n")
    print_table(
        ["shop", *OBJECTIVES, "seconds to match", "makespan gap %"],
        [
            [
                race.name,
                *(f"{race.ours[o]:.0f} / {race.theirs[o]:.0f}" for o in OBJECTIVES),
                race.seconds_to_match,
                makespan_gap(race),
            ]
            for race in races
        ],
    )
    to_match = median(race.seconds_to_match for race in races)
    rows: list[list[object]] = [["Median seconds to match CP-SAT's max tardiness", to_match]]
    for o in OBJECTIVES:
        worse = [race.name for race in races if race.ours[o] > race.theirs[o]]
        rows.append([f"Worse than CP-SAT on {o}", ", ".join(worse) or "none"])
    floors = [(r, floor) for r in races if (floor := r.reference.get("plain_tabu_max_tardiness"))]
    if floors:
        worse = [race.name for race, floor in floors if race.at_half_time > float(floor)]
        measure = f"Max tardiness at {settings.seconds / 2:g} s worse than a plain tabu search"
        rows.append([measure, ", ".join(worse) or "none"])
    if gaps := [gap for race in races if (gap := makespan_gap(race)) is not None]:
        rows.append(["Mean makespan gap to the best known, %", mean(gaps)])
    print_table(["measure", "result"], rows)


def makespan_gap(race: Race) -> float | None:
    best = race.reference.get("makespan_best")
    return 100 * (race.ours["makespan"] / float(best) - 1) if best else None


def compare(folder: Path, instances: list[Instance], settings: Settings) -> None:
    table = folder / "reference.csv"
    references: dict[str, Reference] = defaultdict(dict)
    references.update((row["name"], row) for row in (read_rows(table) if table.exists() else []))
    chosen = {name for name, row in references.items() if row.get("plain_tabu_max_tardiness")}
    raced = [instance for instance in instances if not chosen or instance.name in chosen]
    races = [race(instance, references[instance.name], settings) for instance in raced]
    if races:
        report_races(races, settings)

    weighted = {race.name: race.ours["weighted-tardiness"] for race in races}
    rows = []
    for instance in instances:
        if best := references[instance.name].get("weighted_tardiness_best"):
            if instance.name not in weighted:
                answer = solve(instance, "weighted-tardiness", settings.seconds, settings)
                weighted[instance.name] = answer["value"]
            rows.append([instance.name, weighted[instance.name], best])
    if rows:
        print_table(["shop", "weighted tardiness", "best known"], rows)


def check_optima(folder: Path, instances: list[Instance], settings: Settings) -> None:
    rows = read_rows(folder / "optima.csv")
    optima = {Path(row["file"]).stem: int(row["optimal_max_tardiness"]) for row in rows}
    families: dict[str, list[tuple[bool, bool, float]]] = defaultdict(list)
    for instance in instances:
        answer = solve(instance, "max-tardiness", 1, settings)
        is_optimal = answer["value"] == optima[instance.name]
        if answer["bound"] > optima[instance.name]:
            raise SystemExit(f"{instance.name}: the bound is above the optimum")
        family = instance.name.rpartition("-")[0]
        families[family].append((is_optimal, answer["optimal"], answer["seconds"]))
    summary = []
    for family, results in families.items():
        optimal, proved, seconds = zip(*results, strict=True)
        summary.append([family, len(results), sum(optimal), sum(proved), max(seconds)])
    print_table(["family", "shops", "optimal", "proved", "most seconds"], summary)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER")
    parser.add_argument("--seconds", type=float, default=10, help="for each solver and objective")
    parser.add_argument("--only", nargs="+", metavar="NAME", help="these shops alone")
    parser.add_argument("--threads", type=int, default=os.cpu_count() or 1)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--no-cpsat", action="store_true", help="use its values in reference.csv")
    args = parser.parse_args()
    settings = Settings(args.seconds, args.threads, args.seed, not args.no_cpsat)
    for folder in args.folders:
        paths = [path for path in instance_paths(folder) if not args.only or path.stem in args.only]
        measure = check_optima if (folder / "optima.csv").exists() else compare
        measure(folder, [read_instance(path) for path in paths], settings)


if __name__ == "__main__":
    main()
