"""Readers of benchmark shops that share nothing with isp's own."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from graphlib import TopologicalSorter
from itertools import pairwise
from pathlib import Path

from common import read_rows
from shops import ALL_MACHINES, NO_FAMILY, Instance, Job, Operation, Rules, Step, usual_due

Row = dict[str, str]


def instance_paths(folder: Path) -> list[Path]:
    """A folder's shops, without its notes and its tables of changeovers and reference values."""
    files = {path for path in folder.iterdir() if path.is_file()}
    others = {folder / name for name in ["README.md", "reference.csv", "optima.csv"]}
    others.update(_rules_path(path) for path in files)
    return sorted(files - others)


def read_instance(path: Path) -> Instance:
    """Reads a plain table (.csv), or the standard, the flexible or the assembly format.

    The changeovers of `NAME.csv` are in `NAME-changeovers.csv`, if that exists.
    """
    if path.suffix == ".csv":
        return Instance(path.stem, _table_jobs(path), _rules(_rules_path(path)))
    lines = [line.split() for line in path.read_text().splitlines()]
    header, *rows = [line for line in lines if line and not line[0].startswith("#")]
    if len(header) == 2:
        return Instance(path.stem, _usual_jobs([_standard_route(row) for row in rows]))
    # Both other headers have three numbers, but only an assembly has lines for arcs.
    if len(rows) == int(header[0]):
        return Instance(path.stem, _usual_jobs([_flexible_route(row) for row in rows]))
    arc_count = int(header[1])
    arcs = [(int(row[0]), int(row[1])) for row in rows[:arc_count]]
    steps = [_flexible_step(iter(row)) for row in rows[arc_count:]]
    return _assembly(path.stem, steps, arcs)


def _rules_path(shop: Path) -> Path:
    return shop.with_name(f"{shop.stem}-changeovers.csv")


def _rules(path: Path) -> Rules:
    rows = read_rows(path) if path.exists() else []
    return {
        (row.get("machine") or ALL_MACHINES, row["from"], row["to"]): int(row["time"])
        for row in rows
    }


def _table_jobs(path: Path) -> list[Job]:
    jobs: dict[str, list[Row]] = defaultdict(list)
    for row in read_rows(path):
        jobs[row["job"]].append(row)
    return [_table_job(rows) for rows in jobs.values()]


def _table_job(rows: list[Row]) -> Job:
    steps: dict[int, list[Row]] = defaultdict(list)
    for place, row in enumerate(rows):
        steps[int(row.get("step", place))].append(row)
    route = [_table_step(steps[number]) for number in sorted(steps)]
    first = rows[0]
    release = int(first.get("release", 0))
    weight = int(first.get("weight", 1))
    due = int(first["due"]) if first.get("due") else None
    return Job(first["job"], route, release, due, weight)


def _table_step(rows: list[Row]) -> Step:
    options = {row["machine"]: int(row["duration"]) for row in rows}
    family = rows[0].get("family") or NO_FAMILY
    setup = int(rows[0].get("setup") or 0)
    return Step(options, family, setup)


def _standard_route(row: list[str]) -> list[Step]:
    """Pairs of a machine and a duration. Some files end each line with `-1 -1`."""
    pairs = zip(row[::2], row[1::2], strict=True)
    return [Step({machine: int(duration)}) for machine, duration in pairs if machine != "-1"]


def _flexible_route(row: list[str]) -> list[Step]:
    """A count of steps, and then the steps."""
    words = iter(row)
    count = int(next(words))
    return [_flexible_step(words) for _ in range(count)]


def _flexible_step(words: Iterator[str]) -> Step:
    """A count of options, and then a machine and a duration for each."""
    count = int(next(words))
    options = {}
    for _ in range(count):
        machine = next(words)
        options[machine] = int(next(words))
    return Step(options)


def _assembly(name: str, steps: list[Step], arcs: list[tuple[int, int]]) -> Instance:
    """The graph's chains become jobs, and the arcs that they leave out join those jobs."""
    jobs = []
    operations: dict[int, Operation] = {}
    routed: set[tuple[int, int]] = set()
    for place, chain in enumerate(_chains(len(steps), arcs), 1):
        job = Job(str(place), [steps[node] for node in chain], 0, None, 1)
        jobs.append(job)
        operations.update((node, (job.name, number)) for number, node in enumerate(chain, 1))
        routed.update(pairwise(chain))
    across = [arc for arc in arcs if arc not in routed]
    return Instance(name, jobs, arcs=[(operations[a], operations[b]) for a, b in across])


def _chains(nodes: int, arcs: list[tuple[int, int]]) -> list[list[int]]:
    """Paths that hold each node once. A node extends one that ends just before it, if any does."""
    predecessors: dict[int, list[int]] = {node: [] for node in range(nodes)}
    for before, after in arcs:
        predecessors[after].append(before)
    by_last: dict[int, list[int]] = {}
    for node in TopologicalSorter(predecessors).static_order():
        open_ends = [before for before in predecessors[node] if before in by_last]
        chain = by_last.pop(open_ends[0]) if open_ends else []
        by_last[node] = [*chain, node]
    return sorted(by_last.values())


def _usual_jobs(routes: list[list[Step]]) -> list[Job]:
    """Weights follow Singer and Pinedo: 4 for the first fifth, 1 for the last, and 2 between."""
    fifth = round(len(routes) / 5)
    jobs = []
    for place, route in enumerate(routes):
        weight = 4 if place < fifth else 2 if place < len(routes) - fifth else 1
        jobs.append(Job(str(place + 1), route, 0, usual_due(route), weight))
    return jobs
