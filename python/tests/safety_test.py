"""No Python program can crash the module. CI also runs these under ASan."""

import gc
import mmap
import os
import threading

import pytest

import docpeek

MANY = [{"n": n, "o": {"a": [str(n)] * 5}} for n in range(30_000)]


def test_a_view_outlives_its_loop_and_its_file(file_of, tmp_path, format):
    with file_of(MANY) as file:
        kept = [record["o"]["a"] for record in file if record["n"] % 9000 == 0]
        running = iter(file)
    del file
    assert next(running)["n"] == 0
    del running
    os.truncate(tmp_path / f"records.{format}", 0)
    gc.collect()
    assert [array[4] for array in kept] == ["0", "9000", "18000", "27000"]


def test_a_buffer_cannot_go_away_under_a_view(format):
    data = docpeek.dumps(MANY[0], format)
    growing, mapped = bytearray(data), mmap.mmap(-1, len(data))
    mapped.write(data)
    window = memoryview(bytearray(data))
    for buffer, harm in (
        (growing, growing.clear),
        (mapped, mapped.close),
        (window, window.release),
    ):
        elements = iter(docpeek.view(buffer, format)["o"]["a"])
        with pytest.raises(BufferError):
            harm()
        assert next(elements) == "0"
        del elements
        harm()


def test_a_file_that_shrinks_is_an_error(file_of, tmp_path, format):
    records = iter(file_of(MANY * 8, threads=2))
    next(records)
    os.truncate(tmp_path / f"records.{format}", 100)
    with pytest.raises(docpeek.DataError, match="shrank"):
        list(records)


def test_instances_that_docpeek_did_not_make_are_refused(file_of):
    doc = docpeek.view(docpeek.dumps(MANY[0], "bson"), "bson")
    made = [doc, doc["o"]["a"], iter(doc), iter(doc["o"]["a"]), iter(file_of([]))]
    for cls in map(type, made):
        with pytest.raises(TypeError):
            cls()
        hollow = cls.__new__(cls)
        for use in (
            len,
            next,
            memoryview,
            lambda x: x[0],
            lambda x: docpeek.dumps(x, "beve"),
        ):
            with pytest.raises(TypeError):
                use(hollow)


def test_the_deepest_nesting_takes_no_recursion(format):
    deep = []
    for _ in range(1000):
        deep = [deep]
    data = docpeek.dumps({"d": deep}, format)
    assert docpeek.dumps(docpeek.loads(data, format), format) == data


def test_a_container_may_change_while_it_is_written(format):
    class Meddler(dict):
        def items(self):
            outer.clear()
            inner.clear()
            return []

    inner = [Meddler(), "x" * 100]
    outer = {"a": inner, "b": "y" * 100}
    assert docpeek.loads(docpeek.dumps(outer, format), format) == {"a": [{}]}


def test_threads_may_share_a_file_and_an_iterator(file_of):
    file = file_of(MANY)
    shared, seen, counts = iter(file), [], []

    def work():
        counts.append(file.count())
        while True:
            try:
                seen.append(next(shared)["n"])
            except StopIteration:
                return
            except ValueError as error:
                assert "another thread" in str(error)

    threads = [threading.Thread(target=work) for _ in range(3)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert sorted(seen) == list(range(30_000)) and counts == [30_000] * 3


# The pipe never ends. Another thread presses Ctrl-C, and so needs the GIL.
ENDLESS = """
import os, signal, threading, time, docpeek
reading, writing = os.pipe()
os.write(writing, docpeek.dumps({"n": 1}, "bson"))
pipe = docpeek.open(f"/dev/fd/{reading}", "bson")
"""


@pytest.mark.parametrize(
    "scan",
    [
        "pipe.count()",
        "list(pipe)",
        "list(pipe.aggregate([{'$count': 'n'}]))",
        "pipe.to_arrow()",
        "pipe.to_arrow(schema={'n': 'int64'})",
        "docpeek.open(f'/dev/fd/{os.pipe()[0]}')",
    ],
)
def test_a_scan_releases_the_gil_and_stops_at_ctrl_c(python, scan):
    program = f"""{ENDLESS}
import pyarrow
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    try:
        {scan}
    finally:
        time.sleep(0)
except KeyboardInterrupt:
    print("stopped")
"""
    done = python("-c", program)
    assert (done.stdout, done.returncode) == (b"stopped\n", 0), done.stderr


def test_python_may_exit_or_fork_during_a_scan(python):
    program = f"""{ENDLESS}
def count_for_ever():
    while True:
        docpeek.open("examples/sample.bson").count()
threading.Thread(target=count_for_ever, daemon=True).start()
records = iter(pipe)
next(records)
if os.fork() == 0:
    try:
        next(records)
    except docpeek.Error as error:
        del records
        print("fork" in str(error), flush=True)
    os._exit(0)
os.wait()
"""
    done = python("-c", program)
    assert (done.stdout, done.returncode) == (b"True\n", 0), done.stderr


@pytest.mark.parametrize(
    "work", ["doc['id']", "docpeek.loads(data, 'bson')", "docpeek.dumps(plain, 'bson')"]
)
def test_python_may_exit_while_a_daemon_thread_makes_values(python, work):
    program = f"""
import threading, time, docpeek
plain = {{"id": docpeek.ObjectId(bytes(12))}}
data = docpeek.dumps(plain, "bson")
doc = docpeek.view(data, "bson")
def for_ever():
    while True:
        {work}
for _ in range(4):
    threading.Thread(target=for_ever, daemon=True).start()
time.sleep(0.1)
"""
    done = python("-c", program)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    "meddle, outcome",
    [
        ("reader.close()", "stopped"),
        ("reader.read_next_batch()", "being read already"),
        ("raise SystemExit('stopped')", "stopped"),
    ],
)
def test_a_signal_handler_may_meddle_with_a_table(python, meddle, outcome):
    program = f"""{ENDLESS}
reader = pipe.table(schema={{"n": "int64"}}).batches()
def handle(*_):
    {meddle}
    raise SystemExit("stopped")
signal.signal(signal.SIGALRM, handle)
signal.setitimer(signal.ITIMER_REAL, 0.3)
try:
    reader.read_all()
except OSError:
    time.sleep(0)
"""
    done = python("-c", program, text=True)
    assert done.returncode == 1 and outcome in done.stderr.splitlines()[-1]


def test_a_scope_that_holds_itself_is_an_error():
    top = inner = {}
    for _ in range(1000):
        inner = inner.setdefault("a", {})
    inner["code"] = docpeek.Code("x", top)
    with pytest.raises(docpeek.Error, match="too deep"):
        docpeek.dumps(top, "bson")


def test_a_long_chain_of_views_is_freed_without_recursion():
    # Each is a BEVE array of bytes, with a size of four bytes, around the next.
    sizes = range(5 * 100_000, -1, -5)
    data = bytearray().join(b"\x14" + (n * 4 + 2).to_bytes(4, "little") for n in sizes)
    view = data
    for _ in sizes:
        view = docpeek.view(view, "beve")
    assert len(view) == 0
    del view
    data.clear()  # It is no longer held.
