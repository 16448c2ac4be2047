"""Which column each value gets, and that none is lost."""

import datetime
import decimal
import os
import threading
import uuid

import bson
import pandas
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
        ([D("1.5"), D("-0.25"), D("1E+26")], pa.decimal128(38, 2)),
        ([0, D("2.50"), -(2**63)], pa.decimal128(38, 2)),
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
        ([D("1E-20"), 2**62], ['{"$numberDecimal":"1E-20"}', str(2**62)]),
        ([D("1"), 0.5], ['{"$numberDecimal":"1"}', "0.5"]),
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
    with pytest.warns(docpeek.DocpeekWarning, match=r"column o.v\[\*\] holds Ext"):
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


@pytest.mark.filterwarnings("ignore:the column .* holds Extended JSON")
def test_many_keys_or_deep_nesting_become_json(file_of):
    deep = 1
    for _ in range(100):
        deep = {"d": deep}
    table = valid(
        pa.table(file_of([{"map": {f"k{i}": i}, "d": deep} for i in range(300)]))
    )
    assert docpeek.json_columns(table) == ["map", ".".join("d" * 24)]


@pytest.mark.filterwarnings("ignore:the column .* holds Extended JSON")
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
    with pytest.raises(docpeek.DataError, match="record 1: s: invalid UTF-8"):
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


@pytest.mark.parametrize("threads", [1, 4])
def test_a_warning_names_the_first_value_that_made_json(file_of, threads):
    records = [{"a": n, "o": {}, "e": {}, "pad": "x" * 50} for n in range(60_000)]
    records[20_000].update(a="first", o=7)
    records[20_001]["a"] = records[50_000]["a"] = "later"
    with pytest.warns(docpeek.DocpeekWarning) as caught:
        file_of(records, threads=threads).to_arrow()
    assert [str(each.message) for each in caught] == [
        'the column a holds Extended JSON text, because of the value "first"',
        "the column o holds Extended JSON text, because of the value 7",
        "the column e holds Extended JSON text, because its objects are all empty",
    ]


def test_a_conditional_sum_of_decimals_is_a_decimal(file_of):
    file = file_of([{"k": 1, "paid": True, "n": D("9.50")}, {"k": 2, "n": D("1")}])
    sums = file.aggregate(
        '[{$group: {_id: "$k", s: {$sum: {$cond: ["$paid", "$n", 0]}}}}]'
    ).to_pandas()["s"]
    assert (sums.sum(), sums.min()) == (D("9.5"), 0)


def test_long_decimals_get_a_warning(file_of):
    file = file_of([{"a": D(1)}, {"a": D(27000)}, {"a": D(27000)}])
    third = {"$divide": ["$a", 3]}
    with pytest.warns(docpeek.DocpeekWarning, match="v has decimals of 38 digits"):
        file.aggregate([{"$project": {"v": third}}]).to_pandas()
    rounded = file.aggregate([{"$project": {"v": {"$round": [third, 2]}}}]).to_pandas()
    assert rounded.v.sum() == D("18000.33")
    assert (rounded.v.astype(pandas.ArrowDtype(pa.decimal128(18, 2))) * 2)[1] == 18000


def test_a_sparse_table_is_refused_unless_it_is_streamed(tmp_path):
    path = tmp_path / "sparse.bson"
    path.write_bytes(b"".join(bson.encode({f"k{n % 4000}": n}) for n in range(8000)))
    file = docpeek.open(path)
    for read in file.to_arrow, file.to_polars, lambda: file.to_arrow(sample=4000):
        with pytest.raises(docpeek.Error, match="so many gaps"):
            read()
    assert sum(map(len, file.table().batches())) == len(file.to_arrow("k1")) == 8000


def test_a_field_may_select_many_values(file_of):
    file = file_of(
        [
            {"l": [{"k": 1, "t": ["a"]}, {}, {"k": None, "t": ["b", "c"]}]},
            {"l": []},
            {"l": 5},
            {},
        ]
    )
    fields = ["l[*].k", "l[*].t[*]", "l[-1].t[*]", "l[-1].t[-1]"]
    assert list(valid(file.to_arrow(fields)).to_pydict().items()) == [
        ("l[*].k", [[1, None], [], None, None]),
        ("l[*].t[*]", [["a", "b", "c"], [], None, None]),
        ("l[-1].t[*]", [["b", "c"], None, None, None]),
        ("l[-1].t[-1]", ["c", None, None, None]),
    ]
    with pytest.raises(docpeek.Error, match="record 1: l: this array does not fit"):
        file.to_arrow("l[*].k", schema={"k": pa.int64()})


