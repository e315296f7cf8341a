"""The usual interval model of a job shop, solved by OR-Tools CP-SAT, to compare with.

A step with a choice of machines has an optional interval on each. A machine with changeovers
has a circuit through the steps that it does.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from itertools import permutations

from ortools.sat.python import cp_model

from check import check_plan
from common import Answer, Json
from shops import NO_FAMILY, Instance, Operation, Step


@dataclass(frozen=True)
class Visit:
    """A step on one of its machines."""

    operation: Operation
    step: Step
    start: cp_model.IntVar
    length: int
    chosen: cp_model.IntVar | None
    """None where the step has no other machine."""
    interval: cp_model.IntervalVar


class ShopModel:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.model = cp_model.CpModel()
        self.horizon = _horizon(instance)
        self.visits: dict[str, list[Visit]] = defaultdict(list)
        self.completions: list[cp_model.LinearExprT] = []
        self.tardiness: list[cp_model.LinearExprT] = []
        starts: dict[Operation, cp_model.IntVar] = {}
        ends: dict[Operation, cp_model.LinearExprT] = {}
        for job in instance.jobs:
            ready: cp_model.LinearExprT = job.release
            for number, step in enumerate(job.route, 1):
                start = self._new_time()
                self.model.add(start >= ready)
                ready = self._add_step((job.name, number), step, start)
                starts[job.name, number] = start
                ends[job.name, number] = ready
            late = self._new_time()
            if job.due is not None:
                self.model.add(late >= ready - job.due)
            self.completions.append(ready)
            self.tardiness.append(late)
        for before, after in instance.arcs:
            self.model.add(starts[after] >= ends[before])
        for machine, visits in self.visits.items():
            # Beside a circuit this is redundant, but it propagates far better.
            self.model.add_no_overlap(visit.interval for visit in visits)
            if any(visit.step.family != NO_FAMILY for visit in visits):
                self._add_circuit(machine, visits)

    def _new_time(self) -> cp_model.IntVar:
        return self.model.new_int_var(0, self.horizon, "")

    def _add_step(
        self, operation: Operation, step: Step, start: cp_model.IntVar
    ) -> cp_model.LinearExprT:
        """Returns its end."""
        if len(step.options) > 1:
            return self._add_choice(operation, step, start)
        [machine] = step.options
        length = step.length(machine)
        interval = self.model.new_fixed_size_interval_var(start, length, "")
        self.visits[machine].append(Visit(operation, step, start, length, None, interval))
        return start + length

    def _add_choice(
        self, operation: Operation, step: Step, start: cp_model.IntVar
    ) -> cp_model.LinearExprT:
        """Returns its end, which the shortest option bounds before any is chosen."""
        lengths = {machine: step.length(machine) for machine in step.options}
        sizes = cp_model.Domain.from_values(list(lengths.values()))
        size = self.model.new_int_var_from_domain(sizes, "")
        end = self._new_time()
        self.model.new_interval_var(start, size, end, "")
        choices = []
        for machine, length in lengths.items():
            chosen = self.model.new_bool_var("")
            self.model.add(size == length).only_enforce_if(chosen)
            interval = self.model.new_optional_fixed_size_interval_var(start, length, chosen, "")
            self.visits[machine].append(Visit(operation, step, start, length, chosen, interval))
            choices.append(chosen)
        self.model.add_exactly_one(choices)
        return end

    def _add_circuit(self, machine: str, visits: list[Visit]) -> None:
        """Node 0 is the machine before its first step and after its last."""
        arcs: list[tuple[int, int, cp_model.LiteralT]] = []

        def new_arc(tail: int, head: int) -> cp_model.IntVar:
            is_taken = self.model.new_bool_var("")
            arcs.append((tail, head, is_taken))
            return is_taken

        nodes = list(enumerate(visits, 1))
        for node, visit in nodes:
            first = self.instance.changeover(machine, NO_FAMILY, visit.step)
            self.model.add(visit.start >= first).only_enforce_if(new_arc(0, node))
            new_arc(node, 0)
            if visit.chosen is not None:
                arcs.append((node, node, ~visit.chosen))
        if all(visit.chosen is not None for visit in visits):
            # The machine may stay unused. Its steps must then not form a circuit of their own.
            is_unused = new_arc(0, 0)
            unchosen = [~visit.chosen for visit in visits if visit.chosen is not None]
            self.model.add_bool_and(unchosen).only_enforce_if(is_unused)
        for (tail, before), (head, after) in permutations(nodes, 2):
            if _is_earlier_in_route(after.operation, before.operation):
                continue
            changeover = self.instance.changeover(machine, before.step.family, after.step)
            ready = before.start + before.length + changeover
            self.model.add(after.start >= ready).only_enforce_if(new_arc(tail, head))
        self.model.add_circuit(arcs)

    def minimise(self, objective: str) -> None:
        if objective == "weighted-tardiness":
            weights = [job.weight for job in self.instance.jobs]
            self.model.minimize(cp_model.LinearExpr.weighted_sum(self.tardiness, weights))
            return
        terms = {"makespan": self.completions, "max-tardiness": self.tardiness}[objective]
        worst = self._new_time()
        self.model.add_max_equality(worst, terms)
        self.model.minimize(worst)

    def operations(self, solver: cp_model.CpSolver) -> list[Json]:
        """The solver's plan, as isp would print it."""
        plan = []
        for machine, visits in self.visits.items():
            for visit in visits:
                if visit.chosen is None or solver.boolean_value(visit.chosen):
                    job, step = visit.operation
                    start = solver.value(visit.start)
                    times = {"start": start, "end": start + visit.length}
                    plan.append({"job": job, "step": step, "machine": machine, **times})
        return plan


def _is_earlier_in_route(one: Operation, other: Operation) -> bool:
    job, step = one
    other_job, other_step = other
    return job == other_job and step < other_step


def _horizon(instance: Instance) -> int:
    """Long enough to do one step at a time, each at its slowest and after the worst changeover."""
    worst = max(instance.changeovers.values(), default=0)
    work = sum(worst + step.setup + max(step.options.values()) for _, step in instance.steps())
    return work + max(job.release for job in instance.jobs)


def solve(instance: Instance, objective: str, seconds: float, workers: int) -> Answer:
    """The checked value of the best plan that CP-SAT finds in the time, and its bound."""
    shop = ShopModel(instance)
    shop.minimise(objective)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = workers
    status = solver.solve(shop.model)
    if status == cp_model.UNKNOWN:
        return Answer(None, solver.best_objective_bound, False, solver.wall_time)
    # These shops always have a plan, so a faulty model must not pass for a slow solver.
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        raise SystemExit(f"{instance.name}: CP-SAT answers {solver.status_name(status)}")
    value = check_plan(instance, shop.operations(solver))[objective]
    return Answer(value, solver.best_objective_bound, status == cp_model.OPTIMAL, solver.wall_time)
