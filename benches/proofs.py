"""How many shops isp proves, beside OR-Tools CP-SAT or another build of isp.

    python3 benches/proofs.py FOLDER... [--seconds 10] [--only NAME...] [--objective NAME]
                                        [--rival ISP | --no-rival]

The folders are as for optimiser.py. A cell gives the seconds in which the solver proved its plan
optimal, or else its bound and its value. The solvers run one after the other on the same cores.
Every plan is checked here, and so is each solver's bound against the other's value.
"""

from __future__ import annotations

import argparse
import os
import tempfile
from dataclasses import dataclass
from pathlib import Path

from check import checked_value, require
from common import TOLERANCE, Answer, print_header, print_row, print_table, run
from formats import instance_paths, read_instance
from shops import Instance

OBJECTIVES = ["makespan", "max-tardiness", "weighted-tardiness"]
WIDTHS = [len("50x10-f8-flexible"), len("1000000 to 1000000"), len("1000000 to 1000000")]


@dataclass(frozen=True)
class Settings:
    objective: str
    seconds: float
    threads: int
    seed: int


def by_isp(instance: Instance, settings: Settings, program: Path | None = None) -> Answer:
    with tempfile.TemporaryDirectory() as folder:
        flags: list[object] = ["--objective", settings.objective, "--time-limit", settings.seconds]
        flags += ["--threads", settings.threads, "--seed", settings.seed, "--json"]
        answer = run("solve", *instance.write(Path(folder)), *flags, program=program).json
    checked_value(instance, answer)
    return Answer(answer["value"], answer["bound"], answer["optimal"], answer["seconds"])


def by_rival(instance: Instance, settings: Settings, program: Path | None) -> Answer:
    if program is not None:
        return by_isp(instance, settings, program)
    import cpsat  # OR-Tools is needed only here.

    return cpsat.solve(instance, settings.objective, settings.seconds, settings.threads)


def cell(answer: Answer) -> str:
    if answer.value is None:
        return "no plan"
    if answer.is_proved:
        return f"{answer.value:.0f} in {answer.seconds:.2f} s"
    return f"{answer.bound:.0f} to {answer.value:.0f}"


def check_bounds(instance: Instance, answers: list[Answer]) -> None:
    values = [answer.value for answer in answers if answer.value is not None]
    is_sound = max(answer.bound for answer in answers) <= min(values) + TOLERANCE
    require(is_sound, instance, "a bound is above the value of a plan")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER")
    parser.add_argument("--seconds", type=float, default=10, help="for each solver and shop")
    parser.add_argument("--only", nargs="+", metavar="NAME", help="these shops alone")
    parser.add_argument("--objective", choices=OBJECTIVES, default="makespan")
    parser.add_argument("--threads", type=int, default=os.cpu_count() or 1)
    parser.add_argument("--seed", type=int, default=0)
    rivals = parser.add_mutually_exclusive_group()
    rivals.add_argument("--rival", type=Path, metavar="ISP", help="this build in place of CP-SAT")
    rivals.add_argument("--no-rival", action="store_true")
    args = parser.parse_args()
    settings = Settings(args.objective, args.seconds, args.threads, args.seed)
    solvers = ["isp"] if args.no_rival else ["isp", "rival" if args.rival else "CP-SAT"]
    widths = WIDTHS[: 1 + len(solvers)]

    print(f"{settings.objective} at {settings.seconds:g} s on {settings.threads} threads\n")
    print_header(["shop", *solvers], widths)
    counts: list[list[object]] = []
    everything: list[list[Answer]] = []
    for folder in args.folders:
        paths = [path for path in instance_paths(folder) if not args.only or path.stem in args.only]
        races = []
        for instance in map(read_instance, paths):
            answers = [by_isp(instance, settings)]
            if not args.no_rival:
                answers.append(by_rival(instance, settings, args.rival))
            check_bounds(instance, answers)
            print_row([instance.name, *map(cell, answers)], widths)
            races.append(answers)
        counts.append([folder.name, *tally(races, len(solvers))])
        everything += races
    print()
    counts.append(["all", *tally(everything, len(solvers))])
    print_table(["folder", "shops", *(f"proved by {solver}" for solver in solvers)], counts)


def tally(races: list[list[Answer]], solvers: int) -> list[int]:
    """The shops, and how many of them each solver proved."""
    proved = (sum(race[solver].is_proved for race in races) for solver in range(solvers))
    return [len(races), *proved]


if __name__ == "__main__":
    main()
