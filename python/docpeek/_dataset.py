"""Files of records: open(), and the questions that a file answers."""

import datetime
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, BinaryIO, Literal

from docpeek import _native
from docpeek._bson_types import Timestamp
from docpeek._errors import Error, QueryError, warn
from docpeek._tables import StrPath, Table
from docpeek._views import Array, InvalidUtf8, Object, choose, dumps

FileFormat = Literal["bson", "jsonb", "beve", "json"]
# A dict, or text as MongoDB's shell takes it.
Query = Mapping[str, Any] | str
# Text as `--at` takes it, a datetime, or a Timestamp, ours or PyMongo's.
Moment = str | datetime.datetime | Timestamp


def _warn_if_full(left_out: int) -> None:
    if left_out:
        warn(f"the schema is full, and leaves out {left_out} values")


class Records:
    """The records of a file, or the answer to a question about them.

    Each use reads the file anew, on all cores and in bounded memory.
    """

    def __init__(
        self, source: Callable[[], _native.Source], inputs: Sequence[bytes] = ()
    ) -> None:
        self._source = source
        self._inputs = inputs

    def __iter__(self) -> Iterator[Any]:
        """Yields lazy views, which stay valid for as long as they are kept."""
        return self._source().values()

    def __bool__(self) -> bool:
        raise TypeError("to ask whether there are records, use count() or find_one()")

    def count(self) -> int:
        return self._source().count()

    def schema(self) -> dict[str, dict[str, int]]:
        """Returns each path that occurs, with the count of each type there."""
        paths, left_out = self._source().schema()
        _warn_if_full(left_out)
        return paths

    def bytes_by_path(self) -> dict[str, int]:
        """Returns each path that occurs, with the bytes that its values take."""
        paths, left_out = self._source().bytes_by_path()
        _warn_if_full(left_out)
        return paths

    def table(
        self,
        fields: Iterable[str] | None = None,
        *,
        schema: Any = None,
        sample: int | None = None,
        flatten: bool = False,
    ) -> Table:
        """Chooses the columns of an Arrow table, a data frame or Parquet.

        fields: dotted paths, such as "user.name". Each becomes a column, which is a
            list for a path such as "items[*].sku".
        schema: a pyarrow.Schema, or a dict of pyarrow's types, in place of an
            inferred one. A value that does not fit it is an error.
        sample: infers from only the first so many records.
        flatten: gives each field of a struct a column, named like "user.name".
        """
        return Table(self._source, fields, schema, sample, flatten, self._inputs)

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self.table().__arrow_c_stream__(requested_schema)

    def to_arrow(self, fields: Iterable[str] | None = None, **options: Any) -> Any:
        """Returns a pyarrow.Table. The arguments are those of table()."""
        return self.table(fields, **options).to_arrow()

    def to_pandas(self, fields: Iterable[str] | None = None, **options: Any) -> Any:
        """Returns a pandas.DataFrame. The arguments are those of table()."""
        return self.table(fields, **options).to_pandas()

    def to_polars(self, fields: Iterable[str] | None = None, **options: Any) -> Any:
        """Returns a polars.DataFrame. The arguments are those of table()."""
        return self.table(fields, **options).to_polars()

    def to_parquet(
        self,
        path: StrPath | BinaryIO,
        fields: Iterable[str] | None = None,
        *,
        schema: Any = None,
        sample: int | None = None,
        flatten: bool = False,
        **options: Any,
    ) -> int:
        """Writes a Parquet file; see table() and Table.to_parquet()."""
        table = self.table(fields, schema=schema, sample=sample, flatten=flatten)
        return table.to_parquet(path, **options)


Collection = StrPath | Records | Iterable[Mapping[str, Any]]


def _supplied(collection: Collection) -> _native.Source | bytes:
    if isinstance(collection, (str, bytes, os.PathLike)):
        return open(collection)._source()
    if isinstance(collection, Records):
        return collection._source()
    return b"".join(dumps(document, "bson") for document in collection)


def _milliseconds(time: datetime.datetime) -> int:
    """A time with no zone is in UTC, as for PyMongo."""
    utc = datetime.timezone.utc
    since = time.replace(tzinfo=time.tzinfo or utc) - datetime.datetime(
        1970, 1, 1, tzinfo=utc
    )
    return since // datetime.timedelta(milliseconds=1)


