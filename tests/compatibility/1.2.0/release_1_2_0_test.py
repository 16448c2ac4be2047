"""A program that uses what release 1.2.0 added to the Python package."""

import datetime
import io
import shutil
import subprocess
import sys
import warnings
from pathlib import Path

import pyarrow
import pyarrow.parquet
import pytest

import docpeek

FILES = Path(__file__).parent / "files"
BIRDS = FILES / "birds.bson"
LATER = FILES / "later.jsonl"
DUMPS = "marsh.archive", "marsh.archive.gz", "dump"


def decoded(records):
    return [each.decode() for each in records]


def column(source, name):
    return pyarrow.parquet.read_table(source)[name].to_pylist()


def convert(*arguments):
    command = [sys.executable, "-m", "docpeek", *map(str, arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout


def test_patches():
    before, after = {"a": 1, "b": [2]}, {"b": [3], "a": 1.0}
    changes = docpeek.diff(before=before, after=after)
    assert changes == [{"op": "replace", "path": "/b/0", "value": 3}]
    assert docpeek.patch(document=before, changes=changes) == after
    moved = docpeek.patch(before, docpeek.diff(before, after, member_order=True))
    assert list(moved) == ["b", "a"]
    assert len(docpeek.diff(before, after, number_types=True)) == 2
    merged = docpeek.merge_patch(document=before, changes={"b": None, "c": 4})
    assert merged == {"a": 1, "c": 4}
    with pytest.raises(docpeek.QueryError):
        docpeek.patch(before, [{"op": "test", "path": "/a", "value": 2}])


@pytest.mark.parametrize(
    "order, text",
    [
        ("csharp", "33221100-5544-7766-8899-aabbccddeeff"),
        ("java", "77665544-3322-1100-ffee-ddccbbaa9988"),
        ("python", "00112233-4455-6677-8899-aabbccddeeff"),
    ],
)
def test_legacy_uuids(order, text):
    rings = docpeek.open(FILES / "ring.jsonl")
    [ring] = rings.aggregate([{"$project": {"_id": 0, "all": ["$_id"]}}])
    assert ring.to_json("plain", legacy_uuids=order) == f'{{"all":["{text}"]}}'
    assert ring["all"].to_json(legacy_uuids=order) == f'[{{"$uuid":"{text}"}}]'


@pytest.mark.parametrize("name", DUMPS)
def test_collections(name):
    held = docpeek.collections(path=FILES / name, at="end", oplog=LATER)
    assert [(each["ns"], each["kind"], each["documents"]) for each in held] == [
        ("marsh.birds", "collection", 3),
        ("marsh.common", "view", None),
        ("marsh.levels", "timeseries", 2),
    ]
    birds, common, _ = held
    assert [index["name"] for index in birds["indexes"]] == ["_id_", "name_1"]
    assert (common["bytes"], common["options"]["viewOn"]) == (0, "birds")
    stored = docpeek.collections(FILES / name, recover=True)
    assert {each["ns"]: each["bytes"] for each in stored}["marsh.birds"] == 176


@pytest.mark.parametrize(
    "at",
    [
        "2024-03-13T12:02:00Z",
        datetime.datetime(2024, 3, 13, 12, 2),
        docpeek.Timestamp(1710331320, 1),
    ],
)
def test_a_point_in_time(at):
    birds = docpeek.open(FILES / "marsh.archive", ns="birds", at=at, oplog=[LATER])
    assert [bird["count"] for bird in birds] == [13, 0, 7, 1]


@pytest.mark.filterwarnings("ignore::docpeek.DocpeekWarning")
def test_origins():
    crane = {"_id": 3, "name": "crane", "count": 7}
    found = docpeek.open(FILES / "dump", ns="marsh.*").find({"_id": 3})
    assert decoded(found) == [{"ns": "marsh.birds", "document": crane}]
    bare = docpeek.open(FILES / "dump", ns="*", with_origin=False)
    assert decoded(bare.find({"_id": 3})) == [crane]
    [*_, last] = docpeek.open(BIRDS, with_origin=True)
    assert last["file"].endswith("birds.bson") and last["document"] == crane
    notes = docpeek.open(
        FILES / "notes.sqlite", table="notes", column="doc", with_columns=["id"]
    )
    assert decoded(notes) == [{"id": 8, "doc": {"eggs": 3}}]


def test_questions():
    birds = docpeek.open([BIRDS, FILES / "recount.jsonl"])
    assert birds.distinct("nest.site") == ["hedge", "reeds"]
    assert birds.distinct(key="name", filter={"count": 7}) == ["crane"]
    assert birds.count_documents(filter={"count": {"$gt": 0}}, skip=1) == 4
    assert birds.count_documents({}, limit=2) == 2
    sizes = docpeek.open(BIRDS).bytes_by_path()
    assert (sizes["$"], sizes["$._id"]) == (176, 27)


def test_joins():
    sites = FILES / "sites.jsonl"
    birds = docpeek.open(BIRDS, max_pairs=100)
    keys = {"localField": "nest.site", "foreignField": "_id"}
    join = [{"$lookup": {"from": "x", "as": "in", **keys}}]
    for each in sites, docpeek.open(sites), decoded(docpeek.open(sites)):
        found = birds.aggregate(join, collections={"x": each})
        assert [[site["wet"] for site in b["in"]] for b in found] == [[1], [0], []]


def test_time_and_chance():
    now = datetime.datetime(2024, 3, 14, 12)
    stages = [{"$project": {"at": "$$NOW", "luck": {"$rand": {}}}}]
    first, second = (
        decoded(docpeek.open(BIRDS, now=now, seed=7).aggregate(stages)) for _ in "12"
    )
    assert first == second and first[0]["at"] == now


def test_a_stale_index(tmp_path):
    for name in "keys.bson", "keys.bson.k.index":
        shutil.copy(FILES / name, tmp_path)
    with pytest.warns(docpeek.DocpeekWarning):
        assert docpeek.open(tmp_path / "keys.bson").count({"k": 392}) == 1
    with warnings.catch_warnings():
        warnings.simplefilter("error", docpeek.DocpeekWarning)
        keys = docpeek.open(tmp_path / "keys.bson", use_indexes=False)
        assert keys.count({"k": 392}) == 1


def test_tables(tmp_path):
    birds = docpeek.open(BIRDS)
    flat = birds.table(flatten=True)
    assert pyarrow.table(flat).column_names == ["_id", "name", "count", "nest.site"]
    first, second = io.BytesIO(), io.BytesIO()
    assert birds.to_parquet(first, flatten=True) == flat.to_parquet(second) == 3
    for file in first, second:
        assert column(io.BytesIO(file.getvalue()), "nest.site")[1:] == ["hedge", None]
    assert flat.to_parquet(tmp_path / "parts", partition_by="name") == 3
    assert column(tmp_path / "parts" / "name=wren", "_id") == [2]


def test_the_command(tmp_path):
    out = convert(BIRDS, FILES / "recount.jsonl", "-", "--pipeline", "{$count: 'n'}")
    assert column(io.BytesIO(out), "n") == [6]
    convert(FILES / "dump", f"{tmp_path}/all/", "--at", "end", "--oplog", LATER)
    assert column(tmp_path / "all" / "marsh.birds.parquet", "count") == [13, 7, 2]
    assert column(tmp_path / "all" / "marsh.levels.parquet", "cm") == [40, 42]
    choice = "--table", "notes", "--column", "doc", "--with-columns", "id"
    layout = "--flatten", "--partition-by", "id"
    convert(FILES / "notes.sqlite", tmp_path / "notes", *choice, *layout)
    assert column(tmp_path / "notes" / "id=8", "doc.eggs") == [3]
