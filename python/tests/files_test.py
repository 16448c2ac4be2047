"""open(), and the questions that a file answers."""

import datetime
import gzip
import json
import os
import re
import sqlite3
import warnings

import bson
import pytest

import docpeek

RECORDS = [{"n": n, "k": "ab"[n % 2], "tags": [n, -n]} for n in range(20_000)]


@pytest.mark.parametrize("threads", [1, 3])
def test_a_file_can_be_read_again_and_again(file_of, threads):
    file = file_of(RECORDS, threads=threads)
    assert [record.decode() for record in file] == RECORDS
    assert [record["n"] for record in file] == list(range(20_000))
    assert file.count() == 20_000
    assert file.schema()["$.tags[*]"] == {"integer": 40_000}


def test_a_bad_index_is_a_warning_unless_indexes_are_off(file_of, tmp_path, format):
    (tmp_path / f"records.{format}.n.index").write_bytes(b"junk")
    with pytest.warns(Warning, match="it is no index"):
        assert file_of(RECORDS).find({"n": 7}).count() == 1
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert file_of(RECORDS, use_indexes=False).find({"n": 7}).count() == 1


def test_find_takes_what_pymongo_does(file_of):
    file = file_of(RECORDS)
    found = file.find({"k": re.compile("b")}, ["n"], sort=[("n", -1)], skip=1, limit=2)
    assert list(found) == list(found) == [{"n": 19_997}, {"n": 19_995}]
    assert found.count() == 2 and found.schema()["$.n"] == {"integer": 2}
    for filter in {"n": {"$lt": 3}}, "{n: {$lt: 3}}", "@.n < 3":
        assert file.count(filter) == 3
    assert file.find_one({"n": 7}) == RECORDS[7] and file.find_one({"n": -1}) is None


def test_pipelines_and_jsonpath(file_of):
    file = file_of(RECORDS)
    sums = file.aggregate(
        [{"$group": {"_id": "$k", "n": {"$sum": 1}}}, {"$sort": {"_id": 1}}]
    )
    assert list(sums) == [{"_id": "a", "n": 10_000}, {"_id": "b", "n": 10_000}]
    assert file.aggregate("[{$unwind: '$tags'}, {$limit: 30001}]").count() == 30_001
    assert list(file.select("$.tags[1]")) == [-n for n in range(20_000)]
    assert next(iter(file.select("$.tags"))) == [0, 0]


def test_distinct_and_count_documents(file_of):
    file = file_of([{"a": [2, {"b": 1}]}, {"a": None}, {}, {"a": 2.0, "x": 1}])
    assert file.distinct("a") == [None, 2, {"b": 1}]
    assert file.distinct("a.b") == [1]
    assert file.distinct("a", "@.x") == file.distinct("a", {"x": 1}) == [2]
    assert file.count_documents({}) == 4
    assert file.count_documents({"a": 2}, skip=1) == 1


@pytest.mark.parametrize("memory", [1 << 28, 1 << 16])
def test_a_join_takes_its_collections_in_any_form(file_of, tmp_path, memory):
    names = [{"_id": n, "name": str(n)} for n in range(0, 20_000, 2)]
    path = tmp_path / "other" / "names.bson"
    path.parent.mkdir()
    path.write_bytes(b"".join(map(bson.encode, names)))
    file = file_of(RECORDS, memory=memory)
    on = {"from": "c", "localField": "n", "foreignField": "_id", "as": "c"}
    stages = [{"$lookup": on}, {"$unwind": "$c"}, {"$replaceWith": "$c"}]
    for given in (names, path, docpeek.open(path), docpeek.open(path).find({})):
        joined = file.aggregate(stages, collections={"c": given})
        assert [each.decode() for each in joined] == names
    with pytest.warns(docpeek.DocpeekWarning, match="no collection c.*collections="):
        assert file.aggregate(stages).count() == 0


def test_the_time_and_the_seed_can_be_fixed(file_of):
    def ask(**options):
        fields = {"now": {"$toLong": "$$NOW"}, "r": {"$rand": {}}}
        file = file_of(RECORDS[:1], now=datetime.datetime(1970, 1, 2), **options)
        return next(iter(file.aggregate([{"$project": fields}]))).decode()

    assert ask()["now"] == 86_400_000
    assert ask(seed=1) == ask(seed=1) != ask(seed=2)


