"""How soon remedies arrive, and how much they help.

    python3 benches/explain.py [SHOP_OR_FOLDER ...]

The paper's example with job 6 due at 30 always runs. Times count from the moment that the plan is
made. On shops from files, each remedy's plan is checked here against the shop with its edits.
"""

from __future__ import annotations

import argparse
import tempfile
from dataclasses import replace
from pathlib import Path

from check import check_plan
from common import TOLERANCE, Json, print_table, run_json
from formats import instance_paths, read_instance
from shops import Instance, Job

HEADER = [
    "shop",
    "operations",
    "max tardiness",
    "first remedy, s",
    "last remedy, s",
    "remedies",
    "checked",
    "best with resources",
    "best of all",
]


def edited(instance: Instance, lines: list[str]) -> Instance | None:
    """The shop after a remedy's edits, or None if the plain check cannot express one of them."""
    jobs: dict[str, Job] = {job.name: job for job in instance.jobs}
    for line in lines:
        match line.split():
            case ["overtime", operation, amount]:
                name, step = operation.split(".")
                route = list(jobs[name].route)
                place = int(step) - 1
                if len(route[place].options) > 1:
                    return None
                [(machine, duration)] = route[place].options.items()
                route[place] = replace(route[place], options={machine: duration - int(amount)})
                jobs[name] = replace(jobs[name], route=route)
            case ["due", name, due]:
                jobs[name] = replace(jobs[name], due=int(due))
            case ["release", name, release]:
                jobs[name] = replace(jobs[name], release=int(release))
            case ["relax", "all", late]:
                for job in list(jobs.values()):
                    if job.due is not None:
                        jobs[job.name] = replace(job, due=job.due + int(late))
            case ["remove", name] if not instance.arcs:
                del jobs[name]
            case _:
                return None
    return replace(instance, jobs=list(jobs.values()))


def check_remedies(instance: Instance, answer: Json) -> int:
    """Returns how many were checked. A wrong plan or value ends the benchmark."""
    checked = 0
    for remedy in answer["remedies"]:
        if (shop := edited(instance, remedy["edits"])) is not None:
            value = check_plan(shop, remedy["operations"])[answer["objective"]]
            if abs(value - remedy["value"]) > TOLERANCE:
                raise SystemExit(f"{instance.name}: {remedy['edits']} states a wrong value")
            checked += 1
    return checked


def row(name: str, answer: Json, checked: int | None) -> list[object]:
    remedies, times = answer["remedies"], answer["found_after"]
    resources = [remedy["value"] for remedy in remedies if remedy["kind"] == "resources"]
    return [
        name,
        len(answer["operations"]),
        answer["value"],
        min(times, default=None),
        max(times, default=None),
        len(remedies),
        checked,
        min(resources, default=None),
        min((remedy["value"] for remedy in remedies), default=None),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("shops", nargs="*", type=Path, help="instance files, or folders of them")
    given: list[Path] = parser.parse_args().shops
    paths = [path for g in given for path in (instance_paths(g) if g.is_dir() else [g])]

    rows = [row("paper, due 6 30", run_json("explain", "paper", "--edit", "due 6 30"), None)]
    with tempfile.TemporaryDirectory() as folder:
        for instance in map(read_instance, paths):
            answer = run_json("explain", *instance.write(Path(folder)))
            rows.append(row(instance.name, answer, check_remedies(instance, answer)))
    print_table(HEADER, rows)


if __name__ == "__main__":
    main()
