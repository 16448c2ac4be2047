"""The programs that answer a question, each as a function that gives the rows.

The time of a command includes starting its process. DuckDB and ClickHouse are
connected beforehand, and are told the types of just the columns that they need.
DuckDB is also timed as it is mostly used: finding the types by itself.
"""

import json
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

import chdb
import duckdb

from questions import Question

Rows = list[dict[str, Any]]
Reader = Callable[[], Rows]

THREADS = 2


def parse_lines(text: bytes) -> Rows:
    return [json.loads(line) for line in text.splitlines()]


def by_command(*command: str | Path) -> Reader:
    return lambda: parse_lines(subprocess.check_output(command))


def by_docpeek(docpeek: str, question: Question, path: Path, threads: int) -> Reader:
    return by_command(
        docpeek, "aggregate", question.pipeline, path, "--threads", str(threads))


def columns_of(question: Question, types: dict[str, str]) -> dict[str, str]:
    return {name: types[name] for name in question.reads or types}


class DuckDb:
    """Reads JSON Lines. In Extended JSON, an id or a date is a struct to it."""

    NAME = f"DuckDB {duckdb.__version__}"

    def __init__(self, path: Path, is_extended: bool, is_told: bool = True) -> None:
        object_id = 'STRUCT("$oid" VARCHAR)' if is_extended else "VARCHAR"
        date = 'STRUCT("$date" TIMESTAMP)' if is_extended else "TIMESTAMP"
        self._types = {
            "_id": object_id,
            "no": "INTEGER",
            "customer": object_id,
            "contact": "VARCHAR",
            "at": date,
            "status": "VARCHAR",
            "items": "STRUCT(sku VARCHAR, qty INTEGER, price DOUBLE)[]",
            "total": "DOUBLE",
            "shipped": date,
        }
        self._at = '"at"."$date"' if is_extended else '"at"'
        self._path = path
        self._is_told = is_told
        self._connection = duckdb.connect(config={"threads": THREADS})
        self._connection.execute("SET enable_progress_bar = false")

    def reader(self, question: Question, customers: Path | None = None) -> Reader:
        columns = columns_of(question, self._types)
        # Without `records`, it samples the file first if there is only one column.
        told = f", columns = {columns}, records = true" if self._is_told else ""
        orders = f"read_ndjson('{self._path}'{told})"
        theirs = {"_id": "VARCHAR", "address": "STRUCT(country VARCHAR)"}
        told = f", columns = {theirs}" if self._is_told else ""
        sql = question.sql.format(
            orders=orders, at=self._at, customers=f"read_ndjson('{customers}'{told})")

        def read() -> Rows:
            result = self._connection.execute(sql)
            names = [column[0] for column in result.description]
            return [dict(zip(names, row)) for row in result.fetchall()]

        return read


class ClickHouse:
    """Reads BSON."""

    NAME = f"ClickHouse {'.'.join(chdb.engine_version.split('.')[:2])}"
    _TYPES = {
        "_id": "FixedString(12)",
        "no": "Int32",
        "customer": "FixedString(12)",
        "contact": "String",
        "at": "DateTime64(3, 'UTC')",
        "status": "String",
        "items": "Array(Tuple(sku String, qty Int32, price Float64))",
        "total": "Float64",
        "shipped": "Nullable(DateTime64(3, 'UTC'))",
    }

    def __init__(self, path: Path) -> None:
        self._path = path
        self._connection = chdb.connect()
        self._connection.query(
            f"SET max_threads = {THREADS}, max_parsing_threads = {THREADS},"
            " output_format_json_quote_64bit_integers = 0,"
            " output_format_json_validate_utf8 = 1")

    def reader(self, question: Question) -> Reader:
        columns = ", ".join(map(" ".join, columns_of(question, self._TYPES).items()))
        orders = f"file('{self._path}', BSONEachRow, $${columns}$$)"
        sql = (question.clickhouse_sql or question.sql).format(orders=orders, at="at")
        return lambda: parse_lines(self._connection.query(sql, "JSONEachRow").bytes())
