"""How soon the workbench draws: its first frame, and a key's frame in each view.

Usage: python3 benches/screen.py LARGE_SHOP

LARGE_SHOP is a benchmark file or a scenario of about 10,000 operations, not proved at once.
The solver runs throughout: searching or, for the views that wait for a plan, proving.
Times run from starting the process, or writing the key, to the frame's last byte, at 200 x 50.
"""

from __future__ import annotations

import argparse
import sys
import time
from itertools import cycle, islice
from pathlib import Path
from statistics import median, quantiles

from common import DUE_FACTOR, print_table
from terminal import Terminal, workbench

SIZE = (200, 50)
STARTS = 21
KEYS = 200
PAUSE = 0.02
IDLE_SECONDS = 2.0
# A name, the solver's work, the key of the view, and the keys to press in turn.
CASES = [
    ("Plan", "searching", "1", list("jlk]+>-h")),
    ("Plan, edit and undo", "searching", "1", ["W+1\r", "u"]),
    ("Plan, chart of jobs", "searching", "1 ", list("jlk+>-")),
    ("HSP", "searching", "2", list("   mjb")),
    ("Compare", "searching", "5", list("jk+-")),
    ("Changes", "searching", "6", list("jk +-")),
    ("Load", "searching", "7", list("jl\tkh")),
    ("Why", "searching", "w", list("jh\tk")),
    ("Replay", "proving", "3", list("llljh")),
    ("Risk", "proving", "4", list("jjk")),
    ("Why", "proving", "w", list("jh\tk")),
]


def first_frames() -> list[float]:
    """Until the paper's example is on the screen with its plan."""
    times = []
    for _ in range(STARTS):
        with workbench(*SIZE) as terminal:
            times.append(terminal.wait_for("max tardiness 0") - terminal.began)
    return times


def is_at_work(terminal: Terminal, work: str) -> bool:
    terminal.drain()
    return work in terminal.top_line()


def set_to_work(terminal: Terminal, work: str, view: str) -> None:
    """A re-plan searches, and when it has ended, proving begins. Some views do not say which."""
    if is_at_work(terminal, work):
        return
    terminal.time_key("1")
    while not is_at_work(terminal, work):
        if not is_at_work(terminal, "searching"):
            terminal.time_key("r")
        time.sleep(PAUSE)
    terminal.time_key(view)


def key_frames(terminal: Terminal, work: str, view: str, keys: list[str]) -> list[float]:
    """The first key is the one that opens the view."""
    set_to_work(terminal, work, "1")
    times = [terminal.time_key(view)]
    for key in islice(cycle(keys), KEYS - 1):
        time.sleep(PAUSE)
        set_to_work(terminal, work, view[0])
        times.append(terminal.time_key(key))
    return times


def idle_wakeups() -> int | None:
    """How often any thread is scheduled while nothing happens. Only Linux tells."""
    with workbench(*SIZE) as terminal:
        terminal.wait_for("max tardiness 0")
        terminal.drain(0.3)
        threads = list(Path(f"/proc/{terminal.pid}/task").glob("*/status"))

        def switches() -> int:
            lines = (line for thread in threads for line in thread.read_text().splitlines())
            return sum(int(line.split()[1]) for line in lines if "ctxt_switches" in line)

        before = switches()
        time.sleep(IDLE_SECONDS)
        return switches() - before if threads else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("large_shop", type=Path)
    shop = parser.parse_args().large_shop
    measured = [("First frame, paper", first_frames())]
    options = [] if shop.suffix == ".ron" else ["--due-factor", DUE_FACTOR]
    with workbench(*SIZE, shop, *options) as terminal:
        terminal.wait_for("max")
        terminal.follows_only_top_line = True
        # Compare needs a second plan.
        set_to_work(terminal, "searching", "1")
        terminal.time_key("y\r")
        for name, work, view, keys in CASES:
            print(f"{name}, {work}", file=sys.stderr)
            measured.append((f"{name}, {work}", key_frames(terminal, work, view, keys)))
    rows = []
    for name, times in measured:
        figures = median(times), quantiles(times, n=100, method="inclusive")[-1], max(times)
        rows.append([name, len(times), *(1000 * seconds for seconds in figures)])
    print_table(["measure", "runs", "median ms", "99% ms", "worst ms"], rows)
    print(f"Wake-ups in {IDLE_SECONDS:.0f} idle seconds: {idle_wakeups()}")


if __name__ == "__main__":
    main()
