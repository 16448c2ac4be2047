"""Records as an Arrow table, a data frame or a Parquet file."""

import contextlib
import importlib
import os
import secrets
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from docpeek import _native
from docpeek._errors import Error

StrPath = str | os.PathLike[str]

# Parquet's readers like row groups far larger than a batch.
_ROW_GROUP_BYTES = 64 << 20


def _need(module: str, extra: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise ImportError(
            f"this needs {package}, which comes with docpeek's extra [{extra}]"
        ) from error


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
    ) -> None:
        self._source = source
        self._fields = [fields] if isinstance(fields, str) else list(fields or [])
        if schema is not None and not hasattr(schema, "__arrow_c_schema__"):
            schema = _need("pyarrow", "arrow").schema(schema)
        self._schema = schema
        if sample is not None and sample < 1:
            raise Error("sample must be at least 1")
        self._sample = sample

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        """Begins a pass, and returns its stream in a capsule."""
        schema = requested_schema
        if self._schema is not None:
            schema = self._schema.__arrow_c_schema__()
        return self._source().arrow_stream(self._fields, schema, self._sample)

    def batches(self) -> Any:
        """Returns a pyarrow.RecordBatchReader, which takes little memory."""
        return _need("pyarrow", "arrow").RecordBatchReader.from_stream(self)

    def arrow_schema(self) -> Any:
        """Returns the pyarrow.Schema. Inferring it reads the records."""
        with self.batches() as reader:
            return reader.schema

    def to_arrow(self) -> Any:
        """Returns a pyarrow.Table."""
        with self.batches() as reader:
            return reader.read_all()

    def to_pandas(self) -> Any:
        """Returns a pandas.DataFrame with Arrow's types.

        NumPy's would turn a column of integers with a gap into floats.
        """
        pandas = _need("pandas", "pandas")
        return self.to_arrow().to_pandas(types_mapper=pandas.ArrowDtype)

    def to_polars(self) -> Any:
        """Returns a polars.DataFrame."""
        return _need("polars", "polars").DataFrame(self)

    def to_parquet(self, path: StrPath, **options: Any) -> int:
        """Writes a Parquet file in bounded memory, and returns its rows.

        The file is replaced only on success. The options are those of
        pyarrow.parquet.ParquetWriter.
        """
        parquet = _need("pyarrow.parquet", "arrow")
        rows = 0
        with self.batches() as reader, _replacing(path) as draft:
            with parquet.ParquetWriter(draft, reader.schema, **options) as writer:
                for group in _row_groups(reader):
                    writer.write_table(group)
                    rows += group.num_rows
        return rows


def _row_groups(reader: Any) -> Iterator[Any]:
    join = _need("pyarrow", "arrow").Table.from_batches
    batches, size = [], 0
    for batch in reader:
        batches.append(batch)
        size += batch.get_total_buffer_size()
        if size >= _ROW_GROUP_BYTES:
            yield join(batches)
            batches, size = [], 0
    if batches:
        yield join(batches)


@contextlib.contextmanager
def _replacing(path: StrPath) -> Iterator[Any]:
    """Yields a file that takes the place of `path` if all goes well."""
    target = os.path.realpath(path)
    if os.path.exists(target) and not os.path.isfile(target):
        with open(target, "wb") as device:
            yield device
        return
    draft = os.path.join(os.path.dirname(target), f".docpeek-{secrets.token_hex(8)}")
    try:
        with open(draft, "xb") as file:
            if os.path.exists(target):
                os.chmod(file.fileno(), os.stat(target).st_mode)
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    except OSError as error:
        if error.filename == draft:
            error.filename = os.fspath(path)
        raise
    finally:
        with contextlib.suppress(FileNotFoundError):
            os.remove(draft)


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
