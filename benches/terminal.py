"""The workbench in a pseudo-terminal, for the scripts that time it or take its picture."""

from __future__ import annotations

import fcntl
import os
import re
import select
import struct
import subprocess
import tempfile
import termios
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pyte
from common import binary

# Every frame ends by hiding the cursor, unless a prompt is open.
END_OF_FRAME = b"\x1b[?25l"
PROMPT_OPEN = b"\x1b[?25h"
TOP_LINE = re.compile(rb"\x1b\[1;\d+H.*?(?=\x1b\[\d+;\d+H|\Z)", re.DOTALL)
PATIENCE = 30.0


class Terminal:
    def __init__(self, descriptor: int, pid: int, began: float, screen: pyte.Screen) -> None:
        self.descriptor = descriptor
        self.pid = pid
        self.began = began
        """When the process was started, by `time.perf_counter`."""
        self.screen = screen
        self.stream = pyte.ByteStream(screen)
        self.follows_only_top_line = False
        """Putting a whole frame on the screen here takes longer than drawing it does."""

    def feed(self, output: bytes) -> None:
        if self.follows_only_top_line:
            output = b"".join(TOP_LINE.findall(output))
        self.stream.feed(output)

    def top_line(self) -> str:
        return "".join(self.screen.buffer[0][x].data for x in range(self.screen.columns))

    def press(self, keys: str) -> None:
        os.write(self.descriptor, keys.encode())

    def read(self, timeout: float) -> bytes:
        """Whatever output is ready within the timeout."""
        is_ready = select.select([self.descriptor], [], [], timeout)[0]
        return os.read(self.descriptor, 1 << 20) if is_ready else b""

    def frame(self) -> float:
        """Waits for a whole frame, and returns the time at which its last byte came."""
        output = b""
        while not output.endswith(END_OF_FRAME):
            more = self.read(PATIENCE)
            if not more:
                raise TimeoutError("no frame came")
            output += more
        arrived = time.perf_counter()
        self.feed(output)
        return arrived

    def time_key(self, key: str) -> float:
        """The seconds from a key to the last byte of a frame that has taken it in.

        The `:` behind the key opens a prompt, which tells that frame from those of the solver.
        """
        self.drain()
        pieces = [b""]
        pressed = time.perf_counter()
        self.press(key + ":")
        # Searching all of a large frame again for each piece would take longer than the frame.
        while PROMPT_OPEN not in b"".join(pieces[-2:]):
            more = self.read(PATIENCE)
            if not more:
                raise TimeoutError(f"no frame came for {key!r}")
            pieces.append(more)
        seconds = time.perf_counter() - pressed
        self.feed(b"".join(pieces))
        self.press("\x03")
        self.frame()
        return seconds

    def drain(self, quiet: float = 0.0) -> None:
        """Takes in output until there has been none for `quiet` seconds."""
        while output := self.read(quiet):
            self.feed(output)

    def watch(self, seconds: float) -> None:
        """Takes in output for a while, as a terminal does. Unread, it would hold the program up."""
        until = time.perf_counter() + seconds
        while (left := until - time.perf_counter()) > 0:
            self.feed(self.read(left))

    def shows(self, text: str) -> bool:
        return any(text in line for line in self.screen.display)

    def wait_for(self, text: str) -> float:
        """Returns the time of the first frame that shows the text."""
        while True:
            arrived = self.frame()
            if self.shows(text):
                return arrived


@contextmanager
def workbench(columns: int, rows: int, *arguments: object) -> Iterator[Terminal]:
    """Runs isp in true colour, with default settings and a scratch folder for its state."""
    ours, theirs = os.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("HHHH", rows, columns, 0, 0))
    screen = pyte.Screen(columns, rows)
    with tempfile.TemporaryDirectory() as scratch:
        config = Path(scratch, "config.toml")
        config.write_text('theme = "dark"\n')
        variables = {"COLORTERM": "truecolor", "ISP_STATE_DIR": scratch, "ISP_CONFIG": str(config)}
        began = time.perf_counter()
        process = subprocess.Popen(
            [binary(), *map(str, arguments)],
            stdin=theirs,
            stdout=theirs,
            stderr=theirs,
            env=variables,
            start_new_session=True,
        )
        try:
            yield Terminal(ours, process.pid, began, screen)
        finally:
            process.kill()
            process.wait()
            os.close(ours)
            os.close(theirs)
