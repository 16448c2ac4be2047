"""view(), loads() and dumps()."""

import array
import collections
import copy
import datetime
import decimal
import enum
import mmap
import re
import uuid
from collections.abc import Mapping, Sequence

import bson
import numpy
import pytest
from bson.binary import BinaryVectorDtype

import docpeek

DOC = {"user": {"name": "żuraw\n", "tags": ["a", 2, None]}, "n": 2.5, "ok": True}


def test_an_object_is_a_mapping(format):
    doc = docpeek.view(docpeek.dumps(DOC, format), format)
    assert isinstance(doc, Mapping) and isinstance(doc["user"], docpeek.Object)
    assert doc["user"]["name"] == "żuraw\n"
    assert (len(doc), list(doc), list(doc.keys())) == (3, list(DOC), list(DOC))
    assert list(doc.items()) == list(DOC.items())
    assert list(doc.values()) == list(DOC.values())
    assert "n" in doc and "x" not in doc and 1 not in doc and "\ud800" not in doc
    assert (doc.get("n"), doc.get("x"), doc.get(None, 7)) == (2.5, None, 7)
    assert doc == DOC and DOC == doc and not doc != DOC and doc != {}
    assert dict(doc) == {**doc} == doc.decode() == copy.deepcopy(doc) == DOC
    assert doc.format == format
    with pytest.raises(KeyError, match="nmae"):
        doc["user"]["nmae"]
    with pytest.raises(TypeError):
        hash(doc)
    match doc:
        case {"user": {"tags": [first, *_]}}:
            assert first == "a"
        case _:
            pytest.fail("no match")


def test_an_array_is_a_sequence(format):
    items = [str(i) for i in range(100)]
    lazy = docpeek.view(docpeek.dumps({"a": items}, format), format)["a"]
    assert isinstance(lazy, Sequence) and lazy == items and len(lazy) == 100
    assert [lazy[i] for i in range(-100, 100)] == items + items
    assert lazy[90::3] == items[90::3] and list(reversed(lazy)) == items[::-1]
    assert "7" in lazy and lazy.index("7") == 7 and lazy.count("7") == 1
    for index in 100, -101, 1 << 70:
        with pytest.raises(IndexError):
            lazy[index]
    with pytest.raises(TypeError):
        lazy["0"]


def test_queries_and_json(format):
    doc = docpeek.view(docpeek.dumps(DOC, format), format)
    assert doc.select("$..tags[:2]") == ["a", 2]
    assert doc["user"]["tags"].to_json() == '["a",2,null]'
    assert repr(doc["user"]["tags"]) == '<docpeek.Array ["a",2,null]>'
    with pytest.raises(docpeek.QueryError, match="column"):
        doc.select("$[")


def test_damage_has_its_offset_and_is_no_missing_key(format):
    data = bytearray(docpeek.dumps({"a": 1, "b": {"s": "text"}}, format))
    offset = data.index(b"text")
    data[offset] = 0xFF
    doc = docpeek.view(data, format)
    assert doc["a"] == 1
    for read in doc.decode, doc.validate, lambda: doc["b"].get("s"):
        with pytest.raises(docpeek.DataError, match="invalid_utf8=") as raised:
            read()
        assert raised.value.offset == offset
    assert docpeek.loads(data, format, invalid_utf8="replace")["b"]["s"] == "\ufffdext"
    with pytest.raises(docpeek.DataError):
        docpeek.loads(docpeek.dumps(DOC, format)[:-3], format)


def test_any_buffer_is_read_in_place(tmp_path):
    data = bson.encode({"n": 1})
    (tmp_path / "f").write_bytes(data)
    with open(tmp_path / "f", "rb") as file:
        mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    changing = bytearray(data)
    buffers = [changing, mapped, memoryview(b"x" + data)[1:], array.array("B", data)]
    views = [docpeek.view(each, "bson") for each in buffers]
    assert [each["n"] for each in views] == [1] * 4
    changing[7] = 9
    assert views[0]["n"] == 9
    with pytest.raises(TypeError):
        docpeek.view("text", "bson")
    with pytest.raises(docpeek.Error, match="'bson', 'jsonb', 'beve'"):
        docpeek.view(data, "json")


