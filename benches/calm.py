"""Re-planning after a disruption: how many operations change, and what a few changes win back.

    python3 benches/calm.py --before OLD_ISP SHOP... [--flags=FLAGS] [--iterations N]

Each shop is planned and saved, and then meets a breakdown, a longer time, a rush job and a
cancellation, each on its own. OLD_ISP, or $ISP_BEFORE, is a build that does not count changes.
A shop is any file that isp opens, with FLAGS. Jobs of a benchmark file are due at 1.3 times
their work.

"Before" is the old build's re-plan. "At its value" is the fewest changes with which this build
reaches that value, in its re-plan or on its ladder; a dash means that it did not, and counts as no
saving. "Won" is the share of the gap between retiming alone and the best re-plan that
`--max-changes 10` closes, where there is a gap. Changes are counted here, by machine name.
"""

from __future__ import annotations

import argparse
import bisect
import os
import shlex
import statistics
import sys
import tempfile
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path

from common import DUE_FACTOR, TOLERANCE, Json, print_header, print_row, print_table, run

FEW = 10
DUE_DATES = ["--due-factor", DUE_FACTOR]
HEADER = ["Shop", "Event", "Retimed", "Before", "Now", "At its value", "Share", "With 10", "Won"]
WIDTHS = [12, 12, 8, 16, 16, 12, 6, 8, 5]


@dataclass(frozen=True)
class Outcome:
    value: float
    changed: int

    def __str__(self) -> str:
        return f"{self.value:g} with {self.changed}"


def lists(answer: Json) -> dict[str, list[Json]]:
    """Each machine's operations, in order."""
    machines = defaultdict(list)
    for entry in sorted(answer["operations"], key=lambda entry: (entry["start"], entry["end"])):
        machines[entry["machine"]].append(entry)
    return machines


def has_queue(entries: list[Json]) -> bool:
    """A machine that does two things at once is an unlimited centre."""
    pairs = zip(entries, entries[1:], strict=False)
    return all(second["start"] >= first["end"] - TOLERANCE for first, second in pairs)


def changed(old: Json, new: Json) -> int:
    """The fewest operations without which the rest keep their machines and their order."""
    was = {(entry["job"], entry["step"]): entry for entry in old["operations"]}
    old_lists = lists(old)
    total = 0
    for machine, entries in lists(new).items():
        known = [(is_, was[key]) for is_ in entries if (key := (is_["job"], is_["step"])) in was]
        times = [
            ((is_["start"], is_["end"]), (before["start"], before["end"]))
            for is_, before in known
            if before["machine"] == machine
        ]
        total += len(known) - len(times)
        if has_queue(entries) and has_queue(old_lists[machine]):
            total += len(times) - longest_rise([before for _, before in sorted(times)])
    return total


def longest_rise(keys: list[tuple[float, float]]) -> int:
    ends: list[tuple[float, float]] = []
    for key in keys:
        place = bisect.bisect_right(ends, key)
        ends[place : place + 1] = [key]
    return len(ends)


