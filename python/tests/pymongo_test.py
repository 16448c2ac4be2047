"""Holds decoding and encoding equal to PyMongo's, on random documents."""

import contextlib
import datetime

import bson
import pyarrow
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import docpeek

OPTIONS = bson.CodecOptions(datetime_conversion=bson.DatetimeConversion.DATETIME_AUTO)
RANDOM = settings(
    max_examples=150,
    deadline=None,
    derandomize=True,
    suppress_health_check=list(HealthCheck),
)

texts = st.text(st.characters(codec="utf-8"), max_size=8)
names = st.sampled_from("abc") | st.text(
    st.characters(codec="utf-8", exclude_characters="\0$"), max_size=4
)
int64s = st.integers(-(2**63), 2**63 - 1)
uint32s = st.integers(0, 2**32 - 1)
scalars = st.one_of(
    st.none(),
    st.booleans(),
    int64s,
    int64s.map(bson.Int64),
    st.floats(allow_nan=False),
    texts,
    st.binary(max_size=8),
    st.builds(bson.Binary, st.binary(max_size=8), st.sampled_from([1, 2, 5, 128])),
    st.uuids().map(bson.Binary.from_uuid),
    st.binary(min_size=12, max_size=12).map(bson.ObjectId),
    st.datetimes(),
    int64s.map(bson.DatetimeMS),
    st.decimals(-(10**9), 10**9, places=3).map(bson.Decimal128),
    st.builds(bson.Timestamp, uint32s, uint32s),
    st.builds(bson.Regex, names, st.sampled_from(["", "i", "imsx"])),
    st.builds(bson.Code, texts, st.none() | st.dictionaries(names, texts, max_size=2)),
    st.builds(bson.DBRef, texts, int64s),
    st.sampled_from([bson.MinKey(), bson.MaxKey()]),
)
values = st.recursive(
    scalars,
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(names, inner, max_size=3)
    ),
    max_leaves=8,
)
documents = st.dictionaries(names, values, max_size=4)


def read_lazily(value):
    if isinstance(value, docpeek.Object):
        return {key: read_lazily(value.get(key)) for key in value}
    if isinstance(value, docpeek.Array):
        return [read_lazily(value[i]) for i in range(len(value))]
    return value


@RANDOM
@given(documents)
def test_bson_is_read_and_written_as_by_pymongo(doc):
    data = bson.encode(doc)
    expected = bson.decode(data, OPTIONS)
    assert docpeek.dumps(doc, "bson") == data
    # repr() tells the classes apart too.
    assert repr(docpeek.loads(data, "bson")) == repr(expected)
    assert bson.encode(read_lazily(docpeek.view(data, "bson"))) == bson.encode(expected)


@RANDOM
@given(documents, st.sampled_from(["jsonb", "beve"]))
def test_the_other_formats_give_the_same_values(doc, format):
    expected = bson.decode(bson.encode(doc), OPTIONS)
    assert docpeek.loads(docpeek.dumps(doc, format), format) == expected


@RANDOM
@given(documents, st.sampled_from(["bson", "jsonb", "beve"]), st.data())
def test_bytes_that_change_under_a_view_give_values_or_errors(doc, format, data):
    buffer = bytearray(docpeek.dumps(doc, format))
    lazy = docpeek.view(buffer, format)
    children, items = list(lazy.values()), iter(lazy.items())
    places = st.integers(0, len(buffer) - 1)
    for place in data.draw(st.lists(places, min_size=1, max_size=4)):
        buffer[place] = data.draw(st.integers(0, 255))
    for read in (
        lambda: list(items),
        lambda: [read_lazily(child) for child in children],
        lambda: docpeek.dumps(lazy, "beve"),
        lambda: read_lazily(docpeek.view(buffer, format)),
        lazy.decode,
        lazy.to_json,
    ):
        with contextlib.suppress(docpeek.Error):
            read()
    assert repr(lazy).startswith("<docpeek.Object")


@RANDOM
@given(st.lists(documents, min_size=1, max_size=5))
@pytest.mark.filterwarnings(r"ignore:[\s\S]*(JSON text|has decimals)")
def test_any_records_make_a_valid_table_that_is_the_same_in_every_format(
    tmp_path, docs
):
    tables = []
    for format in "bson", "jsonb", "beve":
        path = tmp_path / f"records.{format}"
        path.write_bytes(b"".join(docpeek.dumps(doc, format) for doc in docs))
        tables.append(pyarrow.table(docpeek.open(path)))
        tables[-1].validate(full=True)
        assert tables[-1].num_rows == len(docs)
        assert tables[-1].equals(tables[0], check_metadata=True)


def test_a_time_before_1970_keeps_its_milliseconds():
    doc = {"t": datetime.datetime(1969, 12, 31, 23, 59, 59, 999000)}
    assert docpeek.loads(bson.encode(doc), "bson") == doc