@pytest.mark.parametrize("type", "i1 i2 i4 i8 u1 u2 u4 u8 f4 f8 c8 c16".split())
def test_a_typed_array_reaches_numpy_without_a_copy(type):
    numbers = numpy.arange(70).astype(type)
    data = docpeek.dumps({"v": numbers}, "beve")
    lazy = docpeek.view(data, "beve")["v"]
    shared = numpy.asarray(lazy)
    assert shared.dtype == numbers.dtype and (shared == numbers).all()
    assert numpy.shares_memory(shared, numpy.frombuffer(data, "u1"))
    assert not shared.flags.writeable and len(lazy) == 70


def test_a_vector_reaches_numpy(format):
    vector = bson.Binary.from_vector([1.5, -2], BinaryVectorDtype.FLOAT32)
    data = docpeek.dumps({"v": vector, "s": "x"}, format)
    doc = docpeek.view(data, format)
    numbers = numpy.asarray(doc.vector("v"))
    assert numbers.dtype == "f4" and numbers.tolist() == [1.5, -2]
    in_place = numpy.shares_memory(numbers, numpy.frombuffer(data, "u1"))
    assert in_place == (format == "bson") and doc["v"] == vector
    with pytest.raises(docpeek.Error):
        doc.vector("s")


def test_dumps_takes_the_standard_types(format):
    class Colour(enum.Enum):
        RED = "red"

    id = uuid.UUID(int=5)
    zone = datetime.timezone(datetime.timedelta(hours=2))
    written = {
        "tuple": (1, numpy.float32(0.5), numpy.eye(2, dtype=int)),
        "ordered": collections.OrderedDict(a=Colour.RED),
        "time": datetime.datetime(2020, 1, 1, 2, tzinfo=zone),
        "decimal": decimal.Decimal("1.50"),
        "uuid": id,
        "regex": re.compile(b"a", re.I),
        "view": docpeek.view(docpeek.dumps([1], "jsonb"), "jsonb"),
    }
    assert docpeek.loads(docpeek.dumps(written, format), format) == {
        "tuple": [1, 0.5, [[1, 0], [0, 1]]],
        "ordered": {"a": "red"},
        "time": datetime.datetime(2020, 1, 1),
        "decimal": bson.Decimal128("1.50"),
        "uuid": bson.Binary.from_uuid(id),
        "regex": bson.Regex("a", "i"),
        "view": [1],
    }


def test_dumps_refuses_what_it_cannot_write(format):
    endless = []
    endless.append(endless)
    for value, error in [
        (endless, docpeek.Error),
        ({1: 2}, TypeError),
        (object(), TypeError),
        ("\ud800", UnicodeError),
        (decimal.Decimal("1." + "1" * 40), docpeek.Error),
    ]:
        with pytest.raises(error):
            docpeek.dumps({"v": value}, format)


def test_a_wide_integer_is_kept_or_refused():
    for number in 2**63, -(2**100):
        assert docpeek.loads(docpeek.dumps(number, "beve"), "beve") == number
    assert docpeek.loads(docpeek.dumps(10**50, "jsonb"), "jsonb") == 10**50
    with pytest.raises(docpeek.Error):
        docpeek.dumps({"n": 2**63}, "bson")


def test_without_pymongo_the_types_are_the_packages_own(python):
    doc = {
        "id": bson.ObjectId(b"0123456789ab"),
        "decimals": [bson.Decimal128(text) for text in ("-1.50", "NaN", "1E+6111")],
        "rest": [bson.Binary(b"x", 128), bson.Code("f", {"a": bson.Int64(1)})],
        "more": [bson.Regex("a", "im"), bson.Timestamp(1, 2), bson.MinKey()],
        "far": [bson.DatetimeMS(2**60), bson.DBRef("c", 1, "d")],
    }
    program = """if True:
        import sys
        sys.modules["bson"] = None
        import docpeek
        data = sys.stdin.buffer.read()
        doc = docpeek.loads(data, "bson")
        assert docpeek.dumps(doc, "bson") == data and doc == docpeek.view(data, "bson")
        print(type(doc["id"]).__module__, doc["id"], *doc["decimals"])
    """
    done = python("-c", program, input=bson.encode(doc))
    assert done.stdout.decode() == (
        "docpeek._own_types 303132333435363738396162 -1.50 NaN 1E+6111\n"
    ), done.stderr
