"""A check of plans that shares nothing with isp's own. A fault ends the benchmark."""

from __future__ import annotations

import sys
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from common import TOLERANCE, Json
from shops import NO_FAMILY, Instance, Operation, Step


@dataclass(frozen=True)
class Slot:
    """Where and when a plan does a step."""

    name: str
    step: Step
    machine: str
    start: float
    end: float


Plan = dict[Operation, Slot]


def check_plan(instance: Instance, operations: Iterable[Json]) -> dict[str, float]:
    """Checks the `operations` of an answer against the shop, and returns the five measures."""
    plan = _plan(instance, list(operations))
    _check_steps(instance, plan)
    _check_precedence(instance, plan)
    _check_machines(instance, plan)
    return _measures(instance, plan)


def checked_value(instance: Instance, answer: Json) -> float:
    """The value of an `isp solve` answer, once its plan is found to be valid and to have it."""
    value = check_plan(instance, answer["operations"])[answer["objective"]]
    require(abs(value - answer["value"]) < TOLERANCE, instance, "the stated value is wrong")
    require(answer["bound"] <= value + TOLERANCE, instance, "the bound is above the value")
    return value


def require(holds: bool, instance: Instance, fault: str) -> None:
    if not holds:
        sys.exit(f"{instance.name}: {fault}")


def _plan(instance: Instance, operations: list[Json]) -> Plan:
    require(len(operations) == instance.operations, instance, "operations are missing or extra")
    stated = {(entry["job"], entry["step"]): entry for entry in operations}
    plan = {}
    for (job, number), step in instance.steps():
        name = f"{job}.{number}"
        require((job, number) in stated, instance, f"{name} is missing")
        entry = stated[job, number]
        plan[job, number] = Slot(name, step, entry["machine"], entry["start"], entry["end"])
    return plan


def _check_steps(instance: Instance, plan: Plan) -> None:
    for slot in plan.values():
        require(slot.machine in slot.step.options, instance, f"{slot.name} is on a wrong machine")
        error = slot.end - slot.start - slot.step.length(slot.machine)
        require(abs(error) < TOLERANCE, instance, f"{slot.name} has a wrong length")


def _check_precedence(instance: Instance, plan: Plan) -> None:
    for job in instance.jobs:
        ready: float = job.release
        for number in range(1, len(job.route) + 1):
            slot = plan[job.name, number]
            require(slot.start >= ready - TOLERANCE, instance, f"{slot.name} starts too soon")
            ready = slot.end
    for before, after in instance.arcs:
        first, second = plan[before], plan[after]
        fault = f"{second.name} starts before {first.name} ends"
        require(second.start >= first.end - TOLERANCE, instance, fault)


def _check_machines(instance: Instance, plan: Plan) -> None:
    machines: dict[str, list[Slot]] = defaultdict(list)
    for slot in plan.values():
        machines[slot.machine].append(slot)
    for machine, slots in machines.items():
        free = 0.0
        mounted = NO_FAMILY
        for slot in sorted(slots, key=lambda slot: (slot.start, slot.end)):
            gap = slot.start - free
            require(gap >= -TOLERANCE, instance, f"machine {machine} does two things at once")
            changeover = instance.changeover(machine, mounted, slot.step)
            fault = f"{slot.name} has no room for its changeover"
            require(gap >= changeover - TOLERANCE, instance, fault)
            free = slot.end
            mounted = slot.step.family


def _measures(instance: Instance, plan: Plan) -> dict[str, float]:
    completions = [(plan[job.name, len(job.route)].end, job) for job in instance.jobs]
    late = [(max(0, done - job.due), job) for done, job in completions if job.due is not None]
    return {
        "max-tardiness": max((tardiness for tardiness, _ in late), default=0),
        "total-tardiness": sum(tardiness for tardiness, _ in late),
        "weighted-tardiness": sum(tardiness * job.weight for tardiness, job in late),
        "tardy-jobs": sum(tardiness > 0 for tardiness, _ in late),
        "makespan": max(done for done, _ in completions),
    }