def test_a_bad_query_is_refused_before_anything_is_read(file_of):
    file = file_of(RECORDS[:1])
    for ask, name in [
        (lambda: file.find({"$where": "1"}), "where"),
        (lambda: file.find("{n: }"), "column"),
        (lambda: file.aggregate([{"$geoNear": {}}]), "geoNear"),
        (lambda: file.select("tags"), "column"),
    ]:
        with pytest.raises(docpeek.QueryError, match=name):
            ask()
    with pytest.raises(docpeek.Error, match="record 1"):
        list(file.aggregate([{"$set": {"x": {"$divide": [1, "$n"]}}}]))


def test_an_empty_answer_is_explained(file_of):
    with pytest.warns(docpeek.DocpeekWarning, match="did you mean tags") as told:
        assert list(file_of(RECORDS[:9]).find({"tgas": 1})) == []
    assert told[0].filename == __file__


def test_damage_comes_after_the_records_before_it(tmp_path):
    one = bson.encode({"n": 1})
    path = tmp_path / "cut.bson"
    path.write_bytes(one * 50_000 + one[:5])
    seen = []
    with pytest.raises(docpeek.DataError, match="record 50001.*recover=True") as raised:
        for record in docpeek.open(path):
            seen.append(record)
    assert len(seen) == 50_000 and raised.value.offset == 50_000 * len(one)
    with pytest.warns(docpeek.DocpeekWarning, match="skipped 5 bytes"):
        assert docpeek.open(path, recover=True).count() == 50_000


def test_the_offset_does_not_come_from_the_message(tmp_path):
    path = tmp_path / "x: cut at byte 99.bson"
    path.write_bytes(bson.encode({"n": 1}) + b"\x0c\0\0\0\x10")
    with pytest.raises(docpeek.DataError) as raised:
        docpeek.open(path).count()
    assert raised.value.offset == 12
    path.unlink()
    with pytest.raises(FileNotFoundError):
        docpeek.open(path)


def test_a_view_knows_its_place_in_the_file(tmp_path, format):
    data = docpeek.dumps({"s": "good"}, format) + docpeek.dumps({"s": "evil"}, format)
    path = tmp_path / f"f.{format}"
    path.write_bytes(data.replace(b"evil", b"\xffvil"))
    with pytest.raises(docpeek.DataError) as raised:
        list(docpeek.open(path))[1].decode()
    assert raised.value.offset == data.index(b"evil")
    with pytest.warns(docpeek.DocpeekWarning, match="skipped 1 invalid record"):
        assert list(docpeek.open(path, skip_invalid=True)) == [{"s": "good"}]


def test_dumps_databases_and_json(tmp_path):
    (tmp_path / "dump/shop").mkdir(parents=True)
    for name in "ab":
        packed = gzip.compress(bson.encode({"in": name}))
        (tmp_path / f"dump/shop/{name}.bson.gz").write_bytes(packed)
    with pytest.raises(docpeek.Error, match="ns= from: shop.a, shop.b"):
        docpeek.open(tmp_path / "dump")
    assert list(docpeek.open(tmp_path / "dump", ns="shop.b")) == [{"in": "b"}]

    with sqlite3.connect(tmp_path / "db") as database:
        database.execute("CREATE TABLE t (doc)")
        rows = [(docpeek.dumps({"n": 1}, "jsonb"),), (None,), ('{"n":2}',)]
        database.executemany("INSERT INTO t VALUES (?)", rows)
    column = docpeek.open(tmp_path / "db", table="t", column="doc")
    assert list(column) == [{"n": 1}, None, {"n": 2}]
    assert column.to_arrow().to_pydict() == {"n": [1, None, 2]}

    (tmp_path / "a.json").write_text('[{"n": 1}, {"n": 2}]')
    array = docpeek.open(tmp_path / "a.json")
    assert (array.count({}), array.to_arrow().num_rows) == (2, 2)
    with pytest.warns(docpeek.DocpeekWarning, match="unwrap_array=True"):
        assert array.count() == 1
    assert docpeek.open(tmp_path / "a.json", unwrap_array=True).count() == 2

    with pytest.raises(FileNotFoundError):
        docpeek.open(tmp_path / "missing.bson")


