"""A dump's time series, views and list of collections."""

import gzip
import sqlite3

import bson
import pytest
from conftest import ROOT

import docpeek

FARM = ROOT / "examples/farm.archive.gz"


@pytest.mark.parametrize("name", ["customers", "orders", "paid", "readings", "revenue"])
@pytest.mark.filterwarnings("ignore:the column .* holds Extended JSON")
def test_a_real_backup_reads_as_the_server_showed_it(outside, name):
    shown = gzip.decompress((outside / f"shop/monday/{name}.bson.gz").read_bytes())
    file = docpeek.open(outside / "shop/monday.archive.gz", ns=name)
    ours = b"".join(docpeek.dumps(each, "bson") for each in file.find(sort="_id"))
    assert ours == shown
    assert file.to_arrow().num_rows == len(bson.decode_all(shown))


def test_collections():
    listed = {each["ns"]: each for each in docpeek.collections(FARM)}
    assert listed["farm.weather"]["kind"] == "timeseries"
    assert listed["farm.weather"]["documents"] == 6
    assert listed["farm.milkers"]["documents"] is None
    assert listed["farm.milkers"]["options"]["viewOn"] == "goats"
    assert listed["farm.goats"]["indexes"][1]["unique"] is True
    goats = docpeek.open(FARM, ns="goats")
    assert listed["farm.goats"]["bytes"] == goats.bytes_by_path()["$"]
    with pytest.raises(docpeek.Error, match="has no collections"):
        docpeek.collections(ROOT / "examples/sample.bson")


@pytest.mark.filterwarnings("ignore:.*views store no documents")
def test_a_pattern_says_where_each_result_is_from():
    found = docpeek.open(FARM, ns="*").find({"_id": 2}, ["_id"])
    assert sorted(each["ns"] for each in found) == ["farm.goats", "farm.weather"]
    with pytest.raises(docpeek.Error, match="cannot say where"):
        list(docpeek.open(FARM, ns="*").find(sort="_id"))
    assert docpeek.open(FARM, ns="*", with_origin=False).distinct("milk") == [0, 2.5, 3]


def test_legacy_uuids():
    text = "00112233-4455-6677-8899-aabbccddee02"
    goat = docpeek.open(FARM, ns="goats").find_one(f"{{tag: CSUUID('{text}')}}")
    assert goat["name"] == "thistle"
    assert text in goat.to_json(legacy_uuids="csharp")


def test_a_row_can_bring_its_key(tmp_path):
    with sqlite3.connect(tmp_path / "a.db") as db:
        db.execute("""CREATE TABLE t AS SELECT 8 AS id, '{"k": 2}' AS doc""")
    rows = docpeek.open(tmp_path / "a.db", table="t", column="doc", with_columns=["id"])
    found = rows.find({"doc.k": 2}).to_arrow()
    assert found.to_pylist() == [{"id": 8, "doc": {"k": 2}}]
