"""An answer is whole or an error, and reading harms nothing."""

import os
import sqlite3
import subprocess

import pytest

import docpeek

COLUMN = {"table": "t", "column": "doc"}


def elsewhere(path, sql):
    """Returns what another process prints for `sql`, or its error."""
    done = subprocess.run(["sqlite3", path, sql], capture_output=True, text=True)
    return (done.stdout + done.stderr).strip()


@pytest.fixture(params=["delete", "wal"])
def database(request, tmp_path):
    path = str(tmp_path / "live.db")
    elsewhere(
        path,
        f"PRAGMA journal_mode = {request.param}; CREATE TABLE t AS SELECT json_object("
        "'v', 1, 'p', hex(zeroblob(99))) AS doc FROM generate_series(1, 30000)",
    )
    return path


def test_a_database_keeps_the_locks_of_its_program(database):
    own = sqlite3.connect(database, isolation_level=None)
    own.executescript("BEGIN IMMEDIATE; INSERT INTO t VALUES('{}')")
    assert docpeek.open(database, **COLUMN).count() == 30000
    for options in ({}, {"table": "none", "column": "doc"}, {"ns": "a.b"}):
        with pytest.raises(docpeek.Error):
            docpeek.open(database, **options)
    assert "locked" in elsewhere(database, "DELETE FROM t")
    own.execute("COMMIT")
    assert elsewhere(database, "SELECT count(*) FROM t") == "30001"
    own.execute("INSERT INTO t VALUES('{}')")
    assert elsewhere(database, "SELECT count(*) FROM t") == "30002"
    own.close()


def test_a_loop_keeps_its_snapshot_during_a_second_pass(database):
    rows, seen = docpeek.open(database, **COLUMN), set()
    for row in rows:
        if not seen:
            rows.find_one()
            sqlite3.connect(database).execute("SELECT 1 FROM t").connection.close()
            elsewhere(database, "UPDATE t SET doc = '{\"v\":2}'; PRAGMA wal_checkpoint")
        seen.add(row["v"])
    assert seen == {1}


READ_MANY = """
import glob, resource, sys, docpeek
resource.setrlimit(resource.RLIMIT_NOFILE, (128, 128))
paths = glob.glob(sys.argv[1] + "/*.db")
print(sum(docpeek.open(path, table="t", column="doc").count() for path in paths))
"""


def test_databases_that_others_hold_open_use_up_no_descriptors(python, tmp_path):
    held = [sqlite3.connect(tmp_path / f"{n}.db") for n in range(100)]
    for each in held:
        each.executescript(
            "PRAGMA synchronous = off; PRAGMA journal_mode = wal;"
            "CREATE TABLE t AS SELECT '{}' AS doc"
        )
    assert python("-c", READ_MANY, tmp_path).stdout == b"100\n"
    for each in held:
        each.close()


def test_a_table_loses_only_its_bad_rows(tmp_path, format):
    text = tmp_path / "rows.json"
    text.write_text('[{"a":"x"},{"a":oops},{"a":"z"}]')
    paths = [text]
    if format != "bson":
        paths.append(tmp_path / f"rows.{format}")
        data = docpeek.dumps([{"a": "x"}, {"a": "~~~"}, {"a": "z"}], format)
        paths[1].write_bytes(data.replace(b"~~~", b"\xff\xff\xff"))
    for path in paths:
        with pytest.warns(docpeek.DocpeekWarning, match="skipped 1 invalid record"):
            table = docpeek.open(path, skip_invalid=True).to_arrow()
        assert table["a"].to_pylist() == ["x", "z"]


def test_a_file_that_shrinks_between_two_passes_is_an_error(file_of, tmp_path, format):
    batches = file_of([{"n": 1}] * 1000).table().batches()
    path = tmp_path / f"records.{format}"
    os.truncate(path, path.stat().st_size // 2)
    with pytest.raises(ValueError, match="shrank from 1000 to 500 records"):
        batches.read_all()


def test_a_collation_is_told_to_whoever_compares_text(tmp_path, recwarn):
    (tmp_path / "a.bson").write_bytes(docpeek.dumps({"s": "A"}, "bson"))
    metadata = '{"options": {"collation": {"locale": "en"}}}'
    (tmp_path / "a.metadata.json").write_text(metadata)
    assert docpeek.open(tmp_path).count() == 1 and not recwarn
    with pytest.warns(docpeek.DocpeekWarning, match="default collation"):
        assert docpeek.open(tmp_path).find({"s": "a"}).count() == 0


ANSWERS = """
import sys, warnings, docpeek
warnings.simplefilter("always")
file = docpeek.open(sys.argv[1], skip_invalid=True, threads=int(sys.argv[2]))
for limit in range(1, 50, 4):
    for rest in ([], [{"$count": "n"}], [{"$sort": {"n": -1}}]):
        answer = file.aggregate([{"$limit": limit}, *rest])
        print([row["n"] for row in answer], answer.count())
"""


def test_threads_change_neither_answers_nor_warnings(python, tmp_path):
    path = tmp_path / "lines.jsonl"
    path.write_text("".join(f'{{"n":{n}}}\n' if n % 9 else "cut\n" for n in range(60)))
    one = python("-c", ANSWERS, path, 1)
    schedule = {"DOCPEEK_TEST_BATCH_SIZE": "3", "DOCPEEK_TEST_SEED": "1"}
    many = python("-c", ANSWERS, path, 4, env={**os.environ, **schedule})
    assert one.returncode == 0 and b"skipped 6" in one.stderr
    assert (many.stdout, many.stderr) == (one.stdout, one.stderr)


STARVED = """
import resource, sys, docpeek
file = docpeek.open(sys.argv[1])
work = eval("lambda: " + sys.argv[2])
if "arrow" in sys.argv[2]:
    import pyarrow
in_use = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
for room in (0, 4, 16, 32, 64):
    resource.setrlimit(resource.RLIMIT_AS, (in_use + (room << 20), -1))
    try:
        work()
    except MemoryError:
        print("out of memory")
    resource.setrlimit(resource.RLIMIT_AS, (-1, -1))
print(file.count())
"""


@pytest.mark.skipif("ASAN_OPTIONS" in os.environ, reason="ASan needs terabytes")
@pytest.mark.parametrize(
    "work", ["file.find(sort={'s': 1}).count()", "list(file)", "file.to_arrow()"]
)
def test_running_out_of_memory_raises(python, tmp_path, work):
    path = tmp_path / "large.bson"
    path.write_bytes(docpeek.dumps({"s": "x" * 2000}, "bson") * 80_000)
    done = python("-c", STARVED, path, work)
    assert done.stdout.decode() == "out of memory\n" * 5 + "80000\n", done.stderr
    assert done.returncode == 0


SQUEEZED = """
import resource, sys, warnings, docpeek
warnings.simplefilter("error")
file = docpeek.open(sys.argv[1], skip_invalid=True)
file.count({})
in_use = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
limit = in_use + (int(sys.argv[2]) << 20)
resource.setrlimit(resource.RLIMIT_AS, (limit, resource.RLIM_INFINITY))
try:
    print(len(next(iter(file))))
except MemoryError:
    print("out of memory")
"""


@pytest.mark.skipif("ASAN_OPTIONS" in os.environ, reason="ASan needs terabytes")
def test_a_lack_of_memory_is_no_bad_record(python, tmp_path):
    path = tmp_path / "array.json"
    path.write_text("[" + '{"a":1},' * 2_000_000 + "{}]")
    outputs = {python("-c", SQUEEZED, path, room).stdout for room in (0, 48, 96, 999)}
    assert outputs == {b"out of memory\n", b"2000001\n"}
