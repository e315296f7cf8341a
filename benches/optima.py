"""Small shops with constraints, against their proved optima.

    python3 benches/optima.py FILE.jsonl [--first N] [--seconds 1]

Each line of FILE is a shop: `table`, a plain table as text; `edits`, its edit lines; `optimum`, or
null where no plan exists; and optionally `features`, by which the results are grouped. Only values,
bounds and conflicts are compared, since the benchmarks' own plan check does not read edit lines.
The exit status is 1 if any shop is missed or any claim is false.
"""

from __future__ import annotations

import argparse
import json
import sys
import tempfile
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from common import TOLERANCE, Json, Run, attempt, print_table

NO_PLAN_STATUS = 3


@dataclass(frozen=True)
class Outcome:
    has_plan: bool
    is_right: bool
    is_proved: bool
    faults: list[str]
    seconds: float


def solve(shop: Json, flags: list[object]) -> Run:
    edits = [word for line in shop["edits"] for word in ("--edit", line)]
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder) / "shop.csv"
        table.write_text(shop["table"])
        return attempt("solve", table, *edits, *flags, "--json")


def describe(done: Run) -> str:
    if done.status == 0:
        return f"value {done.json['value']}"
    # Notes on what was read come before the error.
    before, _, error = done.stderr.partition("error: ")
    first_line, _, _ = (error or before).partition("\n")
    return f"exit {done.status}: {first_line}"


def judge_conflict(done: Run) -> Outcome:
    is_right = done.status == NO_PLAN_STATUS and "no plan exists" in done.stderr
    faults = [] if is_right else [f"no plan exists, but got {describe(done)}"]
    return Outcome(False, is_right, False, faults, done.seconds)


def judge_plan(done: Run, optimum: float) -> Outcome:
    miss = f"the optimum is {optimum}, but got {describe(done)}"
    if done.status != 0:
        return Outcome(True, False, False, [miss], done.seconds)
    answer = done.json
    is_right = abs(answer["value"] - optimum) < TOLERANCE
    faults = [] if is_right else [miss]
    if answer["optimal"] and not is_right:
        faults.append(f"{answer['value']} is wrongly called optimal")
    if answer["bound"] > optimum + TOLERANCE:
        faults.append(f"the bound {answer['bound']} is above the optimum {optimum}")
    return Outcome(True, is_right, is_right and answer["optimal"], faults, done.seconds)


def tally(outcomes: list[Outcome]) -> list[object]:
    plans = [outcome for outcome in outcomes if outcome.has_plan]
    conflicts = [outcome for outcome in outcomes if not outcome.has_plan]
    return [
        len(outcomes),
        f"{sum(outcome.is_right for outcome in plans)} of {len(plans)}",
        f"{sum(outcome.is_proved for outcome in plans)} of {len(plans)}",
        f"{sum(outcome.is_right for outcome in conflicts)} of {len(conflicts)}",
        max((outcome.seconds for outcome in outcomes), default=None),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--first", type=int, metavar="N", help="the first N shops alone")
    parser.add_argument("--seconds", type=float, default=1, help="the time limit of each shop")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    shops = [json.loads(line) for line in args.file.read_text().splitlines()]

    groups: dict[str, list[Outcome]] = defaultdict(list)
    for line, shop in enumerate(shops[: args.first], 1):
        done = solve(shop, ["--time-limit", args.seconds, "--seed", args.seed])
        optimum = shop["optimum"]
        outcome = judge_conflict(done) if optimum is None else judge_plan(done, optimum)
        for fault in outcome.faults:
            print(f"Line {line}: {fault}", flush=True)
        groups[", ".join(shop.get("features", []))].append(outcome)

    outcomes = [outcome for group in groups.values() for outcome in group]
    has_faults = any(outcome.faults for outcome in outcomes)
    if has_faults:
        print()
    rows = [[features, *tally(group)] for features, group in groups.items()]
    rows.append(["all", *tally(outcomes)])
    print_table(["features", "shops", "optimum", "proved", "conflict", "most seconds"], rows)
    sys.exit(1 if has_faults else 0)


if __name__ == "__main__":
    main()
