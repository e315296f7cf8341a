"""How time and memory grow: each command and each kind of input at one size and at ten times it.

    python3 benches/growth.py [WORD...] [--scale 1] [--cpu-limit 30]

A ratio of CPU times near 10 is growth in proportion, and one near 100 is quadratic. Every run is on
one thread, with 2 GB of address space. With WORDs, only the cases that have one in their group or
their name are run.
"""

from __future__ import annotations

import argparse
import contextlib
import tempfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from common import Run, attempt, binary, print_header, print_row, run

MEMORY_KB = 2 * 1024 * 1024
MACHINES = 20
BY_RULE = ["--method", "slack"]

Arguments = list[str]
Lines = Callable[[int], str]


@dataclass(frozen=True)
class Case:
    """`prepare` writes the files for a size into the current folder, and returns the command."""

    group: str
    name: str
    size: int
    prepare: Callable[[int], Arguments]
    status: int = 0


def write(name: str, header: str, rows: Iterable[str]) -> str:
    Path(name).write_text("\n".join([header, *rows, ""]))
    return name


def each(size: int, line: Lines) -> Iterator[str]:
    return map(line, range(size))


def order_book(jobs: int, name: str = "orders.csv", shift: int = 0) -> str:
    """Jobs of five steps, each for one of 50 customers."""
    rows = (
        f"J{job},{step + 1},M{(job + 3 * step) % MACHINES},{1 + (job * 7 + step + shift) % 9},"
        f"{job + 40},C{job % 50}"
        for job in range(jobs)
        for step in range(5)
    )
    return write(name, "job,step,machine,duration,due,customer", rows)


def scenario(jobs: Iterable[str], edits: Iterable[str] = (), fields: str = "") -> str:
    lines = ["jobs: [", *jobs, "], edits: [", *(f'"{edit}",' for edit in edits), "])"]
    return write("shop.ron", f"(version: 2, {fields}", lines)


def job_with_choice(job: int) -> str:
    """Its first step has one machine, and its second can go to the centre Mill or to Lathe."""
    first = f'(machine: "M{job % MACHINES}", duration: 2, family: "F{job}")'
    second = '(options: [("Mill", 3), ("Lathe", 4)])'
    return f'(name: "J{job}", due: {job + 9}, quantity: 10, route: [{first}, {second}]),'


def edited(lines: Lines, size: int) -> Arguments:
    """As many jobs as edits. An edit may be several lines, with semicolons between them."""
    edits = (line for edit in each(size, lines) for line in edit.split("; "))
    centres = 'centres: [(name: "Mill", count: 2)],'
    return ["convert", scenario(each(size + 1, job_with_choice), edits, centres), "-o", "out.ron"]


EDITS: dict[str, Lines] = {
    "due": lambda n: f"firm J{n}; due J{n} {n}",
    "time": lambda n: f"after J{n}.1 1; time J{n}.1 3",
    "option": lambda n: f"option J{n}.1 Lathe 3",
    "setup": lambda n: f"setup J{n}.1 1",
    "family": lambda n: f"family J{n} G{n}",
    "changeover": lambda n: f"changeover M{n % MACHINES} F{n // 400} F{n // MACHINES % 20} 1",
    "wait": lambda n: f"wait J{n}.1 1",
    "needs": lambda n: f"needs J{n + 1}.1 J{n // 2}",
    "needs, in one chain": lambda n: f"needs J{n + 1}.1 J{n}",
    "split": lambda n: f"split J{n} 50%",
    "add": lambda n: f"add N{n} +K{n}:2 Mill|Lathe:3",
    "remove": lambda n: f"remove J{n}",
    "centre": lambda n: f"centre C{n} 2",
    "buffer": lambda n: f"buffer J{n} 1",
    "pin": lambda n: f"pin J{n}.1 {2 * n}",
    "order": lambda n: f"order J{n}.1 J{n + 1}.1",
    "assign": lambda n: f"assign J{n}.2 Mill",
    "forbid": lambda n: f"forbid J{n}.2 Lathe",
    "down": lambda n: f"down M{n % MACHINES} {2 * n} {2 * n + 1}",
    "overtime": lambda n: f"overtime J{n}.1 1",
    "frozen": lambda n: f"frozen J{n}.1 M{n % MACHINES} {n}" if n else "frozen before 9",
    "free": lambda n: f"pin J{n}.1 {2 * n}; after J{n}.2 1; free J{n}.1",
    "finished": lambda n: f"finished J{n}.1 {2 * n} {2 * n + 2}",
    "vary": lambda n: f"vary J{n}.1 uniform",
    "names in lower case": lambda n: f"weight j{n} 2; vary m{n % MACHINES} uniform",
}
TYPED_EDITS: dict[str, Lines] = {
    "short names": lambda n: f"weight {n} 2",
    "add by part": lambda n: f"add R{n} part P{n} quantity 2",
}


