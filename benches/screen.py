"""How soon the workbench draws: its first frame, and a key's frame in each view.

Usage: python3 benches/screen.py LARGE_SHOP

LARGE_SHOP is a benchmark file or a scenario of about 10,000 operations, not proved at once.
A search that has ended is started again within 20 keys.
Times run from starting the process, or writing the key, to the frame's last byte, at 200 x 50.
Where much time was stolen, a row says more of the machine's host than of the program.
"""

from __future__ import annotations

import argparse
import os
import time
from collections.abc import Callable
from functools import partial
from itertools import cycle, islice
from pathlib import Path
from statistics import median, quantiles

from common import DUE_FACTOR, print_table
from terminal import Terminal, workbench

SIZE = (200, 50)
STARTS = 21
KEYS = 200
KEYS_BETWEEN_CHECKS = 20
PAUSE = 0.02
IDLE_SECONDS = 2.0
# A name, the keys that open the view, and the keys to press in turn. Replay and Risk would wait
# for the search, so `c` gives them a kept plan.
CASES = [
    ("Plan", "1", list("jlk]+>-h")),
    ("Plan, edit and undo", "1", ["W+1\r", "u"]),
    ("Plan, chart of jobs", "1 ", list("jlk+>-")),
    ("HSP", "2", list("   mjb")),
    ("Replay", "3c", list("llljh")),
    ("Risk", "4c", list("jjk")),
    ("Compare", "5", list("jk+-")),
    ("Changes", "6", list("jk +-")),
    ("Load", "7", list("jl\tkh")),
    ("Why", "w", list("jh\tk")),
]


def stolen_seconds() -> float:
    """How long the host of a virtual machine has kept its cores from it. Only Linux tells."""
    counters = Path("/proc/stat")
    if not counters.exists():
        return 0.0
    return int(counters.read_text().split()[8]) / os.sysconf("SC_CLK_TCK")


def row(name: str, measure: Callable[[], list[float]]) -> list[object]:
    stolen_before = stolen_seconds()
    times = measure()
    stolen = stolen_seconds() - stolen_before
    figures = median(times), quantiles(times, n=100, method="inclusive")[-1], max(times), stolen
    return [name, len(times), *(1000 * seconds for seconds in figures)]


def first_frames() -> list[float]:
    """Until the paper's example is on the screen with its plan."""
    times = []
    for _ in range(STARTS):
        with workbench(*SIZE) as terminal:
            times.append(terminal.wait_for("max tardiness 0") - terminal.began)
    return times


def keep_searching(terminal: Terminal, view: str) -> None:
    """The Plan view says whether the search has ended, and can start another."""
    terminal.time_key("1")
    if "searching" not in terminal.top_line():
        terminal.time_key("r")
    terminal.time_key(view)


def key_frames(terminal: Terminal, view: str, keys: list[str]) -> list[float]:
    """The first key is the one that opens the view."""
    keep_searching(terminal, "1")
    times = [terminal.time_key(view)]
    for number, key in enumerate(islice(cycle(keys), KEYS - 1), start=1):
        if number % KEYS_BETWEEN_CHECKS == 0:
            keep_searching(terminal, view[0])
        terminal.watch(PAUSE)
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
    rows = [row("First frame, paper", first_frames)]
    options = [] if shop.suffix == ".ron" else ["--due-factor", DUE_FACTOR]
    with workbench(*SIZE, shop, *options) as terminal:
        terminal.wait_for("max")
        terminal.follows_only_top_line = True
        # Compare needs a second plan.
        terminal.watch(1)
        terminal.time_key("y\r")
        for name, view, keys in CASES:
            rows.append(row(name, partial(key_frames, terminal, view, keys)))
    print_table(["measure", "runs", "median ms", "99% ms", "worst ms", "stolen ms"], rows)
    print(f"Wake-ups in {IDLE_SECONDS:.0f} idle seconds: {idle_wakeups()}")


if __name__ == "__main__":
    main()
