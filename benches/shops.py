"""A shop with whole times, held without isp's help, and how it is handed to isp."""

from __future__ import annotations

import csv
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

Operation = tuple[str, int]
"""A job's name and a step, counted from 1."""

Rules = dict[tuple[str, str, str], int]
"""Changeover times by machine, FROM and TO."""

ALL_MACHINES = "all"
ANY_FAMILY = "*"
NO_FAMILY = "none"


@dataclass(frozen=True)
class Step:
    options: dict[str, int]
    """The duration on each machine that can do it."""
    family: str = NO_FAMILY
    setup: int = 0

    def length(self, machine: str) -> int:
        """From its start to its end. Only a step without a family has its setup inside."""
        inside = self.setup if self.family == NO_FAMILY else 0
        return inside + self.options[machine]


@dataclass(frozen=True)
class Job:
    name: str
    route: list[Step]
    release: int
    due: int | None
    weight: int


@dataclass(frozen=True)
class Instance:
    name: str
    jobs: list[Job]
    changeovers: Rules = field(default_factory=dict)
    arcs: list[tuple[Operation, Operation]] = field(default_factory=list)
    """Beyond the routes: the first must end before the second starts."""

    @property
    def operations(self) -> int:
        return sum(len(job.route) for job in self.jobs)

    @property
    def has_choice(self) -> bool:
        return any(len(step.options) > 1 for _, step in self.steps())

    @property
    def has_setups(self) -> bool:
        return any(step.setup for _, step in self.steps())

    @property
    def has_families(self) -> bool:
        return any(step.family != NO_FAMILY for _, step in self.steps())

    @property
    def has_due_dates(self) -> bool:
        return any(job.due is not None for job in self.jobs)

    def steps(self) -> Iterator[tuple[Operation, Step]]:
        for job in self.jobs:
            for number, step in enumerate(job.route, 1):
                yield (job.name, number), step

    def changeover(self, machine: str, mounted: str, step: Step) -> int:
        """What the machine needs before the step, if its previous step had the family `mounted`."""
        if step.family == NO_FAMILY:
            return 0
        is_same = mounted == step.family
        pairs = [(mounted, step.family)]
        if not is_same:
            pairs += [(ANY_FAMILY, step.family), (mounted, ANY_FAMILY), (ANY_FAMILY, ANY_FAMILY)]
        for scope in (machine, ALL_MACHINES):
            for before, after in pairs:
                if (scope, before, after) in self.changeovers:
                    return self.changeovers[scope, before, after]
        return 0 if is_same else step.setup

    def write(self, folder: Path) -> list[object]:
        """Writes the shop's files, and returns the arguments with which isp reads them."""
        arguments: list[object] = [self._write_table(folder / "shop.csv")]
        if self.changeovers:
            arguments += ["--changeovers", _write_rules(self.changeovers, folder / "rules.csv")]
        for (needed_job, needed_step), (job, step) in self.arcs:
            arguments += ["--edit", f"needs {job}.{step} {needed_job}.{needed_step}"]
        return arguments

    def _write_table(self, path: Path) -> Path:
        """The plain table, so that isp meets exactly these due dates and weights."""
        is_used = {
            "job": True,
            "step": self.has_choice,
            "machine": True,
            "duration": True,
            "release": True,
            "due": self.has_due_dates,
            "weight": True,
            "family": self.has_families,
            "setup": self.has_setups,
        }
        columns = [column for column in is_used if is_used[column]]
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
                "family": "" if step.family == NO_FAMILY else step.family,
                "setup": step.setup,
            }


def _write_rules(rules: Rules, path: Path) -> Path:
    columns = ["from", "to", "time"]
    if any(machine != ALL_MACHINES for machine, _, _ in rules):
        columns.append("machine")
    with path.open("w", newline="") as file:
        table = csv.DictWriter(file, columns, extrasaction="ignore")
        table.writeheader()
        for (machine, before, after), time in rules.items():
            table.writerow({"from": before, "to": after, "time": time, "machine": machine})
    return path


def usual_due(route: list[Step]) -> int:
    """Singer and Pinedo's 1.3 times the work, with each step at its shortest."""
    work = sum(min(step.options.values()) for step in route)
    return work * 13 // 10
