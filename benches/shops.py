"""A shop with whole times, held without isp's help, and how it is handed to isp."""

from __future__ import annotations

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

Operation = tuple[str, int]
"""A job's name and a step, counted from 1."""


@dataclass(frozen=True)
class Step:
    options: dict[str, int]
    """The duration on each machine that can do it."""


@dataclass(frozen=True)
class Job:
    name: str
    route: list[Step]
    release: int
    due: int
    weight: int


@dataclass(frozen=True)
class Instance:
    name: str
    jobs: list[Job]

    @property
    def operations(self) -> int:
        return sum(len(job.route) for job in self.jobs)

    @property
    def has_choice(self) -> bool:
        return any(len(step.options) > 1 for _, step in self.steps())

    def steps(self) -> Iterator[tuple[Operation, Step]]:
        for job in self.jobs:
            for number, step in enumerate(job.route, 1):
                yield (job.name, number), step

    def write_csv(self, path: Path) -> Path:
        """Writes the plain table, so that isp meets exactly these due dates and weights."""
        columns = ["job", "machine", "duration", "release", "due", "weight"]
        if self.has_choice:
            columns.insert(1, "step")
        with path.open("w", newline="") as file:
            table = csv.DictWriter(file, columns, extrasaction="ignore")
            table.writeheader()
            for job in self.jobs:
                table.writerows(_rows(job))
        return path


def _rows(job: Job) -> Iterator[dict[str, object]]:
    for number, step in enumerate(job.route, 1):
        for machine, duration in step.options.items():
            yield {
                "job": job.name,
                "step": number,
                "machine": machine,
                "duration": duration,
                "release": job.release,
                "due": job.due,
                "weight": job.weight,
            }


def usual_due(route: list[Step]) -> int:
    """Singer and Pinedo's 1.3 times the work, with each step at its shortest."""
    work = sum(min(step.options.values()) for step in route)
    return work * 13 // 10
