"""The usual interval model of a job shop, solved by OR-Tools CP-SAT, to compare with."""

from __future__ import annotations

from collections import defaultdict

from ortools.sat.python import cp_model

from common import Instance, check_plan


def solve(instance: Instance, objective: str, seconds: float, workers: int) -> float | None:
    """The checked value of the best plan that CP-SAT finds in the time, if it finds one."""
    model = cp_model.CpModel()
    work = sum(duration for job in instance.jobs for _, duration in job.route)
    horizon = work + max(job.release for job in instance.jobs)
    machines: dict[str, list[cp_model.IntervalVar]] = defaultdict(list)
    steps = []
    ends: list[cp_model.LinearExprT] = []
    tardiness: list[cp_model.LinearExprT] = []
    for job in instance.jobs:
        ready: cp_model.LinearExprT = job.release
        for step, (machine, duration) in enumerate(job.route, 1):
            start = model.new_int_var(0, horizon, "")
            model.add(start >= ready)
            machines[machine].append(model.new_fixed_size_interval_var(start, duration, ""))
            steps.append((job.name, step, machine, start, duration))
            ready = start + duration
        late = model.new_int_var(0, horizon, "")
        model.add(late >= ready - job.due)
        ends.append(ready)
        tardiness.append(late)
    for intervals in machines.values():
        model.add_no_overlap(intervals)

    if objective == "weighted-tardiness":
        weights = [job.weight for job in instance.jobs]
        model.minimize(cp_model.LinearExpr.weighted_sum(tardiness, weights))
    else:
        worst = model.new_int_var(0, horizon, "")
        model.add_max_equality(worst, {"makespan": ends, "max-tardiness": tardiness}[objective])
        model.minimize(worst)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = workers
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    operations = [
        {"job": job, "step": step, "machine": machine, "start": at, "end": at + duration}
        for job, step, machine, start, duration in steps
        for at in [solver.value(start)]
    ]
    return check_plan(instance, operations)[objective]
