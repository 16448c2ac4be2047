"""Times the Python package beside PyMongo, pymongoarrow and ClickHouse.

Usage: python_peers.py DATA_FOLDER SCRATCH_FOLDER. scripts/bench --python runs it.
"""

import gc
import sys
import time
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any

import bson
import chdb
import pyarrow
from bson.raw_bson import RawBSONDocument
from pymongoarrow.context import PyMongoArrowContext

import docpeek

FILE_SIZE = 50_000_000
REPETITIONS = 5
# A loop body for each set.
FIELDS: dict[str, Callable[[Any], list[str]]] = {
    "statuses": lambda records: [each["user"]["screen_name"] for each in records],
    "quakes": lambda records: [each["properties"]["title"] for each in records],
    "zips": lambda records: [each["state"] for each in records],
}
RAW = bson.CodecOptions(document_class=RawBSONDocument)
Jobs = dict[str, Callable[[], Any]]


def take_with_pymongo(name: str, path: Path, *options: Any) -> list[str]:
    return FIELDS[name](bson.decode_iter(path.read_bytes(), *options))


def with_pymongoarrow(path: Path) -> Any:
    context = PyMongoArrowContext(None)
    context.process_bson_stream(path.read_bytes())
    return context.finish()


def with_clickhouse(path: Path) -> Any:
    query = f"SELECT * FROM file('{path}', BSONEachRow) SETTINGS max_threads = 2"
    return chdb.query(query, "ArrowTable")


def tables_of(name: str, path: Path) -> dict[str, Jobs]:
    file = docpeek.open(path, threads=2)
    return {
        "one field of each record": {
            "PyMongo, dicts": lambda: take_with_pymongo(name, path),
            "PyMongo, `RawBSONDocument`": lambda: take_with_pymongo(name, path, RAW),
            "docpeek": lambda: FIELDS[name](file),
        },
        "all records as dicts": {
            "`bson.decode_all`": lambda: bson.decode_all(path.read_bytes()),
            "`decode()`": lambda: [record.decode() for record in file],
        },
        "to an Arrow table": {
            "pymongoarrow": lambda: with_pymongoarrow(path),
            "chdb": lambda: with_clickhouse(path),
            "docpeek": lambda: pyarrow.table(file),
        },
    }


def essence(name: str, answer: Any) -> Any:
    """Returns what must be equal. The peers' tables differ in their types."""
    if not isinstance(answer, pyarrow.Table):
        return answer
    column = {"statuses": "user", "quakes": "properties", "zips": "state"}[name]
    rows = answer.select([column]).to_pylist(maps_as_pydicts="strict")
    return answer.num_columns, FIELDS[name](rows)


def time_jobs(name: str, jobs: Jobs) -> dict[str, float]:
    """Returns the best seconds of each job that gives docpeek's answer."""
    ours = list(jobs)[-1]
    expected = essence(name, jobs[ours]())
    best = {}
    for row, job in jobs.items():
        try:
            answer = essence(name, job())
        except Exception as error:  # A peer may refuse the data in any way.
            print(f"{row} fails on {name}: {error!s:.200}", file=sys.stderr)
            continue
        if answer != expected:
            sys.exit(f"{row} and docpeek disagree on {name}")
        best[row] = float("inf")
    del answer, expected
    for _ in range(REPETITIONS):
        for row in best:
            gc.collect()
            start = time.perf_counter()
            kept = jobs[row]()
            best[row] = min(best[row], time.perf_counter() - start)
            del kept
    return best


def main() -> None:
    data, scratch = map(Path, sys.argv[1:])
    cells: dict[str, dict[str, list[str]]] = {}
    for name in FIELDS:
        once = (data / f"{name}.bson").read_bytes()
        path = scratch / f"{name}.bson"
        path.write_bytes(once * (FILE_SIZE // len(once)))
        records = docpeek.open(path).count()
        for title, jobs in tables_of(name, path).items():
            best = time_jobs(name, jobs)
            first = next(iter(best.values()))
            for row in jobs:
                cell = "fails"
                if row in best:
                    cell = f"{first / best[row]:.3g}× ({best[row] / records * 1e9:.0f})"
                cells.setdefault(title, {}).setdefault(row, []).append(cell)
    peers = "pymongo", "pymongoarrow", "chdb", "pyarrow"
    print(", ".join(f"{peer} {version(peer)}" for peer in peers))
    for title, rows in cells.items():
        print(f"\n| {title} | {' | '.join(FIELDS)} |\n|---|---|---|---|")
        for row, figures in rows.items():
            print(f"| {row} | {' | '.join(figures)} |")


if __name__ == "__main__":
    main()
