"""Prints the tables of docs/performance.md."""

from collections.abc import Callable, Iterable, Sequence
from statistics import geometric_mean


def print_table(heading: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print(f"\n| {' | '.join(heading)} |\n{'|---' * len(heading)}|")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def print_ratios(
    heading: Sequence[str],
    seconds: dict[str, list[float]],
    worst: Callable[[Iterable[float]], float],
) -> None:
    """Gives each time after a row's first as a multiple of that first, too.

    `worst` is min where docpeek has the first column, and max where it has the others.
    """
    ratios = {name: [each / first for each in others]
              for name, (first, *others) in seconds.items()}
    rows = [[name, f"{first:.3f}",
             *(f"{each:.3f} ({each / first:.3g}×)" for each in others)]
            for name, (first, *others) in seconds.items()]
    if len(rows) > 1:
        columns = list(zip(*ratios.values()))
        rows.append(["mean", "", *(f"**{geometric_mean(c):.3g}×**" for c in columns)])
        rows.append(["worst", "", *(f"**{worst(c):.3g}×**" for c in columns)])
    print_table(heading, rows)
