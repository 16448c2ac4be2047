"""Draws the benchmark's output as a chart of docpeek against each peer.

    scripts/bench | python3 bench/chart.py > docs/ratios.svg
"""

import html
import math
import re
import sys
from typing import Iterable, Iterator

PEERS = ("libbson", "SQLite")
OURS = ("docpeek", "`doc[a][b]`", "`Finder`")
BEST_CASE = "copies of one record"  # No real data is like that table's.
ROW = 24  # Pixels, as are the next two.
LEFT = 300
PER_DOUBLING = 70


def ratios(lines: Iterable[str]) -> Iterator[tuple[str, float]]:
    """The means of our rows, in the tables that begin with a peer."""
    table = peer = ""
    for line in lines:
        cells = [cell.strip() for cell in line.strip().strip("|").split("|")]
        mean = re.fullmatch(r"\*\*([0-9.]+)×\*\*", cells[-1])
        if cells[-1] == "mean":
            table, peer = cells[0], ""
        elif cells[0].startswith(PEERS) and table != BEST_CASE:
            peer = cells[0].split(",")[0]
        elif peer and mean and cells[0] in OURS:
            how = "" if cells[0] == "docpeek" else ", " + cells[0].strip("`")
            yield f"{table}{how} ({peer})", float(mean[1])


def draw(bars: list[tuple[str, float]]) -> Iterator[str]:
    """Bars begin at 1×, on a logarithmic scale."""
    height = ROW * (len(bars) + 2)
    yield (
        '<svg xmlns="http://www.w3.org/2000/svg" font-family="sans-serif" '
        f'font-size="13" width="720" height="{height}">'
    )
    yield '<rect width="100%" height="100%" fill="white"/>'
    yield '<text x="8" y="17">Times as fast as the peer</text>'
    for doublings in range(6):
        x = LEFT + doublings * PER_DOUBLING
        yield f'<path d="M{x} {ROW}V{height - 8}" stroke="#ddd"/>'
        yield f'<text x="{x - 8}" y="17">{2**doublings}×</text>'
    for row, (label, ratio) in enumerate(bars, start=2):
        y = row * ROW
        end = LEFT + round(PER_DOUBLING * math.log2(ratio))
        yield f'<text x="8" y="{y}">{html.escape(label)}</text>'
        yield (
            f'<path d="M{LEFT} {y - 5}H{end}" stroke="#2b6cb0" '
            'stroke-width="14"/>'
        )
        yield f'<text x="{max(end, LEFT) + 6}" y="{y}">{ratio:g}×</text>'
    yield "</svg>"


def main() -> None:
    bars = list(ratios(sys.stdin))
    if not bars:
        sys.exit("chart: the input has none of the benchmark's tables")
    print("\n".join(draw(bars)))


if __name__ == "__main__":
    main()
