"""Real files, in the libraries that people analyse them with."""

import datetime
import json
import uuid
from collections import Counter

import bson
import duckdb
import pyarrow as pa
import pyarrow.parquet
import pytest
from bson import json_util

import docpeek

pytestmark = pytest.mark.filterwarnings("ignore:.*(JSON text|has decimals)")


def assert_holds(cell, field, value):
    """Checks a cell against what PyMongo has decoded."""
    if value is None:
        assert cell in (None, '{"$undefined":true}')
    elif (field.metadata or {}).get(b"docpeek.type") == b"json":
        assert bson.decode(bson.encode(json_util.loads(f'{{"v":{cell}}}'))) == {
            "v": value
        }
    elif isinstance(value, bson.DBRef):
        assert_holds(cell, field, value.as_doc())
    elif isinstance(value, dict):
        assert set(value) <= set(cell)
        for child in field.type:
            assert_holds(cell[child.name], child, value.get(child.name))
    elif isinstance(value, list):
        for each, element in zip(cell, value, strict=True):
            assert_holds(each, field.type.value_field, element)
    elif isinstance(value, datetime.datetime):
        assert cell == value.replace(tzinfo=datetime.timezone.utc)
    elif isinstance(value, bson.Decimal128):
        assert cell == value.to_decimal()
    elif isinstance(value, bson.Binary):
        assert (cell.bytes if isinstance(cell, uuid.UUID) else cell) == bytes(value)
    else:
        assert cell == (str(value) if isinstance(value, bson.ObjectId) else value)


def check_file(path, records, tmp_path):
    file = docpeek.open(path)
    assert [record.decode() for record in file] == records
    table = pa.table(file)
    table.validate(full=True)
    whole = pa.field("", pa.struct(table.schema))
    for row, record in zip(table.to_pylist(), records, strict=True):
        assert_holds(row, whole, record)

    assert file.to_parquet(tmp_path / "out.parquet") == len(records)
    assert pyarrow.parquet.read_table(tmp_path / "out.parquet").equals(table)
    assert len(duckdb.sql("SELECT * FROM file").to_arrow_table()) == len(records)
    assert file.to_polars().shape == file.to_pandas().shape == table.shape


@pytest.mark.parametrize("name", ["statuses", "quakes", "zips", "citm"])
def test_a_table_holds_every_value(outside, name, format, tmp_path):
    records = bson.decode_all((outside / f"{name}.bson").read_bytes())
    check_file(outside / f"{name}.{format}", records, tmp_path)


def test_a_table_holds_every_type(outside, tmp_path):
    path = next(outside.rglob("all_types.bson"))
    check_file(path, bson.decode_all(path.read_bytes()), tmp_path)


def test_duckdb_polars_and_pandas_agree(outside):
    zips = docpeek.open(outside / "zips.bson")
    assert duckdb.sql(
        "SELECT count(*) FROM zips WHERE state = 'NY' AND pop > 50000"
    ).fetchall() == [(76,)]
    assert (
        len(
            zips.to_polars().sql(
                "SELECT * FROM self WHERE state = 'NY' AND pop > 50000"
            )
        )
        == 76
    )
    frame = zips.to_pandas(["state", "pop"])
    assert ((frame["state"] == "NY") & (frame["pop"] > 50000)).sum() == 76


def test_pandas_keeps_large_integers_beside_gaps(file_of):
    assert file_of([{"n": 2**62 + 1}, {}]).to_pandas()["n"][0] == 2**62 + 1


def test_the_dask_example_runs_on_two_workers(python, tmp_path):
    from distributed import LocalCluster

    records = [{"n": n, "k": f"é{n % 7}"} for n in range(20_000)]
    (tmp_path / "dump.jsonl").write_text("\n".join(map(json.dumps, records)))
    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address="127.0.0.1:0",
        local_directory=str(tmp_path),
    ) as cluster:
        done = python(
            "examples/dask/data_frame.py",
            *(cluster.scheduler_address, tmp_path / "dump.jsonl", "k"),
            *("--where", "{n: {$gte: 100}}", "--parts", 9),
            text=True,
        )
    counts = Counter(record["k"] for record in records[100:])
    expected = {f"{count}\t{value!r}" for value, count in counts.items()}
    assert set(done.stdout.splitlines()) == expected, done.stderr
