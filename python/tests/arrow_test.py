"""Which column each value gets, and that none is lost."""

import datetime
import decimal
import os
import threading
import uuid

import bson
import pyarrow as pa
import pytest

import docpeek

TIME = datetime.datetime(2020, 1, 2, 3, 4, 5, 6000, datetime.timezone.utc)
D = decimal.Decimal


def valid(table):
    table.validate(full=True)
    return table


@pytest.mark.parametrize(
    "values, type",
    [
        ([True, None, False], pa.bool_()),
        ([1, 2**40, -1], pa.int64()),
        ([2**53, 0.5, 2**60, float("inf")], pa.float64()),
        (["", "żuraw\n\0"], pa.string()),
        ([b"", b"\xff"], pa.binary()),
        ([TIME], pa.timestamp("ms", "UTC")),
        ([uuid.UUID(int=7), None], pa.uuid()),
        ([D("1.5"), D("-0.25"), D("1E+30")], pa.decimal128(38, 2)),
        ([None], pa.null()),
        ([[], None, [1, None]], pa.list_(pa.int64())),
        ([[]], pa.list_(pa.null())),
        (
            [None, {"a": [{"b": 1}, None]}],
            pa.struct({"a": pa.list_(pa.struct({"b": pa.int64()}))}),
        ),
    ],
)
def test_a_value_gets_a_fitting_type(file_of, values, type):
    table = valid(pa.table(file_of([{"v": value} for value in values])))
    assert table.schema.types == [type] and table["v"].to_pylist() == values
    assert docpeek.json_columns(table) == []


@pytest.mark.parametrize(
    "values, texts",
    [
        ([1, "1", None], ["1", '"1"', None]),
        ([2**53 + 1, 0.5], ["9007199254740993", "0.5"]),
        ([{}, {}], ["{}", "{}"]),
        ([{"10001": 1}, {"10002": 2}], ['{"10001":1}', '{"10002":2}']),
        ([{"a": 1}, [1]], ['{"a":1}', "[1]"]),
        ([D("NaN")], ['{"$numberDecimal":"NaN"}']),
        (
            [D("1E+37"), D("0.1")],
            ['{"$numberDecimal":"1E+37"}', '{"$numberDecimal":"0.1"}'],
        ),
        ([bson.Timestamp(1, 2)], ['{"$timestamp":{"t":1,"i":2}}']),
        (
            [b"", bson.Binary(b"", 5)],
            [
                '{"$binary":{"base64":"","subType":"%s"}}' % each
                for each in ("00", "05")
            ],
        ),
    ],
)
def test_what_no_type_holds_becomes_json(file_of, values, texts):
    table = valid(pa.table(file_of([{"o": {"v": [value]}} for value in values])))
    assert [row["v"][0] for row in table["o"].to_pylist()] == texts
    assert docpeek.json_columns(table) == ["o.v[*]"]


def test_ids_are_text_and_subtypes_are_metadata(file_of):
    table = pa.table(
        file_of([{"id": bson.ObjectId("ab" * 12), "md5": bson.Binary(b"x", 5)}])
    )
    assert table.to_pylist() == [{"id": "ab" * 12, "md5": b"x"}]
    assert [field.metadata for field in table.schema] == [
        {b"docpeek.type": b"object_id"},
        {b"docpeek.subtype": b"5"},
    ]


def test_many_keys_or_deep_nesting_become_json(file_of):
    deep = 1
    for _ in range(100):
        deep = {"d": deep}
    table = valid(
        pa.table(file_of([{"map": {f"k{i}": i}, "d": deep} for i in range(300)]))
    )
    assert docpeek.json_columns(table) == ["map", ".".join("d" * 24)]


def test_records_that_are_no_objects_make_one_column(tmp_path):
    path = tmp_path / "f.jsonl"
    for text, values in [
        ("1\n18446744073709551615", [1, 2**64 - 1]),
        ("3.141592653589793238\n1.5", ["3.141592653589793238", "1.5"]),
        ('{"a":1,"a":2}', ['{"a":1,"a":2}']),
    ]:
        path.write_text(text)
        assert pa.table(docpeek.open(path)).to_pydict() == {"value": values}
    path.write_text("")
    assert pa.table(docpeek.open(path)).shape == (0, 0)


def test_the_last_record_counts_on_any_number_of_threads(file_of):
    records = [{"n": n, f"k{n // 9000}": [n]} for n in range(40_000)] + [{"n": 0.5}]
    one, three = (valid(pa.table(file_of(records, threads=n))) for n in (1, 3))
    assert one.equals(three) and one.schema.field("n").type == pa.float64()
    assert one.column_names == ["n", "k0", "k1", "k2", "k3", "k4"]
    assert one.to_pylist() == [
        {**dict.fromkeys(one.column_names), **each} for each in records
    ]


