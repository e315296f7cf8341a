"""Regenerates the README's picture, assets/workbench.svg, from the running program.

Usage: python3 benches/screenshot.py
"""

from __future__ import annotations

from collections.abc import Iterator
from html import escape
from itertools import groupby

import pyte
from common import ROOT
from terminal import workbench

COLUMNS = 120
REAL_ROWS, PAPER_ROWS = 35, 24
WIDTH, HEIGHT, MARGIN = 9, 19, 12
FOREGROUND, BACKGROUND = "d8d8d8", "16181d"
FONTS = "'DejaVu Sans Mono', Menlo, Consolas, monospace"


def colours(cell: pyte.screens.Char) -> tuple[str, str]:
    ink = FOREGROUND if cell.fg == "default" else cell.fg
    paper = BACKGROUND if cell.bg == "default" else cell.bg
    return (paper, ink) if cell.reverse else (ink, paper)


def shapes(screen: pyte.Screen, top: int) -> Iterator[str]:
    """Every character is placed by itself, so the picture holds in any font."""
    for row in range(screen.lines):
        cells = [screen.buffer[row][column] for column in range(COLUMNS)]
        x, y = MARGIN, top + MARGIN + row * HEIGHT
        for ((ink, paper), is_bold, is_half), run in groupby(
            cells, lambda cell: (colours(cell), cell.bold, cell.data == "▀")
        ):
            text = [cell.data for cell in run]
            box = f'<rect x="{x}" y="{y}" width="{len(text) * WIDTH}"'
            if is_half:
                yield f'{box} height="{HEIGHT // 2}" fill="#{ink}"/>'
            elif paper != BACKGROUND:
                yield f'{box} height="{HEIGHT}" fill="#{paper}"/>'
            placed = [(x + n * WIDTH, c) for n, c in enumerate(text) if c not in " ▀"]
            if placed:
                places = " ".join(str(place) for place, _ in placed)
                weight = ' font-weight="bold"' if is_bold else ""
                letters = escape("".join(c for _, c in placed))
                yield f'<text x="{places}" y="{y + 14}" fill="#{ink}"{weight}>{letters}</text>'
            x += len(text) * WIDTH


def window(screen: pyte.Screen, top: int) -> str:
    size = f'width="{COLUMNS * WIDTH + 2 * MARGIN}" height="{screen.lines * HEIGHT + 2 * MARGIN}"'
    body = "\n".join(shapes(screen, top))
    return (
        f'<rect y="{top}" {size} rx="8" fill="#{BACKGROUND}"/>\n'
        f'<g shape-rendering="crispEdges">\n{body}\n</g>\n'
    )


def main() -> None:
    with workbench(COLUMNS, REAL_ROWS, "machine-shop") as terminal:
        terminal.wait_for("queuing at")
        terminal.press("/24117\r,")
        terminal.wait_for("job WO-24117 due")
        terminal.drain(0.3)
        real_shop = window(terminal.screen, 0)
    below = REAL_ROWS * HEIGHT + 3 * MARGIN
    with workbench(COLUMNS, PAPER_ROWS) as terminal:
        terminal.wait_for("max tardiness 0")
        terminal.press("/3.3\r:down E 10 20\r")
        terminal.wait_for("0 → ")
        terminal.drain(0.3)
        paper = window(terminal.screen, below)
    width = COLUMNS * WIDTH + 2 * MARGIN
    height = below + PAPER_ROWS * HEIGHT + 2 * MARGIN
    (ROOT / "assets" / "workbench.svg").write_text(
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"'
        f' viewBox="0 0 {width} {height}" font-family="{FONTS}" font-size="15">\n'
        f"{real_shop}{paper}</svg>\n",
        encoding="utf-8",
    )


if __name__ == "__main__":
    main()
