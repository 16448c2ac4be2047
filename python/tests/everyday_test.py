"""What analysts do with each type of column in docs/python.md."""

import datetime
import decimal
import io
import json
import uuid

import bson
import duckdb
import pandas
import polars
import pyarrow.parquet
import pytest

import docpeek

pytestmark = pytest.mark.filterwarnings("ignore:the column v holds Extended JSON")
D = decimal.Decimal
UTC = datetime.timezone.utc
ODD = 2**53 + 1  # No float holds it.

# For each row of the table: a low and a high value, and what CSV shows of the high.
COLUMNS = {
    "bool": (False, True, "rue"),
    "int64": (-3, ODD, str(ODD)),
    "uint64": (3, 2**63 + 1, str(2**63 + 1)),
    "float64": (1, 2.5, "2.5"),
    "decimal": (0, D("12345678901234567.89"), "12345678901234567.89"),
    "text": ("a", "żuraw", "żuraw"),
    "object_id": (bson.ObjectId("0" * 24), bson.ObjectId("ab" * 12), "ab" * 12),
    "datetime": (
        datetime.datetime(1969, 1, 1, tzinfo=UTC),
        datetime.datetime(2024, 2, 29, 1, 2, 3, 4000, UTC),
        "01:02:03.004",
    ),
    "uuid": (uuid.UUID(int=7), uuid.UUID(int=2**127), str(uuid.UUID(int=2**127))),
    "binary": (b"a", b"z\xff", "z\\x"),
    "struct": ({"a": 1, "b": None}, {"a": 2, "b": ODD}, str(ODD)),
    "list": ([1], [ODD, None, *range(2000)], str(ODD)),
    "json": ("a", 5, "5"),
}
NUMBERS = "bool", "int64", "float64", "decimal"
NESTED = "struct", "list"


@pytest.fixture(params=COLUMNS)
def kind(request):
    return request.param


@pytest.fixture
def file(kind, tmp_path):
    """Has the rows high, low, high and a gap."""
    low, high, _ = COLUMNS[kind]
    rows = [{"v": v, "n": n} for n, v in enumerate([high, low, high])] + [{"n": 3}]
    path = tmp_path / "rows.jsonb"
    path.write_bytes(b"".join(docpeek.dumps(row, "jsonb") for row in rows))
    return docpeek.open(path)


def cells(kind):
    """Returns the column's values as Python has them from Arrow."""
    spell = {"object_id": str, "json": json.dumps}.get(kind, lambda value: value)
    low, high = map(spell, COLUMNS[kind][:2])
    return [high, low, high, None]


def total(kind):
    return sum(cells(kind)[:3])


def test_pandas(file, kind):
    frame = file.to_pandas()
    assert frame.v.tolist()[:3] == cells(kind)[:3]
    assert frame.v.isna().tolist() == [False, False, False, True]
    assert len(repr(frame).splitlines()) == 5
    for part in frame, frame[frame.n < 3], pandas.concat([frame, frame]):
        assert COLUMNS[kind][2] in part.to_csv() and "..." not in part.to_csv()
    if kind != "uuid" or int(pyarrow.__version__.split(".")[0]) >= 24:
        saved = pyarrow.parquet.read_table(io.BytesIO(frame.to_parquet()))
        assert saved["v"].to_pylist() == cells(kind)
    if kind in NESTED:
        # pandas has no order or hash for these, so their parts serve.
        frame = file.to_pandas(["v.a" if kind == "struct" else "v[0]", "n"])
        frame.columns = ["v", "n"]
    assert frame.n[frame.v == frame.v[0]].tolist() == [0, 2]
    assert frame.groupby("v").n.count().tolist() == [1, 2]
    assert len(frame.dropna().merge(frame.dropna(), on="v")) == 5
    assert frame.sort_values(["v", "n"]).n.tolist() == [1, 0, 2, 3]
    if kind in NUMBERS:
        assert frame.v.sum() == total(kind)
    if kind == "uint64":
        assert frame.v[:2].sum() == sum(cells(kind)[:2])


def test_polars(file, kind):
    frame = file.to_polars()
    values = cells(kind)
    if kind == "uuid":
        values = [each and each.bytes for each in values]
    assert frame["v"].to_list() == values
    same = polars.col("v") == polars.col("v").first()
    assert frame.filter(same)["n"].to_list() == [0, 2]
    assert sorted(frame.group_by("v").len()["len"]) == [1, 1, 2]
    assert len(frame.join(frame.drop_nulls(), on="v")) == 5
    assert frame.drop_nulls().sort("v", "n")["n"].to_list() == [1, 0, 2]
    assert "shape: (4, 2)" in repr(frame)
    saved = io.BytesIO()
    frame.write_parquet(saved)
    assert polars.read_parquet(saved.getvalue()).equals(frame)
    if kind not in (*NESTED, "uuid", "binary"):  # Polars writes no CSV of these.
        assert COLUMNS[kind][2] in frame.write_csv()
    if kind in NUMBERS:
        assert frame["v"].sum() == total(kind)
    if kind == "uint64":
        assert frame["v"][:2].sum() == sum(values[:2])


def test_duckdb(file, kind, tmp_path):
    db = duckdb.connect()
    db.register("t", file)

    def column(query):
        return [row[0] for row in db.sql(query).fetchall()]

    first = "(SELECT v FROM t WHERE n = 0)"
    assert column(f"SELECT n FROM t WHERE v = {first} ORDER BY n") == [0, 2]
    assert column("SELECT count(*) FROM t GROUP BY v ORDER BY v") == [1, 2, 1]
    assert column("SELECT count(*) FROM t a JOIN t b USING (v)") == [5]
    assert column("SELECT n FROM t ORDER BY v, n") == [1, 0, 2, 3]
    assert "NULL" in str(db.sql("SELECT * FROM t"))
    db.sql(f"COPY t TO '{tmp_path}/t.csv'; COPY t TO '{tmp_path}/t.parquet'")
    assert COLUMNS[kind][2] in (tmp_path / "t.csv").read_text()
    saved = pyarrow.parquet.read_table(tmp_path / "t.parquet")["v"].to_pylist()
    if kind == "uuid":  # An older pyarrow reads Parquet's UUIDs as bytes.
        saved = [uuid.UUID(bytes=v) if isinstance(v, bytes) else v for v in saved]
    assert saved == cells(kind)
    if kind in (*NUMBERS, "uint64"):
        assert column("SELECT sum(v) FROM t") == [total(kind)]


def test_a_column_of_nulls(file_of):
    file = file_of([{"v": None, "n": 1}, {"n": 2}])
    frame = file.to_pandas()
    assert frame.n[frame.v == 1].tolist() == [] and frame.v.count() == 0
    assert len(frame.groupby("v").n.count()) == frame.v.sum() == 0
    assert len(frame.merge(frame, on="v")) == 4  # pandas joins gap with gap.
    assert frame.sort_values(["v", "n"]).n.tolist() == [1, 2]
    assert frame.to_csv(index=False) == "v,n\n,1\n,2\n" and "v" in repr(frame)
    frame = file.to_polars()
    assert frame.group_by("v").len()["len"].to_list() == [2]
    assert frame.sort("v", "n").write_csv() == "v,n\n,1\n,2\n"
    assert duckdb.sql(
        "SELECT count(*), sum(v) FROM file WHERE v IS NULL GROUP BY v ORDER BY v"
    ).fetchall() == [(2, None)]
