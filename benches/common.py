"""What the benchmarks share: the binary, instances, an independent plan check, and tables."""

from __future__ import annotations

import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
DUE_FACTOR = "1.3"
TOLERANCE = 1e-6

Json = dict[str, Any]


def binary() -> Path:
    """The program named by $ISP, or else this checkout's release build."""
    path = Path(os.environ.get("ISP", ROOT / "target" / "release" / "isp"))
    if not path.is_file():
        sys.exit(f"{path} does not exist; run `cargo build --release` first")
    return path


@dataclass(frozen=True)
class Run:
    """One finished command. `seconds` is wall-clock time for the whole process.

    `megabytes` is its peak memory, which Linux never reports as less than this script's own.
    """

    stdout: str
    seconds: float
    megabytes: float

    @property
    def json(self) -> Json:
        answer: Json = json.loads(self.stdout)
        return answer


def run(*arguments: object) -> Run:
    """Runs isp, and ends the benchmark if it fails."""
    command = [str(binary()), *map(str, arguments)]
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as errors:
        began = time.perf_counter()
        process = subprocess.Popen(command, stdout=out, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        process.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        errors.seek(0)
        if process.returncode != 0:
            sys.exit(f"{' '.join(command)} failed: {errors.read().strip()}")
        peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return Run(out.read(), seconds, peak_bytes / 1e6)


def run_json(*arguments: object) -> Json:
    """Runs isp with `--json` and returns its answer."""
    return run(*arguments, "--json").json


@dataclass(frozen=True)
class Job:
    name: str
    route: list[tuple[str, int]]
    """Each step's machine and duration."""
    release: int
    due: int
    weight: int


@dataclass(frozen=True)
class Instance:
    """A shop with whole times, read without isp's help."""

    name: str
    jobs: list[Job]

    @property
    def operations(self) -> int:
        return sum(len(job.route) for job in self.jobs)

    def write_csv(self, path: Path) -> Path:
        """Writes the plain table, so that isp meets exactly these due dates and weights."""
        with path.open("w", newline="") as file:
            table = csv.writer(file)
            table.writerow(["job", "machine", "duration", "release", "due", "weight"])
            for job in self.jobs:
                table.writerows(
                    [job.name, machine, duration, job.release, job.due, job.weight]
                    for machine, duration in job.route
                )
        return path


def read_instance(path: Path) -> Instance:
    """Reads a plain table (.csv) or the standard job-shop format."""
    jobs = _table_jobs(path) if path.suffix == ".csv" else _standard_jobs(path)
    return Instance(path.stem, jobs)


def _table_jobs(path: Path) -> list[Job]:
    jobs: dict[str, Job] = {}
    for row in read_rows(path):
        release, weight = int(row.get("release", 0)), int(row.get("weight", 1))
        job = jobs.setdefault(row["job"], Job(row["job"], [], release, int(row["due"]), weight))
        job.route.append((row["machine"], int(row["duration"])))
    return list(jobs.values())


def _standard_jobs(path: Path) -> list[Job]:
    """Due dates and weights follow Singer and Pinedo: 1.3 times the work; 4, 2 and 1."""
    lines = [line.split() for line in path.read_text().splitlines()]
    _, *rows = [line for line in lines if line and not line[0].startswith("#")]
    fifth = round(len(rows) / 5)
    jobs = []
    for place, row in enumerate(rows):
        route = [(m, int(d)) for m, d in zip(row[::2], row[1::2], strict=True) if m != "-1"]
        due = sum(duration for _, duration in route) * 13 // 10
        weight = 4 if place < fifth else 2 if place < len(rows) - fifth else 1
        jobs.append(Job(str(place + 1), route, 0, due, weight))
    return jobs


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def instance_paths(folder: Path) -> list[Path]:
    """A folder's shops, without its notes and tables of reference values."""
    others = {"README.md", "reference.csv", "optima.csv"}
    return sorted(path for path in folder.iterdir() if path.is_file() and path.name not in others)


def check_plan(instance: Instance, operations: Iterable[Json]) -> dict[str, float]:
    """Checks the `operations` of an answer against the shop, and returns the five measures."""
    slots = {(slot["job"], slot["step"]): slot for slot in operations}
    _require(len(slots) == instance.operations, instance, "operations are missing or extra")
    machines: dict[str, list[tuple[float, float]]] = defaultdict(list)
    completions = []
    for job in instance.jobs:
        ready: float = job.release
        for step, (machine, duration) in enumerate(job.route, 1):
            slot, name = slots[job.name, step], f"{job.name}.{step}"
            start, end = slot["start"], slot["end"]
            _require(slot["machine"] == machine, instance, f"{name} is on the wrong machine")
            _require(start >= ready - TOLERANCE, instance, f"{name} starts too soon")
            _require(
                abs(end - start - duration) < TOLERANCE, instance, f"{name} has a wrong length"
            )
            machines[machine].append((start, end))
            ready = end
        completions.append(ready)
    for machine, spans in machines.items():
        apart = all(first[1] <= second[0] + TOLERANCE for first, second in pairwise(sorted(spans)))
        _require(apart, instance, f"machine {machine} does two things at once")
    late = [
        (max(0, done - job.due), job) for done, job in zip(completions, instance.jobs, strict=True)
    ]
    return {
        "max-tardiness": max(tardiness for tardiness, _ in late),
        "total-tardiness": sum(tardiness for tardiness, _ in late),
        "weighted-tardiness": sum(tardiness * job.weight for tardiness, job in late),
        "tardy-jobs": sum(tardiness > 0 for tardiness, _ in late),
        "makespan": max(completions),
    }


def checked_value(instance: Instance, answer: Json) -> float:
    """The value of an `isp solve` answer, once its plan is found to be valid and to have it."""
    value = check_plan(instance, answer["operations"])[answer["objective"]]
    _require(abs(value - answer["value"]) < TOLERANCE, instance, "the stated value is wrong")
    _require(answer["bound"] <= value + TOLERANCE, instance, "the bound is above the value")
    return value


def _require(holds: bool, instance: Instance, fault: str) -> None:
    if not holds:
        sys.exit(f"{instance.name}: {fault}")


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints a Markdown table with aligned columns."""
    cells = [list(header), *([_cell(value) for value in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    for row in cells:
        padded = (cell.ljust(width) for cell, width in zip(row, widths, strict=True))
        print(f"| {' | '.join(padded)} |")
    print(flush=True)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if abs(value) >= 1000 else f"{value:.3g}"
    return "" if value is None else str(value)