class File(Records):
    """The records of one or more files. open() makes one."""

    def __init__(self, path: StrPath | list[StrPath], source: _native.Source) -> None:
        # The answers share this list, and so do not keep a closed pipe open.
        held = self._held = [source]
        self._path = path

        def get() -> _native.Source:
            if not held:
                raise Error("the file is closed")
            return held[0]

        paths = path if isinstance(path, list) else [path]
        super().__init__(get, list(map(_encoded, paths)))

    def find(
        self,
        filter: Query | None = None,
        projection: Query | Iterable[str] | None = None,
        *,
        sort: Query | Sequence[tuple[str, int]] | None = None,
        skip: int = 0,
        limit: int = 0,
    ) -> Records:
        """Returns the records that pass a MongoDB filter, as PyMongo would.

        The filter may also be a JSONPath condition, such as "@.pop > 500". A
        limit of 0 is no limit.
        """
        if skip < 0 or limit < 0:
            raise QueryError("skip and limit must not be negative")
        source, filter = self._filtered(filter)
        if projection is not None and not isinstance(projection, (str, Mapping)):
            projection = dict.fromkeys(projection, 1) or {"_id": 1}
        if isinstance(sort, str) and not sort.lstrip().startswith("{"):
            sort = {sort: 1}
        if sort is not None and not isinstance(sort, (str, Mapping)):
            sort = dict((key, 1) if isinstance(key, str) else key for key in sort)
        return self._answer(source.find(filter, projection, sort, skip, limit or None))

    def find_one(
        self,
        filter: Query | None = None,
        projection: Query | Iterable[str] | None = None,
        **options: Any,
    ) -> Any:
        """Returns the first record that find() would, or None."""
        found = list(self.find(filter, projection, limit=1, **options))
        return found[0] if found else None

    def aggregate(
        self,
        pipeline: Sequence[Mapping[str, Any]] | Query,
        *,
        collections: Mapping[str, Collection] | None = None,
    ) -> Records:
        """Returns the results of a MongoDB aggregation pipeline.

        collections: what $lookup and its kin read, by name. Each is a path, what
            open() or a question has returned, or a list of documents. Any other
            name is looked for in the same dump, or beside the file.
        """
        others = {name: _supplied(each) for name, each in (collections or {}).items()}
        return self._answer(self._source().aggregate(pipeline, others))

    def distinct(self, key: str, filter: Query | None = None) -> list[Any]:
        """Returns the values that a dotted path has, each once and in order.

        Of an array, each element counts, as in MongoDB.
        """
        source, filter = self._filtered(filter)
        values = (each["_id"] for each in source.distinct(key, filter).values())
        return [v.decode() if isinstance(v, (Array, Object)) else v for v in values]

    def count_documents(
        self, filter: Query | None = None, *, skip: int = 0, limit: int = 0
    ) -> int:
        """Returns how many records find() would, as PyMongo does."""
        return self.find(filter, skip=skip, limit=limit).count()

    def select(self, query: str) -> Records:
        """Returns the matches of a JSONPath query, such as $.tags[*]."""
        return self._answer(self._source().select(query))

    def count(self, filter: Query | None = None) -> int:
        """Returns how many records there are, or how many pass the filter."""
        return super().count() if filter is None else self.find(filter).count()

    def close(self) -> None:
        """Refuses further passes. Views and running iterators stay valid."""
        self._held.clear()

    def __enter__(self) -> "File":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        if isinstance(self._path, list):
            return f"<docpeek.File {[os.fspath(path) for path in self._path]!r}>"
        return f"<docpeek.File {os.fspath(self._path)!r}>"

    def _filtered(self, filter: Query | None) -> tuple[_native.Source, Query | None]:
        """Applies a JSONPath condition, and returns any other filter."""
        if isinstance(filter, str) and not filter.lstrip().startswith("{"):
            return self._source().where(filter), None
        return self._source(), filter

    def _answer(self, source: _native.Source) -> Records:
        check_open = self._source

        def get() -> _native.Source:
            check_open()
            return source

        return Records(get, self._inputs)


def _options(format: FileFormat | None, lenient: bool) -> _native.InputOptions:
    options = _native.InputOptions()
    if format is not None:
        options.format = choose(_native.FileFormat, format, "format")
    options.lenient = lenient
    return options


def _encoded(path: StrPath) -> bytes:
    """Returns a path that a later change of directory does not affect."""
    name = os.fsencode(path)
    if b"\0" in name:
        raise Error("a path cannot hold a NUL")
    return name if name in (b"-", b"") else os.path.join(os.getcwdb(), name)


def _listed(paths: Iterable[StrPath]) -> list[StrPath]:
    # An open file is iterable too, and its lines must not pass for paths.
    if hasattr(paths, "read") or not isinstance(paths, Iterable):
        raise TypeError(f"expected a path or several, not {type(paths).__name__}")
    return list(paths)


def _set_moment(
    options: _native.InputOptions, at: Moment | None, oplog: StrPath | Iterable[StrPath]
) -> None:
    if isinstance(at, datetime.datetime):
        at = f"new Date({_milliseconds(at)})"
    elif at is not None and not isinstance(at, str):
        if not hasattr(at, "inc"):
            raise TypeError(f"at must be text, a datetime or a Timestamp, not {at!r}")
        at = f"Timestamp({at.time}, {at.inc})"
    paths = [oplog] if isinstance(oplog, (str, bytes, os.PathLike)) else _listed(oplog)
    options.set_moment(at, list(map(_encoded, paths)))


