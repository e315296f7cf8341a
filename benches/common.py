"""What the benchmarks share: running the binary, and reading and printing tables."""

from __future__ import annotations

import csv
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
METER = ROOT / "benches" / "meter.py"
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

    `megabytes` is its peak memory, which Linux never reports as less than the meter's, about 9.
    """

    status: int
    stdout: str
    stderr: str
    seconds: float
    cpu_seconds: float
    megabytes: float

    @property
    def json(self) -> Json:
        answer: Json = json.loads(self.stdout)
        return answer


@dataclass(frozen=True)
class Answer:
    """What a solver made of a shop. `value` is None if it found no plan."""

    value: float | None
    bound: float
    is_proved: bool
    seconds: float


def attempt(*arguments: object, program: Path | None = None) -> Run:
    """Runs isp, or another build of it, whatever comes of that."""
    command = [str(program or binary()), *map(str, arguments)]
    with (
        tempfile.TemporaryFile("w+") as out,
        tempfile.TemporaryFile("w+") as errors,
        tempfile.NamedTemporaryFile("r") as report,
    ):
        meter = [sys.executable, "-S", str(METER), report.name]
        metered = subprocess.run([*meter, *command], stdout=out, stderr=errors)
        out.seek(0)
        errors.seek(0)
        if metered.returncode != 0:
            sys.exit(f"{command[0]} could not be run: {errors.read().strip()}")
        status, seconds, cpu_seconds, peak_bytes = map(float, report.read().split())
        return Run(int(status), out.read(), errors.read(), seconds, cpu_seconds, peak_bytes / 1e6)


def run(*arguments: object, program: Path | None = None) -> Run:
    """Runs isp, and ends the benchmark if it fails."""
    done = attempt(*arguments, program=program)
    if done.status != 0:
        command = " ".join(map(str, [program or binary(), *arguments]))
        sys.exit(f"{command} failed: {done.stderr.strip()}")
    return done


def run_json(*arguments: object) -> Json:
    """Runs isp with `--json` and returns its answer."""
    return run(*arguments, "--json").json


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints a Markdown table with aligned columns."""
    cells = [list(header), *([_cell(value) for value in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    print_header(header, widths)
    for row in cells[1:]:
        print_row(row, widths)
    print(flush=True)


def print_header(header: Sequence[str], widths: Sequence[int]) -> None:
    print_row(header, widths)
    print_row(["-" * width for width in widths], widths)


def print_row(row: Sequence[object], widths: Sequence[int]) -> None:
    """Prints at once, so that a long run that is cut short still tells something."""
    padded = (_cell(value).ljust(width) for value, width in zip(row, widths, strict=True))
    print(f"| {' | '.join(padded)} |", flush=True)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if abs(value) >= 1000 else f"{value:.3g}"
    return "" if value is None else str(value)