def on_orders(command: str, size: int) -> Arguments:
    verb, *flags = command.split()
    return [verb, order_book(size), *flags]


def from_file(name: str, size: int) -> Arguments:
    run("convert", order_book(size), "-o", name)
    return ["convert", name, "-o", "out.csv"]


def on_one_machine(rule: str, size: int) -> Arguments:
    rows = each(size, lambda n: f"J{n},M,{1 + n * 7 % 97},{n * 7919 % (40 * size)},F{n % 9}")
    return ["solve", write("one.csv", "job,machine,duration,due,family", rows), "--method", rule]


def one_job_a_machine(size: int, name: str = "wide.csv", prefix: str = "Machine") -> str:
    rows = each(size, lambda n: f"J{n},{prefix} of the second hall {n},2,9")
    return write(name, "job,machine,duration,due", rows)


def on_many_machines(command: str, size: int) -> Arguments:
    verb, *flags = command.split()
    return [verb, one_job_a_machine(size), *BY_RULE, *flags]


def machines_down(size: int) -> Arguments:
    jobs = each(size, lambda n: f'(name: "J{n}", route: [(machine: "M{n}", duration: 2)]),')
    return ["solve", scenario(jobs, each(size, lambda n: f"down M{n} 1 2")), *BY_RULE]


def pinned_on_one_machine(size: int) -> Arguments:
    jobs = each(size, lambda n: f'(name: "J{n}", route: [(machine: "M", duration: 2)]),')
    return ["solve", scenario(jobs, each(size, lambda n: f"pin J{n}.1 {2 * n}")), *BY_RULE]


def saved_centres(size: int) -> Arguments:
    jobs = each(size, lambda n: f'(name: "J{n}", route: [(machine: "C{n}", duration: 2)]),')
    centres = "".join(each(size, lambda n: f'(name: "C{n}", count: 2),'))
    return ["convert", scenario(jobs, fields=f"centres: [{centres}],"), "-o", "out.ron"]


def frozen_plan(limit: str, size: int) -> Arguments:
    run("solve", order_book(size), *BY_RULE, "-o", "shop.ron")
    run("convert", "shop.ron", "--edit", f"freeze {size}", "-o", "frozen.ron")
    return ["solve", "frozen.ron", *limit.split(), "--change-list", "changes.csv"]


def frozen_replay(size: int) -> Arguments:
    frozen_plan("", size)
    return ["replay", "frozen.ron"]


def by_short_names(line: Lines, size: int) -> Arguments:
    rows = each(size, lambda n: f"WO-{n},M,1,5,P{n}")
    orders = write("orders.csv", "job,machine,duration,quantity,Part No", rows)
    edits = (word for edit in each(size, line) for word in ("--edit", edit))
    return ["convert", orders, *edits, "-o", "out.ron"]


def merge(old: str, new: str) -> Arguments:
    run("convert", old, "-o", "shop.ron")
    return ["convert", "shop.ron", "--merge", new, "-o", "out.ron"]


def merge_times(size: int) -> Arguments:
    return merge(order_book(size), order_book(size, "new.csv", shift=1))


def merge_machines(size: int) -> Arguments:
    return merge(one_job_a_machine(size), one_job_a_machine(size, "new.csv", "Press"))


def merge_centres(before: str, after: str, size: int) -> Arguments:
    def export(name: str, members: str) -> str:
        rows = each(size, lambda n: f"J{n},C{n},2,{members.format(n)}")
        return write(name, "job,machine,duration,members", rows)

    return merge(export("old.csv", before), export("new.csv", after))


def merge_moves(size: int) -> Arguments:
    """Each pair of centres has a spare machine, which goes from one to the other."""

    def export(name: str, holder: int) -> str:
        def members(n: int) -> str:
            return f"A{n}|B{n // 2}" if n % 2 == holder else f"A{n}"

        rows = each(size, lambda n: f"J{n},C{n},2,{members(n)}")
        return write(name, "job,machine,duration,members", rows)

    return merge(export("old.csv", 0), export("new.csv", 1))


def known_lists(size: int) -> Arguments:
    run("solve", order_book(size), *BY_RULE, "-o", "lists.csv")
    return ["replay", "orders.csv", "--lists", "lists.csv"]


def unknown_lists(size: int) -> Arguments:
    lists = write("lists.csv", "job,step", each(size, lambda n: f"K{n},1"))
    return ["replay", order_book(size), "--lists", lists]


