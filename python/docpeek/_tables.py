"""Records as an Arrow table, a data frame or a Parquet file."""

import contextlib
import importlib
from collections.abc import Callable, Iterable, Iterator
from typing import Any, BinaryIO

from docpeek import _native, _parquet
from docpeek._errors import Error
from docpeek._parquet import StrPath

__all__ = ["StrPath", "Table", "json_columns"]


def _need(module: str, extra: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise ImportError(
            f"this needs {package}, which comes with docpeek's extra [{extra}]"
        ) from error


class _Stream:
    """One request for Arrow's stream, which remembers how that has failed."""

    def __init__(
        self, source: _native.Source, request: _native.TableRequest, schema: Any
    ) -> None:
        self._source, self._request, self._schema = source, request, schema

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        given = None if self._schema is None else self._schema.__arrow_c_schema__()
        return self._source.arrow_stream(self._request, given, requested_schema)

    @contextlib.contextmanager
    def own_errors(self) -> Iterator[None]:
        """Raises docpeek's exception in place of the one that the reader makes."""
        try:
            yield
        except Exception:
            try:
                self._request.raise_failure()
            except Exception as own:
                raise own from None
            raise

    def reader(self) -> Any:
        return _need("pyarrow", "arrow").RecordBatchReader.from_stream(self)


class Table:
    """Records as rows, for anything that reads Arrow's stream interface.

    Records.table() makes one. Nothing is read until it is used.
    """

    def __init__(
        self,
        source: Callable[[], _native.Source],
        fields: Iterable[str] | None,
        schema: Any,
        sample: int | None,
        flatten: bool = False,
        inputs: Iterable[bytes] = (),
    ) -> None:
        self._inputs = list(inputs)
        self._source = source
        self._fields = [fields] if isinstance(fields, str) else list(fields or [])
        if schema is not None and not hasattr(schema, "__arrow_c_schema__"):
            schema = _need("pyarrow", "arrow").schema(schema)
        self._schema = schema
        if sample is not None and sample < 1:
            raise Error("sample must be at least 1")
        self._sample = sample
        self._flatten = flatten

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        """Begins a pass, and returns its stream in a capsule.

        A requested type that cannot hold its column gives way to the inferred one.
        """
        return self._stream(is_kept=True).__arrow_c_stream__(requested_schema)

    def batches(self) -> Any:
        """Returns a pyarrow.RecordBatchReader, which takes little memory."""
        stream = self._stream(is_kept=False)
        reader = stream.reader()

        def read() -> Any:
            with stream.own_errors():
                return next(reader, None)

        return type(reader).from_batches(reader.schema, iter(read, None))

    def arrow_schema(self) -> Any:
        """Returns the pyarrow.Schema. Inferring it reads the records."""
        with self._stream(is_kept=False).reader() as reader:
            return reader.schema

    def to_arrow(self) -> Any:
        """Returns a pyarrow.Table."""
        stream = self._stream(is_kept=True)
        with stream.reader() as reader, stream.own_errors():
            return reader.read_all()

    def to_pandas(self) -> Any:
        """Returns a pandas.DataFrame, whose types keep every value exact."""
        _need("pandas", "pandas")
        from docpeek._pandas import frame_of

        return frame_of(self.to_arrow())

    def to_polars(self) -> Any:
        """Returns a polars.DataFrame."""
        stream = self._stream(is_kept=True)
        with stream.own_errors():
            return _need("polars", "polars").DataFrame(stream)

    def to_parquet(
        self,
        path: StrPath | BinaryIO,
        *,
        partition_by: str | Iterable[str] = (),
        **options: Any,
    ) -> int:
        """Writes Parquet in bounded memory, and returns the number of rows.

        path: a file, which is replaced only on success, or an open binary file.
        partition_by: columns. `path` is then a folder, with a folder such as
            year=2024 for each of their values.

        The other options are those of pyarrow.parquet.ParquetWriter.
        """
        _need("pyarrow.parquet", "arrow")
        keys = [partition_by] if isinstance(partition_by, str) else list(partition_by)
        _parquet.check_not_input(path, self._inputs)
        stream = self._stream(is_kept=False)
        with stream.reader() as reader, stream.own_errors():
            return _parquet.write(reader, path, keys, options)

    def _stream(self, is_kept: bool) -> _Stream:
        """`is_kept` says whether the reader may hold all the batches at once."""
        request = _native.TableRequest()
        request.fields = self._fields
        request.sample = self._sample
        request.flatten = self._flatten
        request.refuse_sparse = is_kept and self._schema is None
        return _Stream(self._source(), request, self._schema)


def json_columns(schema: Any) -> list[str]:
    """Returns the paths of the columns that hold Extended JSON text.

    `schema` is a pyarrow.Schema or Table that docpeek has made.
    """

    def paths_in(field: Any, path: str) -> Iterator[str]:
        if (field.metadata or {}).get(b"docpeek.type") == b"json":
            yield path
        is_list = hasattr(field.type, "value_field")
        for child in map(field.type.field, range(field.type.num_fields)):
            yield from paths_in(child, path + ("[*]" if is_list else f".{child.name}"))

    fields = getattr(schema, "schema", schema)
    return [path for field in fields for path in paths_in(field, field.name)]
