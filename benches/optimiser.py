"""The optimiser beside OR-Tools CP-SAT, and against the best values known.

    python3 benches/optimiser.py FOLDER... [--seconds 10] [--only NAME...] [--no-cpsat]
                                           [--objectives NAME...]

A folder holds shops in the standard, the flexible or the assembly format, or as plain tables. The
changeovers of `NAME.csv` are in `NAME-changeovers.csv`. Assemblies have no due dates, and a folder
with any such shop is raced on makespan alone.

Its `reference.csv` may give, by `name`: `makespan_best`, `weighted_tardiness_best` and
`plain_tabu_max_tardiness`. If it gives the last for some shops, only those are raced against
CP-SAT. Without the first, the best known makespan is `cpsat_makespan`. A folder with an
`optima.csv` (`file`, `optimal_max_tardiness`) is checked against that instead, at a second a shop.

"Match s" is how soon isp had a plan as good as CP-SAT's last. Where CP-SAT finds no plan, it is
the time of isp's first.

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

from check import checked_value, require
from common import TOLERANCE, Json, print_header, print_row, print_table, read_rows, run_json
from formats import instance_paths, read_instance
from shops import Instance

OBJECTIVES = ["max-tardiness", "weighted-tardiness", "makespan"]
NO_PLAN = math.inf
# Rows are printed before the widest value is known.
PAIR_WIDTH = len("1000000 / 1000000")

Reference = dict[str, str]


@dataclass(frozen=True)
class Settings:
    seconds: float
    threads: int
    seed: int
    cpsat: bool
    objectives: list[str]


@dataclass(frozen=True)
class Heat:
    """Both solvers on one shop and one objective."""

    ours: float
    theirs: float | None
    """None if CP-SAT was neither run nor recorded."""
    history: list[Json]

    @property
    def seconds_to_match(self) -> float | None:
        if self.theirs is None:
            return None
        matches = (step["seconds"] for step in self.history if step["value"] <= self.theirs)
        return min(matches, default=math.inf)

    @property
    def is_lost(self) -> bool:
        return self.theirs is not None and self.ours > self.theirs

    def value_at(self, seconds: float) -> float:
        values = (step["value"] for step in self.history if step["seconds"] <= seconds)
        return min(values, default=NO_PLAN)


@dataclass(frozen=True)
class Race:
    """One shop's heats by objective."""

    name: str
    reference: Reference
    heats: dict[str, Heat]

    @property
    def makespan_gap(self) -> float | None:
        """Percent above the best known."""
        best = self.reference.get("makespan_best") or self.reference.get("cpsat_makespan")
        if not best or "makespan" not in self.heats:
            return None
        return 100 * (self.heats["makespan"].ours / float(best) - 1)


def solve(instance: Instance, objective: str, seconds: float, settings: Settings) -> Json:
    with tempfile.TemporaryDirectory() as folder:
        shop = instance.write(Path(folder))
        flags = ["--time-limit", seconds, "--threads", settings.threads, "--seed", settings.seed]
        answer = run_json("solve", *shop, "--objective", objective, *flags)
    checked_value(instance, answer)
    return answer


def rival(
    instance: Instance, objective: str, reference: Reference, settings: Settings
) -> float | None:
    """CP-SAT's value, or with --no-cpsat the one that the reference table records, if any."""
    if not settings.cpsat:
        recorded = reference.get(f"cpsat_{objective.replace('-', '_')}")
        return None if recorded is None else float(recorded or NO_PLAN)
    import cpsat  # OR-Tools is needed only here.

    value = cpsat.solve(instance, objective, settings.seconds, settings.threads).value
    return NO_PLAN if value is None else value


def run_heat(instance: Instance, objective: str, reference: Reference, settings: Settings) -> Heat:
    theirs = rival(instance, objective, reference, settings)
    answer = solve(instance, objective, settings.seconds, settings)
    if theirs is not None:
        is_sound = answer["bound"] <= theirs + TOLERANCE
        require(is_sound, instance, f"the bound on {objective} is above CP-SAT's value")
    return Heat(answer["value"], theirs, answer["improvements"])


def suitable_objectives(instances: list[Instance], settings: Settings) -> list[str]:
    """Without due dates no plan is tardy, so every solver would tie at once."""
    undated = [instance.name for instance in instances if not instance.has_due_dates]
    if not undated:
        return settings.objectives
    if "makespan" not in settings.objectives:
        raise SystemExit(f"{undated[0]} has no due dates, so only makespan can be raced")
    return ["makespan"]