def test_batches_are_bounded(file_of):
    file = file_of([{"s": "x" * 100_000, "n": n} for n in range(200)])
    sizes = [batch.nbytes for batch in file.table().batches()]
    assert len(sizes) == 3 and max(sizes) < 10 << 20


def test_only_the_fields_that_are_asked_for_are_read(file_of, tmp_path, format):
    file = file_of([{"user": {"name": "a"}, "s": "evil"}, {"user": None}])
    path = tmp_path / f"records.{format}"
    path.write_bytes(path.read_bytes().replace(b"evil", b"\xffvil"))
    assert file.to_arrow(["user.name"]).to_pydict() == {"user.name": ["a", None]}
    assert (
        file.to_arrow(schema={"user": pa.struct({"name": pa.string()})}).num_rows == 2
    )
    with pytest.raises(ValueError, match="record 1: s: invalid UTF-8"):
        file.to_arrow()
    with pytest.warns(docpeek.DocpeekWarning, match="did you mean user.name"):
        file.to_arrow(["user.nmae"])


def test_a_given_schema_is_kept(file_of):
    schema = pa.schema(
        {
            "a": pa.int8(),
            "b": pa.float32(),
            "t": pa.timestamp("ns"),
            "d": pa.decimal128(4, 1),
        }
    )
    table = file_of([{"a": 1.0, "b": 2, "t": TIME, "d": 3, "x": 1}]).to_arrow(
        schema=schema
    )
    assert valid(table).schema == schema
    assert table.to_pylist() == [
        {"a": 1, "b": 2, "t": TIME.replace(tzinfo=None), "d": 3}
    ]


@pytest.mark.parametrize(
    "value, type",
    [
        ("1", pa.int64()),
        (128, pa.int8()),
        (0.5, pa.int64()),
        (0.1, pa.float32()),
        (2**53 + 1, pa.float64()),
        (TIME, pa.timestamp("s")),
        (D("0.15"), pa.decimal128(9, 1)),
        (D("100"), pa.decimal128(2, 0)),
        (bson.Binary(b"", 5), pa.binary()),
        (1, pa.string()),
    ],
)
def test_a_value_that_does_not_fit_names_its_record_and_path(file_of, value, type):
    file = file_of([{"a": []}, {"a": [None, value]}])
    with pytest.raises(ValueError, match=r"record 2: a\[1\]: .* does not fit"):
        file.to_arrow(schema={"a": pa.list_(type)})


def test_a_schema_that_cannot_be_met_is_refused(file_of):
    file = file_of([{"a": 1}, {}])
    with pytest.raises(docpeek.Error, match="column a .*not supported"):
        file.to_arrow(schema={"a": pa.date32()})
    with pytest.raises(ValueError, match="record 2: a is missing"):
        file.to_arrow(schema=pa.schema([pa.field("a", pa.int64(), nullable=False)]))


def test_a_sample_loses_no_later_key(file_of):
    file = file_of([{"a": 1}, {"a": 2}, {"a": 3, "b": 4}])
    with pytest.raises(ValueError, match="record 3: b: the key has no column.*first 2"):
        file.to_arrow(sample=2)
    schema = file.find(limit=2).table().arrow_schema()
    with pytest.raises(ValueError, match="record 3: b: the key has no column"):
        file.to_arrow(schema=schema)


def test_a_pipe_says_how_it_infers():
    reading, writing = os.pipe()

    def write():
        with open(writing, "wb") as out:
            out.write(b"".join(bson.encode({"n": n}) for n in range(30_000)))

    writer = threading.Thread(target=write)
    writer.start()
    with pytest.warns(docpeek.DocpeekWarning, match="from the first 10000 records"):
        table = pa.table(docpeek.open(f"/dev/fd/{reading}", "bson"))
    writer.join()
    os.close(reading)
    assert valid(table)["n"].to_pylist() == list(range(30_000))


def test_answers_make_tables_too(file_of):
    file = file_of([{"k": k, "n": [1, 2]} for k in "aba"])
    counts = file.aggregate([{"$sortByCount": "$k"}])
    assert pa.table(counts).to_pydict() == {"_id": ["a", "b"], "count": [2, 1]}
    assert pa.table(file.find({"k": "b"}, {"k": 1})).to_pydict() == {"k": ["b"]}
    assert pa.table(file.select("$.n[1]")).to_pydict() == {"value": [2, 2, 2]}
