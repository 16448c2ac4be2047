"""Times a sum by state over 1 GB of zips: docpeek, ClickHouse and DuckDB.

scripts/bench --pipelines runs it. Each reader has two threads, and the files
are in the page cache. docpeek's time includes starting the process.
Usage: pipeline_peers.py DOCPEEK DATA_FOLDER SCRATCH_FOLDER
"""

import json
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import Callable, Dict

import chdb
import duckdb

Totals = Dict[str, int]

FILE_SIZE = 10**9
REPETITIONS = 7


def write_copies(path: Path, contents: bytes, copies: int) -> None:
    with path.open("wb") as file:
        for _ in range(copies):
            file.write(contents)
        file.flush()
        os.fsync(file.fileno())


def evict(path: Path) -> None:
    """Drops the file from the page cache, so that a read brings it back."""
    with path.open("rb") as file:
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
        while file.read(1 << 24):
            pass


def by_docpeek(command: str, path: Path) -> Totals:
    pipeline = "{$group: {_id: '$state', pop: {$sum: '$pop'}}}"
    lines = subprocess.check_output(
        [command, "aggregate", pipeline, str(path), "--threads", "2"])
    return {row["_id"]: row["pop"]
            for row in map(json.loads, lines.splitlines())}


def by_clickhouse(path: Path) -> Totals:
    rows = chdb.query(
        f"SELECT state, sum(pop) FROM file('{path}', BSONEachRow,"
        " 'state String, pop Int32') GROUP BY state"
        " SETTINGS max_threads = 2, max_parsing_threads = 2", "JSONCompact")
    return {state: int(pop) for state, pop in json.loads(str(rows))["data"]}


def by_duckdb(path: Path) -> Totals:
    return dict(duckdb.connect(config={"threads": 2}).execute(
        "SELECT state, sum(pop) FROM read_ndjson(?, columns ="
        " {state: 'VARCHAR', pop: 'INTEGER'}) GROUP BY state",
        [str(path)]).fetchall())


def print_table(title: str, readers: Dict[str, Callable[[], Totals]]) -> None:
    expected = readers["docpeek"]()
    best = {name: float("inf") for name in readers}
    for _ in range(REPETITIONS):
        for name, read in readers.items():
            start = time.perf_counter()
            totals = read()
            best[name] = min(best[name], time.perf_counter() - start)
            if not totals or totals != expected:
                sys.exit(f"{name} gives another answer")
    print(f"\n| {title} | seconds | docpeek is |\n|---|---|---|")
    for name, seconds in best.items():
        print(f"| {name} | {seconds:.2f} | {seconds / best['docpeek']:.2g}× |")


def main(command: str, data: str, scratch: str) -> None:
    source = Path(data, "zips.bson")
    dump, text = Path(scratch, "zips.bson"), Path(scratch, "zips.jsonl")
    copies = FILE_SIZE // source.stat().st_size
    write_copies(dump, source.read_bytes(), copies)
    lines = subprocess.check_output([command, "cat", str(source)])
    write_copies(text, lines, copies)
    readers: Dict[str, Callable[[], Totals]] = {
        "docpeek": lambda: by_docpeek(command, dump),
        f"ClickHouse {chdb.engine_version}": lambda: by_clickhouse(dump),
        f"DuckDB {duckdb.__version__}, on JSON Lines": lambda: by_duckdb(text),
    }
    print_table("sum by state, files just written", readers)
    evict(dump)
    evict(text)
    print_table("sum by state, files read back", readers)


if __name__ == "__main__":
    main(*sys.argv[1:])
