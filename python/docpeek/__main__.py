"""Converts a dump to Parquet: python -m docpeek orders.bson orders.parquet"""

import argparse
import contextlib
import os
import sys
import threading
import warnings
from collections.abc import Iterator
from typing import Any

import docpeek
from docpeek._native import OptionId, use_flags

# How the library's messages name the options here.
_FLAGS = {
    OptionId.format: "--format",
    OptionId.collection: "--ns",
    OptionId.table_and_column: "--table and --column",
    OptionId.unwrap_array: "--unwrap-array",
    OptionId.lenient: "--lenient",
    OptionId.invalid_utf8: "--invalid-utf8",
    OptionId.recover: "--recover",
    OptionId.skip_invalid: "--skip-invalid",
}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m docpeek",
        description="Converts a dump, or any file that docpeek opens, to Parquet.",
    )
    add = parser.add_argument
    add("IN", help="a file, a dump's directory, or - for standard input")
    add("OUT", help="the Parquet file, which is replaced only on success")
    add("--ns", metavar="DB.COLLECTION", help="the collection of a dump")
    add("--table", help="the table of an SQLite database")
    add("--column", help="its column of JSONB or JSON")
    add(
        "--with-columns",
        type=lambda text: text.split(","),
        default=[],
        metavar="A,B",
        help="other columns to take along",
    )
    add("--format", choices=["bson", "jsonb", "beve", "json"])
    add("--where", metavar="FILTER", help="as '{a: {$gt: 1}}' or '@.a > 1'")
    add("--fields", metavar="A,B.C", help="make columns of only these paths")
    add("--sample", type=int, metavar="N", help="infer from the first N records")
    codecs = "zstd", "snappy", "gzip", "brotli", "lz4", "none"
    add("--compression", choices=codecs, default="zstd", help="zstd by default")
    add("--threads", type=int, metavar="N")
    add("--invalid-utf8", choices=["error", "replace"], default="error")
    for flag, meaning in {
        "--unwrap-array": "in JSON, make records of a top-level array's elements",
        "--lenient": "in JSON, take what the mongo shells print",
        "--skip-invalid": "pass over bad records, and count them",
        "--recover": "go on after broken framing, and report what is skipped",
    }.items():
        add(flag, action="store_true", help=meaning)
    return parser


def _say(message: object, *_: object) -> None:
    erase = "\r\x1b[K" if sys.stderr.isatty() else ""
    print(f"{erase}docpeek: {message}", file=sys.stderr)


@contextlib.contextmanager
def _progress_bar(file: docpeek.File) -> Iterator[None]:
    """Shows on a terminal how far each pass over the file has come."""
    width = 30
    done = threading.Event()

    def draw() -> None:
        number, last = 1, 0
        while not done.wait(0.1):
            records, fraction = file._source().progress()
            number, last = number + (records < last), records
            bar = f"[{'#' * int(fraction * width):{width}}] {fraction:4.0%} "
            line = f"pass {number} {bar if fraction >= 0 else ''}{records:,} records"
            print(f"\r{line}\x1b[K", end="", file=sys.stderr, flush=True)
        print("\r\x1b[K", end="", file=sys.stderr, flush=True)

    thread = threading.Thread(target=draw)
    if not sys.stderr.isatty():
        yield
        return
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def _check_target(source: str, out: str) -> None:
    """Keeps a slip such as `python -m docpeek *.bson` from replacing a dump."""
    with contextlib.suppress(OSError):
        if os.path.samefile(source, out):
            raise docpeek.QueryError("OUT is IN; name another file")
    if os.path.splitext(out)[1].lower() not in ("", ".parquet", ".parq", ".pq"):
        raise docpeek.QueryError("OUT will be Parquet, so end its name in .parquet")
    if os.path.isfile(out):
        with open(out, "rb") as old:
            if old.read(4) not in (b"", b"PAR1"):
                raise docpeek.QueryError("OUT exists and is not Parquet")


def _convert(options: dict[str, Any]) -> None:
    source, out = options.pop("IN"), options.pop("OUT")
    where, fields = options.pop("where"), options.pop("fields")
    writing = {name: options.pop(name) for name in ("sample", "compression")}
    _check_target(source, out)
    with docpeek.open(source, **options) as file, _progress_bar(file):
        records = file if where is None else file.find(where)
        paths = fields and [field.strip() for field in fields.split(",")]
        rows = records.to_parquet(out, paths, **writing)
    _say(f"wrote {rows:,} {'row' if rows == 1 else 'rows'}")
    if os.path.isfile(out):
        schema = sys.modules["pyarrow.parquet"].read_schema(out)
        if columns := docpeek.json_columns(schema):
            _say("as Extended JSON text: " + ", ".join(map(repr, columns)))


def main() -> int:
    options = vars(_parser().parse_args())
    setattr(warnings, "showwarning", _say)
    use_flags(_FLAGS)
    try:
        _convert(options)
    except docpeek.QueryError as error:
        _say(error)
        return 2
    except (ValueError, OSError, ImportError) as error:
        _say(error)
        return 2 if isinstance(error, docpeek.Error) and error._is_bad_usage else 1
    except MemoryError:
        _say("out of memory")
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
