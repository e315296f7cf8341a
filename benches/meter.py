"""Runs a command and writes down what it used: `meter.py REPORT COMMAND...`.

Linux never reports a child's peak memory as less than its parent's. A benchmark that holds a large
shop would hide isp's figure behind its own, so this small process is the parent instead.
"""

import os
import sys
import time


def main() -> None:
    report, *command = sys.argv[1:]
    began = time.perf_counter()
    child = os.posix_spawn(command[0], command, os.environ)
    _, status, usage = os.wait4(child, 0)
    seconds = time.perf_counter() - began
    cpu_seconds = usage.ru_utime + usage.ru_stime
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    with open(report, "w") as file:
        print(os.waitstatus_to_exitcode(status), seconds, cpu_seconds, peak_bytes, file=file)


if __name__ == "__main__":
    main()
