"""The optimiser on large shops: first plans, memory, time limits, and re-planning after an edit.

    python3 benches/scale.py [FOLDER] [--seconds 10] [--changeovers]

FOLDER holds shops in the standard format or as plain tables. Without one, shops of 10,000 and
100,000 operations are drawn at random. "Whole run" counts the process from start to exit; the
other times are the solver's own.

A shop of 100,000 operations with three options each is always drawn. It is solved with no time to
search, for the cost of a first plan, and again with the time limit, for the search's memory.
--changeovers does the same for 10,000 operations in 100 families, and for ten times as many on the
same machines, which shows whether memory grows faster than the shop.
"""

from __future__ import annotations

import argparse
import random
import tempfile
from dataclasses import replace
from pathlib import Path

from check import checked_value
from common import print_table, run, run_json
from formats import instance_paths, read_instance
from shops import ALL_MACHINES, NO_FAMILY, Instance, Job, Step, usual_due

OBJECTIVES = ["max-tardiness", "makespan"]


def random_shop(jobs: int, machines: int) -> Instance:
    """After Taillard: each job visits every machine in a random order, for 1 to 99 each."""
    dice = random.Random(jobs)
    shop = []
    for job in range(1, jobs + 1):
        order = dice.sample(range(machines), machines)
        route = [Step({f"M{machine}": dice.randint(1, 99)}) for machine in order]
        shop.append(Job(str(job), route, 0, usual_due(route), 1))
    return Instance(f"random-{jobs}x{machines}", shop)


def flexible_shop(jobs: int, machines: int, options: int) -> Instance:
    """Each job has as many steps as there are machines, and each option takes 1 to 99."""
    dice = random.Random(jobs)

    def step() -> Step:
        able = dice.sample(range(machines), options)
        return Step({f"M{machine}": dice.randint(1, 99) for machine in able})

    shop = []
    for job in range(1, jobs + 1):
        route = [step() for _ in range(machines)]
        shop.append(Job(str(job), route, 0, usual_due(route), 1))
    return Instance(f"random-{jobs}x{machines}, {options} options", shop)


def changeover_shop(jobs: int, machines: int, families: int) -> Instance:
    """A random shop whose steps have families, with 10 to 59 to go from any one to another."""
    dice = random.Random(families)
    names = [f"F{family}" for family in range(families)]
    rules = {
        (ALL_MACHINES, before, after): dice.randint(10, 59)
        for before in [NO_FAMILY, *names]
        for after in names
        if before != after
    }
    plain = random_shop(jobs, machines)
    shop = []
    for job in plain.jobs:
        route = [replace(step, family=dice.choice(names)) for step in job.route]
        shop.append(replace(job, route=route))
    return Instance(f"{plain.name}, {families} families", shop, rules)


def measure(instance: Instance, objective: str, seconds: float, folder: Path) -> list[object]:
    command = ["solve", *instance.write(folder), "--objective", objective]
    slack = checked_value(instance, run_json(*command, "--method", "slack"))
    timed = run(*command, "--time-limit", seconds, "--json")
    answer = timed.json
    history = answer["improvements"]
    beats_slack = [step["seconds"] for step in history if step["value"] < slack]
    return [
        instance.name,
        instance.operations,
        objective,
        history[0]["seconds"],
        min(beats_slack, default="SLACK is optimal" if answer["bound"] == slack else "never"),
        slack,
        checked_value(instance, answer),
        answer["bound"],
        timed.seconds,
        timed.megabytes,
    ]


def first_plan(instance: Instance, objective: str, seconds: float, folder: Path) -> list[object]:
    command = ["solve", *instance.write(folder), "--objective", objective, "--json"]
    first = run(*command, "--time-limit", 0)
    timed = run(*command, "--time-limit", seconds)
    answer = timed.json
    return [
        instance.name,
        instance.operations,
        objective,
        answer["improvements"][0]["seconds"],
        first.seconds,
        first.megabytes,
        checked_value(instance, first.json),
        checked_value(instance, answer),
        timed.megabytes,
    ]


def report_first_plans(instances: list[Instance], seconds: float, folder: Path) -> None:
    first = ["first plan s", "whole run s (limit 0)", "MB", "value"]
    searched = [f"value at {seconds:g} s", f"MB at {seconds:g} s"]
    rows = [first_plan(shop, o, seconds, folder) for shop in instances for o in OBJECTIVES]
    print_table(["shop", "operations", "objective", *first, *searched], rows)


def replans(folder: Path) -> list[list[object]]:
    """The time to a valid plan after each kind of edit, from a saved plan of 2,000 operations."""
    instance, saved = random_shop(100, 20), folder / "planned.ron"
    run_json("solve", *instance.write(folder), "-o", saved)
    rows = []
    for edit in [
        "due 50 900",
        "time 50.10 300",
        "down M3 1000 1400",
        "add rush M1:50 M2:50 M3:50 due 600",
        "remove 50",
        "pin 50.10 1500",
        "firm 50",
    ]:
        answer = run_json("solve", saved, "--edit", edit)
        first = answer["improvements"][0]
        row = [1000 * first["seconds"], first["value"], answer["seconds"], answer["value"]]
        rows.append([edit, *row, answer["changes"]["changed"]])
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", nargs="?", type=Path, metavar="FOLDER")
    parser.add_argument("--seconds", type=float, default=10, help="the time limit of each run")
    parser.add_argument("--changeovers", action="store_true", help="also shops with families")
    args = parser.parse_args()
    if args.folder:
        instances = [read_instance(path) for path in instance_paths(args.folder)]
    else:
        instances = [random_shop(200, 50), random_shop(1000, 100)]
    with tempfile.TemporaryDirectory() as scratch:
        header = ["shop", "operations", "objective", "first plan s", "beats SLACK s", "SLACK"]
        print_table(
            [*header, "value", "bound", f"whole run s (limit {args.seconds:g})", "MB"],
            [
                measure(instance, objective, args.seconds, Path(scratch))
                for instance in instances
                for objective in OBJECTIVES
            ],
        )
        print_table(
            ["edit of 2,000 operations", "valid plan ms", "value", "ends s", "value", "changed"],
            replans(Path(scratch)),
        )
        report_first_plans([flexible_shop(1000, 100, options=3)], args.seconds, Path(scratch))
        if args.changeovers:
            shops = [changeover_shop(jobs, 20, families=100) for jobs in (500, 5000)]
            report_first_plans(shops, args.seconds, Path(scratch))


if __name__ == "__main__":
    main()