def open(
    path: StrPath | Iterable[StrPath],
    format: FileFormat | None = None,
    *,
    ns: str | None = None,
    table: str | None = None,
    column: str | None = None,
    with_columns: Iterable[str] = (),
    with_origin: bool | None = None,
    unwrap_array: bool = False,
    lenient: bool = False,
    skip_invalid: bool = False,
    recover: bool = False,
    invalid_utf8: InvalidUtf8 = "error",
    max_record_size: int | None = None,
    byte_range: tuple[int, int] | None = None,
    threads: int | None = None,
    memory: int = 256 << 20,
    use_indexes: bool = True,
    max_pairs: int = 100_000_000,
    now: datetime.datetime | None = None,
    seed: int | None = None,
    at: Moment | None = None,
    oplog: StrPath | Iterable[StrPath] = (),
) -> File:
    """Opens BSON, JSONB, BEVE or JSON, a mongodump, or an SQLite column.

    path: a file, perhaps gzip or zstd; a dump's directory; or "-" for standard
        input. A pipe can be read only once. Several paths, as in a list, are read
        in their order as one collection.
    format: by default the extension decides, and then the content.
    ns: the collection or view of a dump, as "db.collection", or without "db." if
        only one database has it. "*" and "db.*" read all that store documents.
    table, column: where the records of an SQLite database are.
    with_columns: makes each record an object of these columns, and of `column`.
    with_origin: gives each result in an object that says where it is from, such as
        {"ns": "shop.orders", "document": ...}. By default only a * in `ns` does so.
    unwrap_array: in JSON, makes records of a top-level array's elements.
    lenient: in JSON, takes what MongoDB's shells print.
    skip_invalid: passes over bad records, and warns of how many.
    recover: also goes on after broken framing, and warns of each gap.
    invalid_utf8: "replace" reads bad text with U+FFFD.
    max_record_size: in bytes; by default 256 MiB, and none in a plain file.
    byte_range: reads only one of the parts that split() gives.
    threads: by default one for each core.
    memory: the bytes that sorts, groups, joins and replays hold before they use files.
    use_indexes: False reads every record, even where `docpeek index` has run.
    max_pairs: how many pairs of documents joins may try.
    now: the time of $$NOW and new Date(); by default that of the question.
    seed: has $rand, $sample and $sampleRate draw the same each time.
    at: reads a dump as of a moment, by replaying its oplog. It is a datetime, a
        Timestamp, or text such as "2024-03-14T12:00:00Z" or "end".
    oplog: one or more files with the entries that go on from the dump's own.
    """
    options = _options(format, lenient)
    options.collection = ns or ""
    options.table = table or ""
    options.column = column or ""
    is_one_column = isinstance(with_columns, str)
    options.with_columns = [str(with_columns)] if is_one_column else list(with_columns)
    options.unwrap_array = unwrap_array
    options.recover = recover
    options.invalid_utf8 = choose(_native.InvalidUtf8, invalid_utf8, "invalid_utf8")
    options.max_record_size = max_record_size
    _set_moment(options, at, oplog)
    if byte_range is not None:
        options.set_range(*byte_range)
    given = path if isinstance(path, (str, bytes, os.PathLike)) else _listed(path)
    names = list(map(_encoded, given if isinstance(given, list) else [given]))
    time = None if now is None else _milliseconds(now)
    source = _native.open(
        names,
        options,
        skip_invalid,
        use_indexes,
        threads or 0,
        memory,
        max_pairs,
        time,
        seed,
    )
    if with_origin is None:
        with_origin = _native.is_collection_pattern(options.collection)
    return File(given, source.with_origin() if with_origin else source)


def collections(
    path: StrPath,
    *,
    recover: bool = False,
    at: Moment | None = None,
    oplog: StrPath | Iterable[StrPath] = (),
) -> list[dict[str, Any]]:
    """Lists the collections and views of a dump, in the order of their names.

    Each has "ns", "kind", "documents", "bytes", "options" and "indexes". The number
    of documents is None for a view. The arguments are as in open().
    """
    options = _native.InputOptions()
    options.recover = recover
    _set_moment(options, at, oplog)
    return _native.collections(_encoded(path), options)


def split(
    path: StrPath,
    parts: int,
    format: FileFormat | None = None,
    *,
    lenient: bool = False,
) -> list[tuple[int, int]]:
    """Cuts a plain file between records, for open()'s `byte_range`."""
    return _native.split(_encoded(path), parts, _options(format, lenient))
