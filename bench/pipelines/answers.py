"""Checks that end the run if a reader has given a wrong answer."""

import csv
import io
import math
import subprocess
import sys
from pathlib import Path
from typing import Any

from questions import Question
from readers import Rows

# Readers add doubles in different orders. This is the relative difference allowed.
TOLERANCE = 1e-9


def require(holds: bool, what: str) -> None:
    if not holds:
        sys.exit(f"bench: wrong answer: {what}")


def is_equal(a: Any, b: Any) -> bool:
    if isinstance(a, float) or isinstance(b, float):
        return math.isclose(a, b, rel_tol=TOLERANCE)
    return bool(a == b)


def check_rows(name: str, question: Question, rows: Rows, expected: Rows) -> None:
    ours, theirs = (
        [row[field] for row in each for field in question.compared]
        for each in (expected, rows)
    )
    require(bool(ours), f"{name}: docpeek finds nothing; are there too few orders?")
    require(len(ours) == len(theirs) and all(map(is_equal, ours, theirs)),
            f"{name}: {theirs}, where docpeek gives {ours}")


def total_of(line: bytes) -> float:
    """Reads an order's total from its JSON text, in less time than parsing it all."""
    return float(line.partition(b'"total":')[2].partition(b",")[0].rstrip(b"}"))


def check_sorted(output: bytes, lines: Path) -> None:
    expected = sorted(lines.read_bytes().splitlines(), key=total_of, reverse=True)
    require(output.splitlines() == expected, "the full sort")


def check_csv(output: bytes, lines: Path) -> None:
    rows = csv.reader(io.TextIOWrapper(io.BytesIO(output), newline=""))
    column = next(rows).index("total")
    expected = map(total_of, lines.read_bytes().splitlines())
    require([float(row[column]) for row in rows] == list(expected), "CSV")


def check_converted(docpeek: str, to: str, output: bytes, lines: Path) -> None:
    printed = subprocess.check_output([docpeek, "cat", "--format", to], input=output)
    require(printed == lines.read_bytes(), f"converting to {to}")
