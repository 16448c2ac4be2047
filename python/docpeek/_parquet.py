"""Writes batches as Parquet, so that a failure leaves nothing that seems whole."""

import contextlib
import io
import os
import re
import secrets
import shutil
from collections.abc import Iterator
from typing import Any, BinaryIO

from docpeek._errors import Error

StrPath = str | os.PathLike[str]

# Parquet's readers like row groups far larger than a batch.
_ROW_GROUP_BYTES = 64 << 20
# A row group may be spread over this many partitions.
_MAX_PARTITIONS = 10_000
_DUMP_FILE = re.compile(rb"\.(bson|json)(\.gz)?$")
_PART = re.compile(r"([^/=]+=[^/]*/)*part-\d+-\d+\.parquet")


def write(
    reader: Any, path: StrPath | BinaryIO, keys: list[str], options: dict[str, Any]
) -> int:
    """Writes a file, or a folder that is partitioned by `keys`. Returns the rows."""
    if not isinstance(path, (str, bytes, os.PathLike)):
        if keys:
            raise Error("partitions need the path of a folder")
        return _write_file(reader, path, options)
    if keys:
        with _replacing_folder(os.fsdecode(path)) as folder:
            return _write_partitions(reader, folder, keys, options)
    with _replacing_file(os.fsdecode(path)) as file:
        return _write_file(reader, file, options)


def check_not_input(path: StrPath | BinaryIO, inputs: list[bytes]) -> None:
    """Refuses to replace a file that is read, or a file of a dump that is."""
    if not isinstance(path, (str, bytes, os.PathLike)) or not os.path.isfile(path):
        return
    target = os.path.realpath(os.fsencode(path))
    for source in map(os.path.realpath, inputs):
        is_in_dump = target.startswith(os.path.join(source, b""))
        if target == source or (is_in_dump and _DUMP_FILE.search(target)):
            raise Error(f"{os.fsdecode(path)} is an input; name another file")


class _Tap(io.RawIOBase):
    """Passes bytes on to a file until it is shut."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self.is_shut = False

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        done = 0
        while done < len(data) and not self.is_shut:
            done += self._file.write(data[done:])  # A raw file may take a part.
        return len(data)


def _write_file(reader: Any, file: BinaryIO, options: dict[str, Any]) -> int:
    import pyarrow.parquet

    rows, tap = 0, _Tap(file)
    with pyarrow.parquet.ParquetWriter(tap, reader.schema, **options) as writer:
        try:
            for group in _row_groups(reader):
                writer.write_table(group)
                rows += group.num_rows
        except BaseException:
            tap.is_shut = True  # A footer would make the part look like the whole.
            raise
    file.flush()
    return rows


def _write_partitions(
    reader: Any, folder: str, keys: list[str], options: dict[str, Any]
) -> int:
    import pyarrow.dataset
    import pyarrow.parquet

    _check_keys(reader.schema, keys)
    parquet = pyarrow.dataset.ParquetFileFormat()
    rows = 0
    for number, group in enumerate(_row_groups(reader)):
        _check_values(group, keys)
        pyarrow.dataset.write_dataset(
            group,
            folder,
            basename_template=f"part-{number}-{{i}}.parquet",
            format=parquet,
            file_options=parquet.make_write_options(**options),
            partitioning=keys,
            partitioning_flavor="hive",
            use_threads=False,  # So that the rows keep their order.
            max_partitions=_MAX_PARTITIONS,
            max_open_files=256,
            min_rows_per_group=min(group.num_rows, 1 << 20),
            existing_data_behavior="overwrite_or_ignore",
        )
        rows += group.num_rows
    if rows == 0:
        name = os.path.join(folder, "part-0-0.parquet")
        pyarrow.parquet.write_table(reader.schema.empty_table(), name, **options)
    return rows


def _check_keys(schema: Any, keys: list[str]) -> None:
    from pyarrow import types

    kinds = types.is_string, types.is_integer, types.is_boolean, types.is_null
    for key in keys:
        if key not in schema.names:
            known = ", ".join(schema.names)
            raise Error(f"there is no column {key} to partition by, only: {known}")
        if not any(is_kind(schema.field(key).type) for is_kind in kinds):
            raise Error(
                f"{key} is of type {schema.field(key).type}, and a partition takes "
                "text, integers or bools; compute such a column in a pipeline"
            )
        # Readers pass over names that begin so.
        if not re.fullmatch(r"[^._/=%][^/=%]*", key):
            raise Error(f"{key} cannot name a partition's folder; rename the column")
    if len(set(keys)) < len(keys) or len(keys) == len(schema.names):
        raise Error("partition by each column once at most, and not by all of them")


def _check_values(group: Any, keys: list[str]) -> None:
    for key in keys:
        for value in map(str, group[key].unique().to_pylist()):
            # That name stands for null.
            if "\0" in value or value == "__HIVE_DEFAULT_PARTITION__":
                raise Error(f"{key} has the value {value!r}, which can name no folder")


def _row_groups(reader: Any) -> Iterator[Any]:
    import pyarrow

    batches, size = [], 0
    for batch in reader:
        batches.append(batch)
        size += batch.get_total_buffer_size()
        if size >= _ROW_GROUP_BYTES:
            yield pyarrow.Table.from_batches(batches)
            batches, size = [], 0
    if batches:
        yield pyarrow.Table.from_batches(batches)


@contextlib.contextmanager
def _draft_for(path: str) -> Iterator[str]:
    """Yields an unused name beside `path`, and then removes whatever has it."""
    folder = os.path.dirname(os.path.realpath(path))
    draft = os.path.join(folder, f".docpeek-{secrets.token_hex(8)}")
    try:
        yield draft
    except OSError as error:
        if error.filename == draft:
            error.filename = path
        raise
    finally:
        with contextlib.suppress(FileNotFoundError):
            (shutil.rmtree if os.path.isdir(draft) else os.remove)(draft)


@contextlib.contextmanager
def _replacing_file(path: str) -> Iterator[BinaryIO]:
    """Yields a file that takes the place of `path` if all goes well."""
    if os.path.exists(path) and not os.path.isfile(path):
        with open(path, "wb") as device:
            yield device
        return
    with _draft_for(path) as draft:
        with open(draft, "xb") as file:
            if os.path.exists(path):
                os.chmod(file.fileno(), os.stat(path).st_mode)
            yield file
            os.fsync(file.fileno())
        os.replace(draft, os.path.realpath(path))


def _files_in(folder: str) -> Iterator[str]:
    """Yields all that lies at any depth and is no folder. Links are not followed."""
    with os.scandir(folder) as entries:
        for entry in entries:
            if entry.is_dir(follow_symlinks=False):
                yield from _files_in(entry.path)
            else:
                yield entry.path


@contextlib.contextmanager
def _replacing_folder(path: str) -> Iterator[str]:
    """Yields a folder that takes the place of an earlier one of partitions."""
    target = os.path.realpath(path)
    for name in _files_in(path) if os.path.exists(target) else ():
        if not _PART.fullmatch(os.path.relpath(name, path)):
            raise Error(f"{path} is not replaced, since {name} is no partition's file")
    with _draft_for(path) as draft, _draft_for(path) as old:
        os.mkdir(draft)
        yield draft
        for name in _files_in(draft):
            with open(name, "rb") as file:
                os.fsync(file.fileno())
        try:
            if os.path.exists(target):
                shutil.copymode(target, draft)
                os.rename(target, old)
            os.rename(draft, target)
        finally:
            if os.path.exists(old) and not os.path.exists(target):
                os.rename(old, target)