def test_the_parts_of_a_split_are_the_whole(file_of, tmp_path, format):
    file_of(RECORDS)
    path = tmp_path / f"records.{format}"
    parts = [docpeek.open(path, byte_range=each) for each in docpeek.split(path, 3)]
    assert [record["n"] for part in parts for record in part] == list(range(20_000))


def test_a_pipe_is_read_once():
    reading, writing = os.pipe()
    os.write(writing, bson.encode({"n": 1}))
    pipe = docpeek.open(f"/dev/fd/{reading}", "bson")
    os.close(writing)
    assert list(pipe) == [{"n": 1}]
    with pytest.raises(docpeek.Error, match="only once"):
        pipe.count()
    os.close(reading)


def test_a_closed_file_begins_no_pass(file_of):
    with file_of(RECORDS[:2]) as file:
        found = file.find({})
    for use in file.count, found.count, found.to_arrow:
        with pytest.raises(docpeek.Error, match="closed"):
            use()


def test_common_slips_are_taken_or_named(file_of):
    file = file_of([{"n": 2, "[*]": 0}, {"n": 1}])
    assert [each["n"] for each in file.find(sort="n")] == [1, 2]
    with pytest.raises(TypeError, match="count"):
        bool(file.find({"n": 3}))
    assert file.to_arrow(['["[*]"]']).column(0).to_pylist() == [0, None]


def test_a_field_of_a_table_may_be_a_json_pointer(file_of):
    file = file_of([{"a": {"b": [1, 2]}, "/a": 3, "c[*]": 4}])
    table = file.to_arrow(["/a/b/1", "/~1a", "/c[*]"])
    assert [column.to_pylist() for column in table.columns] == [[2], [3], [4]]


def test_several_files_are_one_collection(tmp_path):
    first, second = tmp_path / "a.bson", tmp_path / "b.json.gz"
    first.write_bytes(b"".join(map(bson.encode, RECORDS)))
    second.write_bytes(gzip.compress(b'{"n": -1, "more": true}\n{"n": -2}\n'))
    for paths in [first, second], (str(first), second), iter([first, second]):
        file = docpeek.open(paths)
        assert [record["n"] for record in file] == [*range(20_000), -1, -2]
    assert file.count({"n": {"$lt": 1}}) == 3
    assert file.find_one({}, sort="n") == {"n": -2}
    table = file.to_arrow()
    assert table.num_rows == 20_002 and table["more"].null_count == 20_001
    assert "b.json.gz" in repr(file)


def test_a_list_of_files_is_checked_at_once(tmp_path):
    path = tmp_path / "a.json"
    path.write_text("{}\n")
    with pytest.raises(FileNotFoundError, match="b.json"):
        docpeek.open([path, tmp_path / "b.json"])
    with pytest.raises(docpeek.Error, match="no file"):
        docpeek.open([])
    with pytest.raises(docpeek.Error, match="single file"):
        docpeek.open([path, path], byte_range=(0, 3))
    with open(path) as stream, pytest.raises(TypeError, match="path"):
        docpeek.open(stream)


@pytest.mark.parametrize("format", ["jsonb", "beve", "json"])
def test_a_bad_row_costs_no_other(tmp_path, format):
    rows = [{"s": "one"}, {"s": "BAD"}, {"s": "two"}]
    text = json.dumps(rows).encode()
    data = text if format == "json" else docpeek.dumps(rows, format)
    path = tmp_path / f"table.{format}"
    path.write_bytes(data.replace(b"BAD", b"B\xffD"))
    file = docpeek.open(path, skip_invalid=True)
    for read in lambda: list(file.find()), lambda: file.to_arrow().to_pylist():
        with pytest.warns(docpeek.DocpeekWarning, match="skipped 1 invalid record"):
            assert read() == [rows[0], rows[2]]
