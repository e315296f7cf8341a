"""Readers of benchmark shops that share nothing with isp's own."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from common import read_rows
from shops import Instance, Job, Step, usual_due

Row = dict[str, str]


def instance_paths(folder: Path) -> list[Path]:
    """A folder's shops, without its notes and tables of reference values."""
    others = {"README.md", "reference.csv", "optima.csv"}
    return sorted(path for path in folder.iterdir() if path.is_file() and path.name not in others)


def read_instance(path: Path) -> Instance:
    """Reads a plain table (.csv), or the standard or the flexible job-shop format."""
    if path.suffix == ".csv":
        return Instance(path.stem, _table_jobs(path))
    lines = [line.split() for line in path.read_text().splitlines()]
    header, *rows = [line for line in lines if line and not line[0].startswith("#")]
    read_route = _standard_route if len(header) == 2 else _flexible_route
    return Instance(path.stem, _usual_jobs([read_route(row) for row in rows]))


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
    return Job(first["job"], route, release, int(first["due"]), weight)


def _table_step(rows: list[Row]) -> Step:
    return Step({row["machine"]: int(row["duration"]) for row in rows})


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


def _usual_jobs(routes: list[list[Step]]) -> list[Job]:
    """Weights follow Singer and Pinedo: 4 for the first fifth, 1 for the last, and 2 between."""
    fifth = round(len(routes) / 5)
    jobs = []
    for place, route in enumerate(routes):
        weight = 4 if place < fifth else 2 if place < len(routes) - fifth else 1
        jobs.append(Job(str(place + 1), route, 0, usual_due(route), weight))
    return jobs
