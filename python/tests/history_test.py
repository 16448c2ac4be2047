"""diff, patch and a dump as of a moment."""

import datetime
import subprocess
import sys

import bson
import pyarrow.parquet
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import docpeek

VALUES = st.recursive(
    st.none() | st.booleans() | st.integers(-3, 3) | st.sampled_from(["", "é"]),
    lambda inner: st.lists(inner, max_size=6)
    | st.dictionaries(st.sampled_from(["a", "b", "~/", "-", "0"]), inner),
)


@settings(deadline=None, database=None, derandomize=True)
@given(VALUES, VALUES)
def test_a_diff_leads_from_one_value_to_the_other(before, after):
    patched = docpeek.patch(before, docpeek.diff(before, after, member_order=True))
    assert repr(patched) == repr(after)


def test_views_and_bson_types_can_be_compared_and_patched():
    before = {"_id": bson.ObjectId(b"a" * 12), "n": bson.Int64(1), "tags": ["a"]}
    view = docpeek.view(bson.encode(before), "bson")
    assert docpeek.diff(view, before, number_types=True) == []
    assert docpeek.diff(view, {**before, "n": 1}, number_types=True) == [
        {"op": "replace", "path": "/n", "value": 1}
    ]
    assert docpeek.merge_patch(view, {"n": None, "tags": None}) == {
        "_id": before["_id"]
    }
    with pytest.raises(docpeek.QueryError, match="operation 1: .*another value"):
        docpeek.patch(view, [{"op": "test", "path": "/n", "value": 2}])


@pytest.mark.parametrize(
    "at, visits",
    [
        ("end", [13, 3, 0]),
        (bson.Timestamp(1710334640, 1), [13, 0, 3]),
        (datetime.datetime(2024, 3, 13, 14), [13, 0, 3, 0]),
    ],
)
def test_a_dump_reads_as_of_a_moment(at, visits):
    moment = {"at": at, "oplog": "examples/backup/oplog.bson"}
    members = docpeek.open("examples/backup", ns="members", **moment)
    assert [member["visits"] for member in members] == visits
    assert members.to_arrow(["visits"])["visits"].to_pylist() == visits
    assert docpeek.collections("examples/backup", **moment)[0]["documents"] == len(
        visits
    )


def test_a_wrong_moment_is_an_error():
    with pytest.raises(docpeek.QueryError, match="a moment is"):
        docpeek.open("examples/backup", ns="members", at="noon")
    with pytest.raises(docpeek.Error, match="last entry.*oplog= supplies"):
        docpeek.open("examples/backup", ns="members", at="2030-01-01")


def test_parquet_is_written_as_of_a_moment(tmp_path):
    command = ["examples/backup", f"{tmp_path}/", "--at", "2024-03-13T14:00Z"]
    subprocess.run([sys.executable, "-m", "docpeek", *command], check=True)
    assert pyarrow.parquet.read_table(tmp_path / "club.members.parquet").num_rows == 4
