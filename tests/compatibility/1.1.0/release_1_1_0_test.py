"""A program that uses the Python package as release 1.1.0 declared it."""

import datetime
from pathlib import Path

import pyarrow
import pyarrow.parquet
import pytest

import docpeek

FILES = Path(__file__).parent / "files"
FORMATS = "bson", "jsonb", "beve"


@pytest.mark.parametrize("format", FORMATS)
def test_views(format):
    plain = {"id": docpeek.ObjectId("65f1a2b00000000000000001"), "eggs": [3, 4]}
    data = docpeek.dumps(plain, format)
    doc = docpeek.view(data, format)
    assert doc.decode() == docpeek.loads(data, format) == plain
    assert isinstance(doc, docpeek.Object) and isinstance(doc["eggs"], docpeek.Array)
    assert (doc["eggs"].to_json(), list(doc.select("$.eggs[1]"))) == ("[3,4]", [4])
    assert (doc.get("site"), doc.offset, len(doc)) == (None, 0, 2)
    doc.validate()
    with pytest.raises(KeyError):
        doc["site"]
    with pytest.raises(docpeek.DataError) as caught:
        docpeek.loads(data[:-1], format)
    assert isinstance(caught.value, docpeek.Error) and caught.value.offset >= 0


@pytest.mark.parametrize("format", FORMATS)
def test_questions(format):
    birds = docpeek.open(FILES / f"birds.{format}", threads=2)
    assert isinstance(birds, docpeek.File) and isinstance(birds, docpeek.Records)
    assert (birds.count(), birds.count({"nest.eggs": 4})) == (3, 1)
    found = birds.find("@.count > 0", ["name"], sort=[("count", 1)], skip=1, limit=5)
    assert [bird["name"] for bird in found] == ["heron"]
    assert birds.find_one({"count": 0})["seen"] == datetime.datetime(2024, 3, 14, 6)
    assert [each.decode() for each in birds.aggregate([{"$count": "n"}])] == [{"n": 3}]
    assert list(birds.select("$.nest.eggs[*]")) == [3, 4]
    assert birds.schema()["$.ringed"] == {"bool": 2}
    with pytest.raises(docpeek.QueryError):
        birds.find({"count": {"$nonsense": 1}})
    with pytest.warns(docpeek.DocpeekWarning):
        birds.count({"nmae": "heron"})


def test_tables(tmp_path):
    birds = docpeek.open(FILES / "birds.bson")
    table = pyarrow.table(birds)
    stored = pyarrow.parquet.read_table(FILES / "birds.parquet")
    assert table.to_pylist() == stored.to_pylist()
    assert docpeek.json_columns(table.schema) == []
    birds.to_parquet(tmp_path / "birds.parquet")
    assert pyarrow.parquet.read_table(tmp_path / "birds.parquet").equals(stored)
    small = birds.to_arrow(["count"], schema={"n": pyarrow.int8()})
    assert small.to_pydict() == {"n": [12, 0, 7]}
    assert sum(len(each) for each in birds.table(["name"], sample=2).batches()) == 3
    assert list(birds.to_pandas(["count"])["count"]) == [12, 0, 7]
    assert list(birds.to_polars(["count"])["count"]) == [12, 0, 7]