def test_flattening_gives_each_field_a_column(file_of):
    file = file_of(
        [{"u": None, "n": 1}, {"u": {"a": {"b": 2}, "l": [{"x": 1}]}}, {"u": {"c": ""}}]
    )
    assert list(valid(file.to_arrow(flatten=True)).to_pydict().items()) == [
        ("u.a.b", [None, 2, None]),
        ("u.l", [None, [{"x": 1}], None]),
        ("u.c", [None, None, ""]),
        ("n", [1, None, None]),
    ]
    assert file.to_arrow(["n", "u.a"], flatten=True).column_names == ["n", "u.a.b"]
    with pytest.raises(docpeek.Error, match="two flat columns .* a.b"):
        file_of([{"a": {"b": 1}, "a.b": 2}]).to_arrow(flatten=True)


@pytest.mark.filterwarnings("ignore::docpeek.DocpeekWarning")
def test_an_empty_answer_keeps_its_columns(file_of):
    file = file_of([{"_id": 1, "k": "a", "n": 1.5}])
    none = {"$match": {"k": "z"}}
    group = {"$group": {"_id": "$k", "sum": {"$sum": "$n"}, "x": {"$sum": 1}}}
    text, real, null = pa.string(), pa.float64(), pa.null()
    for answer, columns in [
        (file.find({"k": "z"}), {"_id": pa.int64(), "k": text, "n": real}),
        (file.find("@.k == 'z'", {"_id": 0, "n": 1, "z": 1}), {"n": real, "z": null}),
        (file.find(skip=5).table(["n"]), {"n": real}),
        (file.aggregate([none, group, {"$unset": "x"}]), {"_id": text, "sum": real}),
        (
            file.aggregate([none, {"$project": {"_id": 0, "i": {"$toInt": "$k"}}}]),
            {"i": null},
        ),
    ]:
        assert pa.table(answer) == pa.schema(columns).empty_table()


def test_a_requested_schema_is_a_wish(file_of):
    file = file_of([{"a": 1, "b": 300, "t": TIME, "other": 1}])

    def granted(**wish):
        reader = pa.RecordBatchReader.from_stream(file, schema=pa.schema(wish))
        return valid(reader.read_all()).schema

    assert granted(a=pa.int8()) == pa.schema({"a": pa.int8()})
    assert granted(b=pa.int8(), a=pa.int8(), t=pa.date32()) == pa.schema(
        {"b": pa.int64(), "a": pa.int8(), "t": pa.timestamp("ms", "UTC")}
    )
    dates = pa.table(file, schema=pa.schema({"t": pa.date32()}))
    assert dates.to_pylist() == [{"t": TIME.date()}]
    assert pa.table(file.select("$.a"), schema=pa.schema({"value": pa.int8()}))
    file = file_of([{"a": 1}, {"a": "x"}])
    with pytest.warns(docpeek.DocpeekWarning, match="column a holds Extended JSON"):
        assert granted(a=pa.string()) == pa.schema({"a": pa.string()})


@pytest.mark.filterwarnings("ignore:the column m holds Extended JSON")
def test_what_lies_inside_json_counts_as_no_column_on_any_thread(file_of):
    wide = {f"k{i}": {f"k{j}": 1 for j in range(250)} for i in range(250)}
    records = [{"m": "x"}, *[{"pad": "x" * 100}] * 20_000, *[{"m": wide}] * 4]
    assert file_of(records, threads=4).table().arrow_schema().names == ["m", "pad"]


def test_damage_is_a_data_error_by_every_route(tmp_path):
    path = tmp_path / "bad.bson"
    path.write_bytes(bson.encode({"s": "evil"}).replace(b"evil", b"\xffvil"))
    table = docpeek.open(path).table()
    for read in (
        table.to_arrow,
        table.to_pandas,
        table.to_polars,
        lambda: list(table.batches()),
        lambda: table.to_parquet(tmp_path / "out.parquet"),
    ):
        with pytest.raises(docpeek.DataError, match="invalid UTF-8") as raised:
            read()
        assert raised.value.offset == 11


def test_filters_take_sets_and_dates(file_of):
    file = file_of([{"k": "a", "at": TIME}, {"k": "b", "at": TIME}, {"k": "c"}])
    day = datetime.date(2020, 1, 2)
    assert file.count({"k": {"$in": {"a", "c"}}}) == 2
    assert file.count({"at": {"$gte": day, "$lt": day.replace(day=3)}}) == 2
    assert file.count({"at": day}) == 0