def reviewed_on_arrival(size: int) -> Arguments:
    def job(n: int) -> str:
        steps = (f'(machine: "M{(n + step) % 5}", duration: 1)' for step in range(5))
        times = f"release: {2 * n}, known: {2 * n}, due: {2 * n + 20}"
        return f'(name: "J{n}", {times}, route: [{", ".join(steps)}]),'

    return ["replay", scenario(each(size, job)), "--review", "arrival"]


COMMANDS = [
    "solve --iterations 0",
    "solve --method slack --json",
    "solve --method slack --filter customer:C7",
    "load --method slack",
    "load --method slack --rows machine --filter late",
    "replay --method slack --json",
    "risk --method slack --reps 10",
]
FILES = ["csv", "xlsx", "svg", "html", "ron", "txt"]
LISTS = ["lists.csv", "lists.html", "lists.xlsx"]


def cases() -> Iterator[Case]:
    for command in COMMANDS:
        yield Case("Commands, by jobs", command, 2000, partial(on_orders, command))
    for name in ["in.csv", "in.xlsx", "in.ron"]:
        yield Case("Reading, by jobs", name, 2000, partial(from_file, name))
    for name in [*(f"out.{ending}" for ending in FILES), *LISTS]:
        command = f"solve --method slack -o {name}"
        yield Case("Writing, by jobs", name, 2000, partial(on_orders, command))
    for name, lines in EDITS.items():
        yield Case("Edit lines, one a job", name, 2000, partial(edited, lines))
    for limit in ["--time-limit 0.01", "--iterations 0"]:
        yield Case("Constraints", f"a frozen plan, {limit}", 2000, partial(frozen_plan, limit))
    yield Case("Constraints", "a frozen plan, replayed", 2000, frozen_replay)
    for name, lines in TYPED_EDITS.items():
        yield Case("Typed edits", name, 500, partial(by_short_names, lines))
    yield Case("Constraints", "pins on one machine", 2000, pinned_on_one_machine)
    for rule in ["slack", "cr", "atc", "atcs"]:
        yield Case("One machine's queue", rule, 2000, partial(on_one_machine, rule))
    for command in ["solve", "load", "solve -o out.html", *(f"solve -o {it}" for it in LISTS)]:
        yield Case("Machines", command, 500, partial(on_many_machines, command))
    yield Case("Machines", "each with downtime", 2000, machines_down)
    yield Case("Machines", "saved centres", 2000, saved_centres)
    yield Case("Merging", "new times", 2000, merge_times)
    yield Case("Merging", "new machines", 2000, merge_machines)
    yield Case("Merging", "centres grow", 1000, partial(merge_centres, "A{0}", "A{0}|B{0}"))
    yield Case("Merging", "centres shrink", 1000, partial(merge_centres, "A{0}|B{0}", "A{0}"))
    yield Case("Merging", "machines change centres", 1000, merge_moves)
    yield Case("Priority lists", "as written", 2000, known_lists)
    yield Case("Priority lists", "unknown names", 2000, unknown_lists, status=1)
    yield Case("Reviews", "one for each job", 200, reviewed_on_arrival)


def measure(case: Case, size: int, cpu_limit: int) -> Run:
    capped = f'ulimit -v {MEMORY_KB}; ulimit -t {cpu_limit}; RAYON_NUM_THREADS=1 exec "$0" "$@"'
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        return attempt("-c", capped, binary(), *case.prepare(size), program=Path("/bin/sh"))


def row(case: Case, scale: float, cpu_limit: int) -> list[object]:
    size = round(case.size * scale)
    small = measure(case, size, cpu_limit)
    large = measure(case, 10 * size, cpu_limit)
    ratio: object = round(large.cpu_seconds / small.cpu_seconds)
    if large.status != case.status:
        ratio = f"status {large.status} {large.stderr.strip()[-100:]}"
    return [case.group, case.name, 10 * size, large.cpu_seconds, ratio, round(large.megabytes)]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("words", nargs="*", metavar="WORD")
    parser.add_argument("--scale", type=float, default=1, help="multiplies every size")
    parser.add_argument("--cpu-limit", type=int, default=30, help="in seconds, for each run")
    args = parser.parse_args()
    widths = [21, 48, 11, 7, 5, 4]
    print_header(["Group", "Case", "Larger size", "CPU s", "Ratio", "MB"], widths)
    for case in cases():
        if not args.words or any(word in f"{case.group} {case.name}" for word in args.words):
            print_row(row(case, args.scale, args.cpu_limit), widths)


if __name__ == "__main__":
    main()