def events(plan: Json) -> dict[str, str]:
    """Edit lines, found from the plan in the same way for every shop."""
    queues = {name: work for name, work in lists(plan).items() if has_queue(work)}
    work = max(queues.values(), key=lambda entries: sum(map(length, entries)))
    machine = word(work[0]["machine"])
    usual = statistics.median(map(length, work))
    struck = work[len(work) // 4]
    longer = work[len(work) // 3]
    steps = Counter(entry["job"] for entry in plan["operations"])
    model = max(steps, key=lambda job: steps[job])
    route = [entry for entry in plan["operations"] if entry["job"] == model]
    visits = [(word(entry["machine"]), min(length(entry), 2 * usual)) for entry in route]
    due = struck["start"] + 1.5 * sum(time for _, time in visits)
    rush = " ".join(f"{name}:{time:g}" for name, time in visits)
    promise = "" if plan["objective"] == "makespan" else f" due {due:g}"
    operation = f"{word(longer['job'])}.{longer['step']}"
    return {
        "breakdown": f"down {machine} {struck['start']:g} {struck['start'] + 3 * usual:g}",
        "longer time": f"time {operation} {length(longer) + 2 * usual:g}",
        "rush job": f"add rush {rush}{promise}",
        "cancellation": f"remove {word(work[len(work) // 2]['job'])}",
    }


def length(entry: Json) -> float:
    return float(entry["end"] - entry["start"])


def word(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


@dataclass(frozen=True)
class Case:
    """A saved plan, and the flags that every re-plan of it gets."""

    saved: Path
    plan: Json
    flags: list[str]

    def solve(self, *flags: object, program: Path | None = None) -> Json:
        return run("solve", self.saved, *self.flags, *flags, "--json", program=program).json

    def outcome(self, answer: Json) -> Outcome:
        count = changed(self.plan, answer)
        if "changes" in answer and answer["changes"]["changed"] != count:
            sys.exit(f"{self.saved.stem}: {answer['changes']} is stated, and {count} are counted")
        return Outcome(answer["value"], count)


def is_table(shop: Path) -> bool:
    return shop.suffix in (".csv", ".xlsx")


def planned(shop: Path, flags: list[str], effort: list[str], folder: Path, before: Path) -> Case:
    """The shop goes by way of a plain table and the old build, so that both builds open it."""
    table = folder / f"{shop.stem}.csv"
    saved = folder / f"{shop.stem}.ron"
    run("convert", shop, *flags, *([] if is_table(shop) else DUE_DATES), "-o", table)
    run("convert", table, "-o", saved, program=before)
    return Case(saved, run("solve", saved, *effort, "-o", saved, "--json").json, effort)


def disrupt(case: Case, line: str, before: Path) -> tuple[list[object], float, float | None]:
    """The cells of one event's row, its share of the old build's changes, and what it won back."""
    edit = ["--edit", line]
    old = case.outcome(case.solve(*edit, program=before))
    new = case.outcome(case.solve(*edit))
    rungs = [case.outcome(rung) for rung in case.solve(*edit, "--ladder")["ladder"]]
    retimed = case.outcome(case.solve(*edit, "--max-changes", 0))
    few = case.outcome(case.solve(*edit, "--max-changes", FEW))
    if retimed.changed > 0 or few.changed > FEW:
        sys.exit(f"{case.saved.stem}: --max-changes is exceeded after {line}")
    as_good = [it.changed for it in [new, *rungs] if it.value <= old.value + TOLERANCE]
    fewest = min(as_good, default=None)
    share = 1.0 if fewest is None else fewest / max(old.changed, 1)
    loss = retimed.value - min(old.value, new.value, few.value)
    won = (retimed.value - few.value) / loss if loss > TOLERANCE else None
    cells = [f"{retimed.value:g}", old, new, "-" if fewest is None else fewest, share]
    return [*cells, f"{few.value:g}", won], share, won


def undisturbed(case: Case, before: Path) -> list[object]:
    """Solving again with no edit, and how soon plans come after a breakdown."""
    again = case.outcome(case.solve())
    if again.value >= case.plan["value"] and again.changed > 0:
        sys.exit(f"{case.saved.stem}: {again.changed} operations changed for nothing")
    edit = ["--edit", events(case.plan)["breakdown"]]
    first = case.solve(*edit, "--time-limit", 0)["improvements"][0]
    ladder = run("solve", case.saved, *edit, "--ladder", "--json")
    old = case.outcome(case.solve(program=before))
    size = len(case.plan["operations"])
    value = f"{case.plan['value']:g}"
    return [case.saved.stem, size, value, old, again, first["seconds"] * 1000, ladder.seconds]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("shops", nargs="+", type=Path)
    parser.add_argument("--before", type=Path, default=os.environ.get("ISP_BEFORE"))
    parser.add_argument("--flags", default="", help="for reading every shop")
    parser.add_argument("--iterations", help="in place of the usual effort")
    arguments = parser.parse_args()
    if arguments.before is None:
        parser.error("give --before, or set ISP_BEFORE")
    effort = ["--iterations", arguments.iterations] if arguments.iterations else []

    shares, wins, others = [], [], []
    print_header(HEADER, WIDTHS)
    with tempfile.TemporaryDirectory() as folder:
        for shop in arguments.shops:
            flags = shlex.split(arguments.flags)
            case = planned(shop, flags, effort, Path(folder), arguments.before)
            for event, line in events(case.plan).items():
                cells, share, won = disrupt(case, line, arguments.before)
                print_row([shop.stem, event, *cells], WIDTHS)
                shares.append(share)
                wins.extend([] if won is None else [won])
            others.append(undisturbed(case, arguments.before))
    print(f"\nMedian share of the old build's changes: {statistics.median(shares):.0%}")
    if wins:
        print(f"Median share won back by {FEW} changes: {statistics.median(wins):.0%}")
    print()
    header = ["Shop", "Operations", "Value", "No edit: before", "Now"]
    print_table([*header, "First plan, ms", "Ladder, s"], others)


if __name__ == "__main__":
    main()
