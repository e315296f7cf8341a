"""How long isp takes to read large files of each kind.

The files are generated. The shops in any folders that are named are timed too.
"""

from __future__ import annotations

import argparse
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from pathlib import Path

from common import binary, print_table, run
from formats import instance_paths

STEPS = 10
MACHINES = 50
RUNS = 3
START = datetime(2027, 1, 4, 8)
# Applied once the whole shop is built, and refused, so that only reading is timed.
STOP = "remove no-such-job"

Row = tuple[int, int, int, float, int]


def rows(count: int) -> Iterator[Row]:
    """Each operation's job, step, machine, hours and due hour."""
    dice = random.Random(1977)
    for job in range(count // STEPS):
        due = dice.randrange(24, 5000)
        for step in range(1, STEPS + 1):
            yield job, step, dice.randrange(MACHINES), dice.randrange(1, 40) / 4, due


def plain(path: Path, count: int) -> list[str]:
    lines = (f"J{job},M{machine},{hours},{due}\n" for job, _, machine, hours, due in rows(count))
    path.write_text("job,machine,duration,due\n" + "".join(lines))
    return []


def export(path: Path, count: int) -> list[str]:
    """German headers, a legacy code page, decimal commas, dates, and rows sorted by machine."""
    lines = ["Auftrag;Vorgang;Arbeitsplatz;Dauer (h);Termin;Bemerkung\r\n"]
    for job, step, machine, hours, due in sorted(rows(count), key=lambda row: row[2]):
        length, date = str(hours).replace(".", ","), START + timedelta(hours=due)
        lines.append(f"FA-{job};{step}0;Fräse {machine};{length};{date:%d.%m.%Y %H:%M};prüfen\r\n")
    path.write_bytes("".join(lines).encode("cp1252"))
    return ["--start", f"{START:%Y-%m-%d %H:%M}"]


def workbook(path: Path, count: int) -> list[str]:
    table = path.with_suffix(".csv")
    plain(table, count)
    run("convert", table, "-o", path)
    return []


def standard(path: Path, count: int) -> list[str]:
    pairs = (
        f"{machine} {round(hours * 4)}" + ("\n" if step == STEPS else " ")
        for _, step, machine, hours, _ in rows(count)
    )
    path.write_text(f"{count // STEPS} {MACHINES}\n" + "".join(pairs))
    return []


KINDS: list[tuple[str, str, Callable[[Path, int], list[str]]]] = [
    ("Plain table", "plain.csv", plain),
    ("Dated export", "export.csv", export),
    ("XLSX", "book.xlsx", workbook),
    ("Standard format", "standard.txt", standard),
]


def seconds_to_read(path: Path, flags: list[str]) -> float:
    """The best of a few runs of the whole process."""
    command = [str(binary()), "solve", str(path), *flags, "--edit", STOP]
    best = float("inf")
    for _ in range(RUNS):
        began = time.perf_counter()
        errors = subprocess.run(command, capture_output=True, text=True, check=False).stderr
        best = min(best, time.perf_counter() - began)
        if STOP not in errors:
            sys.exit(f"{path.name} was not read: {errors.strip()}")
    return best


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folders", type=Path, nargs="*", help="more shops to read")
    parser.add_argument("--rows", type=int, nargs="+", default=[10_000, 100_000])
    arguments = parser.parse_args()

    table: list[list[object]] = []
    with tempfile.TemporaryDirectory() as folder:
        for kind, name, write in KINDS:
            path = Path(folder) / name
            table.append([kind, *(seconds_to_read(path, write(path, n)) for n in arguments.rows)])
    print_table(["File", *(f"Seconds for {n:,} operations" for n in arguments.rows)], table)

    paths = [path for folder in arguments.folders for path in instance_paths(folder)]
    if paths:
        print_table(["Shop", "Seconds"], ([p.name, seconds_to_read(p, [])] for p in paths))


if __name__ == "__main__":
    main()
