"""A plain SimPy model of a job shop under SLACK: the yardstick of simulation.py."""

from __future__ import annotations

import random
from collections.abc import Generator, Sequence

import simpy

from shops import Job

# SimPy's priorities are whole numbers, so this stands for infinity.
NEVER = 10**15


def replicate(jobs: Sequence[Job], dice: random.Random) -> list[float]:
    """Each job's tardiness in one run, on times from 80% to 120% of the expected ones.

    Each step must have one machine.
    """
    env = simpy.Environment()
    routes = [[option for step in job.route for option in step.options.items()] for job in jobs]
    work = [sum(duration for _, duration in route) for route in routes]
    dues = [NEVER if job.due is None else job.due for job in jobs]
    names = {machine for route in routes for machine, _ in route}
    machines = {name: simpy.PriorityResource(env) for name in names}
    tardiness: list[float] = []

    def flow(place: int, job: Job) -> Generator[simpy.Event, object, None]:
        yield env.timeout(job.release)
        remaining = work[place]
        for machine, duration in routes[place]:
            priority = (dues[place] - remaining) * len(jobs) + place
            with machines[machine].request(priority=priority) as turn:
                yield turn
                yield env.timeout(duration * dice.uniform(0.8, 1.2))
            remaining -= duration
        tardiness.append(max(0.0, env.now - dues[place]))

    # A SimPy resource goes to its first requester, so jobs that arrive together ask by slack.
    slacks = [due - total for due, total in zip(dues, work, strict=True)]
    for place in sorted(range(len(jobs)), key=slacks.__getitem__):
        env.process(flow(place, jobs[place]))
    env.run()
    return tardiness
