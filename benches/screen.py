"""How soon the workbench draws: its first frame, and a key's frame while the solver runs.

Usage: python3 benches/screen.py LARGE_SHOP

LARGE_SHOP is a benchmark file of about 10,000 operations that the solver does not prove at once.
Times run from starting the process, or writing the key, to the frame's last byte, at 200 x 50.
"""

from __future__ import annotations

import argparse
import time
from pathlib import Path
from statistics import median, quantiles

from common import DUE_FACTOR, print_table
from terminal import workbench

SIZE = (200, 50)
STARTS = 21
KEYS = 200
WATCH_SECONDS = 0.05
IDLE_SECONDS = 2.0


def first_frames() -> list[float]:
    """Until the paper's example is on the screen with its plan."""
    times = []
    for _ in range(STARTS):
        with workbench(*SIZE) as terminal:
            times.append(terminal.wait_for("max tardiness 0") - terminal.began)
    return times


def key_frames(shop: Path) -> list[float]:
    """Each key selects another machine, and counts until the frame that shows it."""
    times: list[float] = []
    with workbench(*SIZE, shop, "--due-factor", DUE_FACTOR) as terminal:
        terminal.wait_for("searching")
        while len(times) < KEYS:
            terminal.drain()
            if not terminal.shows("searching"):
                terminal.press("r")
                terminal.wait_for("searching")
            title = next(line for line in terminal.screen.display if "Priority list" in line)
            machine = title.split("Priority list: ")[1].split()[0]
            # Reading the screen took a while, and frames that are waiting must not count.
            waiting = terminal.record(0.002)
            pressed = time.perf_counter()
            terminal.press("jk"[len(times) % 2])
            answered = None
            while answered is None:
                frames, waiting = waiting + terminal.record(WATCH_SECONDS), []
                for arrived, frame in frames:
                    terminal.stream.feed(frame)
                    if answered is None and not terminal.shows(f"Priority list: {machine} "):
                        answered = arrived
            times.append(answered - pressed)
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
    measured = [("First frame, paper", first_frames()), (f"Key, {shop.name}", key_frames(shop))]
    rows = []
    for name, times in measured:
        figures = median(times), quantiles(times, n=20, method="inclusive")[-1], max(times)
        rows.append([name, len(times), *(1000 * seconds for seconds in figures)])
    print_table(["measure", "runs", "median ms", "95% ms", "worst ms"], rows)
    print(f"Wake-ups in {IDLE_SECONDS:.0f} idle seconds: {idle_wakeups()}")


if __name__ == "__main__":
    main()
