"""How near the lower bound comes to the value of the plan.

    python3 benches/bounds.py FOLDER... [--seconds 10] [--only NAME...] [--objectives NAME...]

Folders are as for optimiser.py. If `reference.csv` gives `cpsat_weighted_tardiness` for some shops,
only those are measured. "At once" is the bound that comes with a dispatching rule's plan, and
"after" the one that a solve ends with. Both are divided by the value that the solve ends with.

No bound may pass the value of a plan, which is checked here, or the best value known.
"""

from __future__ import annotations

import argparse
import os
import tempfile
from pathlib import Path

from check import checked_value, require
from common import TOLERANCE, print_header, print_row, read_rows, run_json
from formats import instance_paths, read_instance
from optimiser import Reference
from shops import Instance

OBJECTIVES = ["weighted-tardiness", "total-tardiness", "tardy-jobs", "max-tardiness", "makespan"]
HEADER = ["shop", "objective", "value", "bound", "at once", "after"]
WIDTHS = [20, 18, 9, 9, 7, 7]


def measure(
    instance: Instance, objective: str, reference: Reference, flags: list[object]
) -> list[object]:
    with tempfile.TemporaryDirectory() as folder:
        command = ["solve", *instance.write(Path(folder)), "--objective", objective]
        at_once = run_json(*command, "--method", "slack")["bound"]
        answer = run_json(*command, *flags)
    value = checked_value(instance, answer)
    bound = answer["bound"]
    best = float(reference.get(f"{objective.replace('-', '_')}_best") or value)
    require(bound <= min(value, best) + TOLERANCE, instance, "the bound is above a plan's value")
    ratios = [f"{proved / value if value else 1:.2f}" for proved in (at_once, bound)]
    return [instance.name, objective, value, bound, *ratios]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER")
    parser.add_argument("--seconds", type=float, default=10, help="for each shop and objective")
    parser.add_argument("--only", nargs="+", metavar="NAME", help="these shops alone")
    parser.add_argument("--threads", type=int, default=os.cpu_count() or 1)
    parser.add_argument("--objectives", nargs="+", choices=OBJECTIVES, default=OBJECTIVES[:1])
    args = parser.parse_args()
    flags = ["--time-limit", args.seconds, "--threads", args.threads]

    print_header(HEADER, WIDTHS)
    for folder in args.folders:
        table = folder / "reference.csv"
        references = {row["name"]: row for row in read_rows(table)} if table.exists() else {}
        raced = [name for name, row in references.items() if row.get("cpsat_weighted_tardiness")]
        chosen = args.only or raced
        for path in instance_paths(folder):
            if chosen and path.stem not in chosen:
                continue
            instance = read_instance(path)
            for objective in args.objectives:
                reference = references.get(path.stem, {})
                print_row(measure(instance, objective, reference, flags), WIDTHS)


if __name__ == "__main__":
    main()
