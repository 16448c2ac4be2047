"""Converts a dump to Parquet: python -m docpeek orders.bson orders.parquet"""

import argparse
import contextlib
import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterator
from typing import Any

import docpeek
from docpeek._native import OptionId, is_collection_pattern, use_flags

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
    OptionId.at: "--at",
    OptionId.oplog: "--oplog FILE",
}


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")] if text else []


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m docpeek",
        description="Converts a dump, or any file that docpeek opens, to Parquet.",
    )
    add = parser.add_argument
    add("IN", nargs="+", help="files, a dump's directory, or - for standard input")
    add(
        "OUT",
        help="the Parquet file, which is replaced only on success; - for standard "
        "output; or FOLDER/ for a file of each collection of a dump",
    )
    add("--ns", metavar="DB.COLLECTION", help="the collection of a dump")
    add("--at", metavar="TIME", help="as 2024-03-14T12:00:00Z, Timestamp(T, I) or end")
    add("--oplog", action="append", default=[], metavar="FILE", help="entries for --at")
    add("--table", help="the table of an SQLite database")
    add("--column", help="its column of JSONB or JSON")
    names: dict[str, Any] = {"type": _names, "default": [], "metavar": "A,B"}
    add("--with-columns", help="other columns to take along", **names)
    add("--format", choices=["bson", "jsonb", "beve", "json"])
    ask = parser.add_mutually_exclusive_group().add_argument
    ask("--where", metavar="FILTER", help="as '{a: {$gt: 1}}' or '@.a > 1'")
    ask("--pipeline", metavar="STAGES", help="as '[{$sortByCount: \"$a\"}]'")
    add("--fields", help="make columns of only these paths", **names)
    add("--partition-by", help="make OUT a folder, split by these columns", **names)
    add("--sample", type=int, metavar="N", help="infer from the first N records")
    codecs = "zstd", "snappy", "gzip", "brotli", "lz4", "none"
    add("--compression", choices=codecs, default="zstd", help="zstd by default")
    add("--threads", type=int, metavar="N")
    add("--invalid-utf8", choices=["error", "replace"], default="error")
    for flag, meaning in {
        "--flatten": "give each nested field a column, such as user.name",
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


def _check_target(sources: list[str], out: str) -> None:
    """Keeps a slip such as `python -m docpeek *.bson` from replacing a dump."""
    if out == "-":
        if sys.stdout.isatty():
            raise docpeek.QueryError("Parquet is not for a terminal; name a file")
        return
    for source in sources:
        with contextlib.suppress(OSError):
            if os.path.samefile(source, out):
                raise docpeek.QueryError("OUT is IN; name another file")
    if os.path.splitext(out)[1].lower() not in ("", ".parquet", ".parq", ".pq"):
        raise docpeek.QueryError("OUT will be Parquet, so end its name in .parquet")
    if os.path.isfile(out):
        with open(out, "rb") as old:
            if old.read(4) not in (b"", b"PAR1"):
                raise docpeek.QueryError("OUT exists and is not Parquet")


def _convert(sources: list[str], out: str, options: dict[str, Any]) -> str:
    """Writes one table, and returns what to say of it."""
    reading = dict(options)
    where, pipeline = reading.pop("where"), reading.pop("pipeline")
    names = "fields", "sample", "flatten", "partition_by", "compression"
    writing = {name: reading.pop(name) for name in names}
    _check_target(sources, out)
    with docpeek.open(sources, **reading) as file, _progress_bar(file):
        records = file if where is None else file.find(where)
        if pipeline is not None:
            records = file.aggregate(pipeline)
        rows = records.to_parquet(sys.stdout.buffer if out == "-" else out, **writing)
    return f"wrote {rows:,} {'row' if rows == 1 else 'rows'}"


def _convert_dump(sources: list[str], folder: str, options: dict[str, Any]) -> None:
    """Writes a file for each collection that stores documents."""
    pattern = options["ns"] or "*"
    if sources[1:] or not (os.path.isfile(sources[0]) or os.path.isdir(sources[0])):
        raise docpeek.QueryError("a folder as OUT needs one dump, in a file or folder")
    listing = {name: options[name] for name in ("recover", "at", "oplog")}
    held = docpeek.collections(sources[0], **listing)
    names = [pattern]
    if is_collection_pattern(pattern):
        chosen = [each for each in held if each["ns"].startswith(pattern[:-1])]
        names = [each["ns"] for each in chosen if each["kind"] != "view"]
        if views := [each["ns"] for each in chosen if each["kind"] == "view"]:
            _say("views are passed over: " + ", ".join(map(repr, views)))
    if not names:
        raise docpeek.QueryError(f"there is no collection {pattern!r}")
    os.makedirs(folder, exist_ok=True)
    for name in names:
        # The oplog's name begins with a dot, which would hide its file.
        stem = name.removeprefix(".").replace("%", "%25").replace("/", "%2F")
        out = os.path.join(folder, f"{stem}.parquet")
        _say(f"{_convert(sources, out, {**options, 'ns': name})} to {out!r}")


def _end_by_exception(number: int, _frame: object) -> None:
    """Lets a draft be removed on the way out."""
    signal.signal(number, signal.SIG_IGN)
    raise SystemExit(128 + number)


def main() -> int:
    options = vars(_parser().parse_intermixed_args())
    sources, out = options.pop("IN"), options.pop("OUT")
    setattr(warnings, "showwarning", _say)
    warnings.simplefilter("always", docpeek.DocpeekWarning)
    use_flags(_FLAGS)
    for number in signal.SIGTERM, signal.SIGHUP:
        if signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, _end_by_exception)
    is_folder = out.endswith("/") or (out != "-" and os.path.isdir(out))
    try:
        if is_folder and not options["partition_by"]:
            _convert_dump(sources, out, options)
        else:
            _say(_convert(sources, out, options))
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
