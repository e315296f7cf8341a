"""Measures the simulator, beside a plain SimPy model of the same shops.

    python3 benches/simulation.py [INSTANCE ...]

The paper's example is always measured. Each figure is for a whole process, and the best of three.
"""

from __future__ import annotations

import argparse
import random
import statistics
import tempfile
import time
from pathlib import Path

from common import Run, print_table, run
from formats import read_instance
from shops import Instance
from simulation_simpy import replicate

OPERATIONS = 3_000_000
SIMPY_SECONDS = 1.5
FIGURE_1 = ("paper", "--plan", "figure-1")


def best_of_three(*arguments: object) -> Run:
    return min((run(*arguments, "--json") for _ in range(3)), key=lambda made: made.seconds)


def simpy_run(instance: Instance) -> tuple[float, str]:
    """Operations a second, and the mean maximum tardiness with its 95% interval."""
    dice, maxima = random.Random(0), list[float]()
    began = time.perf_counter()
    while len(maxima) < 2 or time.perf_counter() - began < SIMPY_SECONDS:
        maxima.append(max(replicate(instance.jobs, dice)))
    rate = len(maxima) * instance.operations / (time.perf_counter() - began)
    half_width = 1.96 * statistics.stdev(maxima) / len(maxima) ** 0.5
    return rate, f"{statistics.mean(maxima):.2f} ±{half_width:.2f}"


def against_simpy(instance: Instance, folder: Path) -> list[object]:
    if instance.has_choice or instance.has_setups or instance.has_families or instance.arcs:
        raise SystemExit(f"{instance.name}: the SimPy model has only the paper's kind of shop")
    reps = max(20, OPERATIONS // instance.operations)
    shop = instance.write(folder)
    study = ("risk", *shop, "--procedure", "slack", "--times", "uniform", "--reps", reps)
    one, two = (best_of_three(*study, "--threads", threads) for threads in (1, 2))
    if one.stdout != two.stdout:
        raise SystemExit(f"{instance.name}: the thread count changed the answer")
    rate = reps * instance.operations / one.seconds
    most = one.json["contenders"][0]["measures"]["max-tardiness"]
    simpy_rate, simpy_most = simpy_run(instance)
    return [
        instance.name,
        instance.operations,
        rate / 1e6,
        one.seconds / two.seconds,
        simpy_rate / 1e6,
        rate / simpy_rate,
        f"{most['mean']:.2f} ±{most['ci95']:.2f}",
        simpy_most,
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="*", type=Path, help="more shops to measure")
    paths: list[Path] = parser.parse_args().instances

    with tempfile.TemporaryDirectory() as folder:
        paper = Path(folder, "paper.csv")
        run("convert", "paper", "-o", paper)
        instances = [read_instance(path) for path in [paper, *paths]]
        rows = [against_simpy(instance, Path(folder)) for instance in instances]
    speeds = ["Million ops/s", "Gain on two threads", "SimPy million ops/s", "Times SimPy"]
    print_table(["Shop, SLACK", "Operations", *speeds, "Max tardiness", "In SimPy"], rows)

    commands: list[tuple[object, ...]] = [
        ("experiment",),
        ("experiment", *FIGURE_1, "--reps", 5000),
        ("risk", "paper", "--procedure", "ip2", "--reps", 10_000),
        ("risk", *FIGURE_1, "--procedure", "ip2", "--reps", 100_000, "--threads", 1),
        ("risk", *FIGURE_1, "--procedure", "ip2", "--reps", 100_000),
        ("risk", *FIGURE_1, "--procedure", "ip2", "--reps", 500_000),
    ]
    runs = [(" ".join(map(str, command)), best_of_three(*command)) for command in commands]
    print_table(
        ["Command", "Milliseconds", "Peak MB"],
        [[f"isp {line}", made.seconds * 1000, made.megabytes] for line, made in runs],
    )


if __name__ == "__main__":
    main()