def run_races(
    instances: list[Instance], references: dict[str, Reference], settings: Settings
) -> list[Race]:
    """Prints each shop's row as it finishes."""
    objectives = suitable_objectives(instances, settings)
    header = ["shop"]
    widths = [max(len(name) for name in ["shop", *(shop.name for shop in instances)])]
    for objective in objectives:
        header += [objective, "match s"]
        widths += [max(len(objective), PAIR_WIDTH), len("0.000123")]
    header.append("makespan gap %")
    widths.append(len(header[-1]))

    print(f"isp / CP-SAT at {settings.seconds:g} s on {settings.threads} threads\n")
    print_header(header, widths)
    races = []
    for instance in instances:
        reference = references[instance.name]
        heats = {o: run_heat(instance, o, reference, settings) for o in objectives}
        race = Race(instance.name, reference, heats)
        cells = [cell for heat in heats.values() for cell in heat_cells(heat)]
        print_row([race.name, *cells, race.makespan_gap], widths)
        races.append(race)
    print()
    return races


def heat_cells(heat: Heat) -> list[object]:
    if heat.theirs is None:
        return [f"{heat.ours:.0f}", None]
    theirs = "no plan" if heat.theirs == NO_PLAN else f"{heat.theirs:.0f}"
    return [f"{heat.ours:.0f} / {theirs}", or_never(heat.seconds_to_match)]


def or_never(seconds: float | None) -> object:
    return "never" if seconds == math.inf else seconds


def objective_summary(races: list[Race], objective: str) -> list[list[object]]:
    heats = {race.name: race.heats[objective] for race in races}
    times = [time for heat in heats.values() if (time := heat.seconds_to_match) is not None]
    if not times:
        return [[f"CP-SAT's {objective}", "not recorded"]]
    worse = [name for name, heat in heats.items() if heat.is_lost]
    rows: list[list[object]] = [
        [f"Median seconds to match CP-SAT's {objective}", or_never(median(times))],
        [f"Worse than CP-SAT on {objective}", ", ".join(worse) or "none"],
    ]
    if unplanned := [name for name, heat in heats.items() if heat.theirs == NO_PLAN]:
        rows.append([f"No plan from CP-SAT on {objective}; our first counts", ", ".join(unplanned)])
    return rows


def summarise(races: list[Race], settings: Settings) -> None:
    objectives = list(races[0].heats)
    rows = [row for objective in objectives for row in objective_summary(races, objective)]
    floors = [(r, floor) for r in races if (floor := r.reference.get("plain_tabu_max_tardiness"))]
    if floors and "max-tardiness" in objectives:
        half = settings.seconds / 2
        worse = [r.name for r, f in floors if r.heats["max-tardiness"].value_at(half) > float(f)]
        measure = f"Max tardiness at {half:g} s worse than a plain tabu search"
        rows.append([measure, ", ".join(worse) or "none"])
    if gaps := [gap for race in races if (gap := race.makespan_gap) is not None]:
        rows.append([f"Mean makespan gap to the best known, % ({len(gaps)} shops)", mean(gaps)])
    print_table(["measure", "result"], rows)


def compare(folder: Path, instances: list[Instance], settings: Settings) -> None:
    table = folder / "reference.csv"
    references: dict[str, Reference] = defaultdict(dict)
    references.update((row["name"], row) for row in (read_rows(table) if table.exists() else []))
    chosen = {name for name, row in references.items() if row.get("plain_tabu_max_tardiness")}
    raced = [instance for instance in instances if not chosen or instance.name in chosen]
    races = run_races(raced, references, settings) if raced else []
    if races:
        summarise(races, settings)
    if "weighted-tardiness" not in settings.objectives:
        return

    heats = {r.name: heat for r in races if (heat := r.heats.get("weighted-tardiness"))}
    rows = []
    for instance in instances:
        if best := references[instance.name].get("weighted_tardiness_best"):
            if instance.name in heats:
                value = heats[instance.name].ours
            else:
                value = solve(instance, "weighted-tardiness", settings.seconds, settings)["value"]
            rows.append([instance.name, value, best])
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
    parser.add_argument("--objectives", nargs="+", choices=OBJECTIVES, default=OBJECTIVES)
    args = parser.parse_args()
    settings = Settings(args.seconds, args.threads, args.seed, not args.no_cpsat, args.objectives)
    for folder in args.folders:
        paths = [path for path in instance_paths(folder) if not args.only or path.stem in args.only]
        measure = check_optima if (folder / "optima.csv").exists() else compare
        measure(folder, [read_instance(path) for path in paths], settings)


if __name__ == "__main__":
    main()
