"""How closely each command that takes --time-limit keeps it, from start to exit.

    python3 benches/limits.py [--seconds 2] [--operations 2000 10000] [--only WORD...]

Each command runs on three random shops of each size: a plain one; one with a choice of machines,
changeovers and downtime, under weighted tardiness; and one whose firm jobs cannot all be on time.
A cell is the whole run over the limit. The script fails if any is above 1.1.
"""

from __future__ import annotations

import argparse
import os
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

from common import attempt, print_header, print_row, run
from scale import changeover_shop, flexible_shop, random_shop

MACHINES = 20
FAMILIES = 10
FIRM_JOBS = 40
MOST_OVER = 1.1
NO_PLAN = 3

FOLDER = "FOLDER"
RUSH = "rush " + " ".join(f"M{machine}:50" for machine in range(MACHINES))
BREAKDOWN = ["--edit", "down M0 100 400"]
COMMANDS = {
    "solve": ["solve", "--fresh"],
    "solve, sum": ["solve", "--fresh", "--objective", "total-tardiness"],
    "solve, hsp": ["solve", "--fresh", "--method", "hsp"],
    "solve, trace": ["solve", "--fresh", "--trace"],
    "solve, slack": ["solve", "--fresh", "--method", "slack"],
    "solve, reports": ["solve", "--fresh", "-o", f"{FOLDER}/a.html", "-o", f"{FOLDER}/a.xlsx"],
    "solve, re-plan": ["solve", *BREAKDOWN],
    "solve, few changes": ["solve", *BREAKDOWN, "--max-changes", "5"],
    "solve, ladder": ["solve", *BREAKDOWN, "--ladder"],
    "explain": ["explain", "--fresh"],
    "explain, saved plan": ["explain"],
    "explain, job": ["explain", "50"],
    "quote, job": ["explain", "--quote", "50"],
    "quote, rush": ["explain", "--quote", RUSH],
}


@dataclass(frozen=True)
class Case:
    name: str
    scenario: Path
    """With a saved plan."""
    edits: list[str]


def saved(name: str, shop: list[object], folder: Path) -> Path:
    path = folder / f"{name}.ron"
    run("solve", *shop, "--method", "slack", "-o", path)
    return path


def cases(operations: int, folder: Path) -> list[Case]:
    jobs = operations // MACHINES
    plain = saved(f"plain-{operations}", random_shop(jobs, MACHINES).write(folder), folder)

    with_families = changeover_shop(jobs, MACHINES, FAMILIES)
    with_choice = flexible_shop(jobs, MACHINES, options=3)
    mixed_jobs = []
    for job, other in zip(with_families.jobs, with_choice.jobs, strict=True):
        steps = zip(job.route, other.route, strict=True)
        route = [replace(step, options=choice.options) for step, choice in steps]
        mixed_jobs.append(replace(job, route=route))
    shop = replace(with_families, jobs=mixed_jobs).write(folder)
    for machine in range(MACHINES):
        shop += ["--edit", f"down M{machine} {200 * machine} +100"]
    mixed = saved(f"mixed-{operations}", [*shop, "--objective", "weighted-tardiness"], folder)

    firm = [word for job in range(1, FIRM_JOBS + 1) for word in ["--edit", f"firm {job}"]]
    return [
        Case(f"plain {operations}", plain, []),
        Case(f"mixed {operations}", mixed, []),
        Case(f"conflict {operations}", plain, firm),
    ]


def share_of_limit(command: list[str], case: Case, seconds: float, threads: int) -> float:
    verb, *flags = command
    limits = ["--time-limit", seconds, "--threads", threads]
    done = attempt(verb, case.scenario, *flags, *case.edits, *limits)
    if done.status not in (0, NO_PLAN):
        sys.exit(f"{' '.join(command)} failed on {case.name}: {done.stderr.strip()}")
    return done.seconds / seconds


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--seconds", type=float, default=2, help="the limit")
    parser.add_argument("--operations", type=int, nargs="+", default=[2000, 10000])
    parser.add_argument("--only", nargs="+", metavar="WORD", help="commands with such a name")
    parser.add_argument("--threads", type=int, default=os.cpu_count() or 1)
    args = parser.parse_args()
    names = [name for name in COMMANDS if not args.only or any(w in name for w in args.only)]

    worst = 0.0
    with tempfile.TemporaryDirectory() as folder:
        shops = [case for size in args.operations for case in cases(size, Path(folder))]
        widths = [max(map(len, COMMANDS)), *(len(case.name) for case in shops)]
        print_header(["command", *(case.name for case in shops)], widths)
        for name in names:
            command = [word.replace(FOLDER, folder) for word in COMMANDS[name]]
            shares = [share_of_limit(command, case, args.seconds, args.threads) for case in shops]
            print_row([name, *shares], widths)
            worst = max(worst, *shares)
    if worst > MOST_OVER:
        sys.exit(f"the longest run took {worst:.2f} times the limit")


if __name__ == "__main__":
    main()
