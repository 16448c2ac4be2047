"""to_parquet(), and python -m docpeek."""

import errno
import io
import os
import pty
import signal
import subprocess
import sys
import time

import pyarrow.parquet
import pytest

import docpeek

read_table = pyarrow.parquet.read_table


def test_the_command_writes_parquet_or_leaves_the_old_file(python, tmp_path):
    source, out = tmp_path / "in.jsonl", tmp_path / "out.parquet"
    source.write_text('{"a":1,"m":1}\n{"a":2,"m":"x"}\n{"a":3,"m":[]}')
    done = python("-m", "docpeek", source, out, "--where", "{a: {$gt: 1}}")
    assert done.stderr == (
        b"docpeek: the column m holds Extended JSON text, because of the value []\n"
        b"docpeek: wrote 2 rows\n"
    )
    other = tmp_path / "dump"
    other.write_text("{}")
    for arguments, status, message in [
        ((source, out, "--sample=1"), 1, b"record 2: m"),
        ((source, out, "--ns=a.b"), 2, b"--ns needs"),
        (("examples/backup", out), 2, b"choose with --ns"),
        ((source, out, "--where={"), 2, b"column"),
        ((source, source), 2, b"OUT is IN"),
        ((out, source), 2, b"end its name in .parquet"),
        ((source, other), 2, b"is not Parquet"),
        ((source, out, "--compression=foo"), 2, b"invalid choice"),
        ((source, tmp_path / "no/a.parquet"), 1, b"no/a.parquet"),
    ]:
        done = python("-m", "docpeek", *arguments)
        assert done.returncode == status and message in done.stderr
    assert pyarrow.parquet.read_table(out)["a"].to_pylist() == [2, 3]
    assert sorted(os.listdir(tmp_path)) == ["dump", "in.jsonl", "out.parquet"]


def test_the_command_names_flags_and_leaves_other_text_alone(python, tmp_path):
    source, out = tmp_path / "table=a.json", tmp_path / "out.parquet"
    source.write_text("{a: 1}")
    done = python("-m", "docpeek", source, out)
    assert b"table=a.json: " in done.stderr and b", --lenient" in done.stderr
    done = python("-m", "docpeek", source, out, "--recover")
    assert b": --recover needs" in done.stderr and b", --skip-invalid" in done.stderr


def test_the_command_shows_progress_on_a_terminal(python, tmp_path):
    screen, terminal = pty.openpty()
    # The input ends only once the bar has been drawn.
    program = f"""if True:
        import os, sys, threading, docpeek.__main__
        reading, writing = os.pipe()
        os.write(writing, docpeek.dumps({{"n": 1}}, "bson"))
        def end():
            while b"1 records" not in os.read({screen}, 4096):
                pass
            os.close(writing)
        threading.Thread(target=end).start()
        sys.argv[1:] = [f"/dev/fd/{{reading}}", sys.argv[1], "--format=bson"]
        sys.exit(docpeek.__main__.main())
    """
    out = tmp_path / "out.parquet"
    done = python(
        "-c", program, out, capture_output=False, stderr=terminal, pass_fds=[screen]
    )
    assert done.returncode == 0 and pyarrow.parquet.read_table(out).num_rows == 1


def test_the_command_asks_several_inputs_and_prints(python, tmp_path):
    inputs = tmp_path / "a.json", tmp_path / "b.json"
    inputs[0].write_text('{"k":"x","n":1}')
    inputs[1].write_text('{"k":"x","n":2}')
    stages = '[{$group: {_id: {k: "$k"}, n: {$sum: "$n"}}}]'
    done = python("-m", "docpeek", *inputs, "--pipeline", stages, "-", "--flatten")
    assert read_table(io.BytesIO(done.stdout)).to_pylist() == [{"_id.k": "x", "n": 3}]
    inputs[1].write_text('{"k":"x","n":"two"}')
    done = python("-m", "docpeek", *inputs, "-", "--sample=1")
    assert done.returncode == 1 and b"PAR1" not in done.stdout[4:]


def test_the_command_converts_a_whole_dump(python, tmp_path):
    dump = "examples/farm.archive.gz"
    done = python("-m", "docpeek", dump, f"{tmp_path}/out/")
    assert done.returncode == 0 and b"passed over: 'farm.milkers'" in done.stderr
    rows = {file.name: len(read_table(file)) for file in (tmp_path / "out").iterdir()}
    assert rows == {
        "farm.fs.chunks.parquet": 3,
        "farm.fs.files.parquet": 1,
        "farm.goats.parquet": 3,
        "farm.weather.parquet": 6,
    }
    for arguments in (dump, "--ns=no.*"), (dump, dump), ("examples/sample.bson",):
        assert python("-m", "docpeek", *arguments, f"{tmp_path}/no/").returncode == 2
    assert os.listdir(tmp_path) == ["out"]


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP])
def test_a_signal_leaves_no_draft(tmp_path, number):
    command = [sys.executable, "-m", "docpeek", "-", tmp_path / "out.parquet"]
    with subprocess.Popen(
        [*command, "--sample=1", "--format=bson"],
        stdin=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
    ) as child:
        while not os.listdir(tmp_path) and child.poll() is None:
            child.stdin.write(docpeek.dumps({"n": 1}, "bson"))
            child.stdin.flush()
            time.sleep(0.02)
        child.send_signal(number)
        assert child.wait(300) == 128 + number
    assert os.listdir(tmp_path) == []


def test_a_lack_of_room_is_an_os_error(python, tmp_path):
    source = tmp_path / "in.bson"
    source.write_bytes(docpeek.dumps({"s": "x" * 1000}, "bson") * 20_000)
    with pytest.raises(OSError) as raised:
        docpeek.open(source).to_parquet("/dev/full")
    assert raised.value.errno == errno.ENOSPC
    program = """if True:
        import docpeek, resource, sys
        resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))
        try:
            docpeek.open(sys.argv[1], memory=1 << 20).find(sort="s").to_arrow()
        except OSError as error:
            print(error.errno)
    """
    assert python("-c", program, source).stdout == b"%d\n" % errno.EFBIG


def test_no_input_is_replaced(tmp_path):
    (tmp_path / "db").mkdir()
    path = tmp_path / "db/c.bson"
    path.write_bytes(docpeek.dumps({"n": 1}, "bson"))
    for source in path, tmp_path:
        with pytest.raises(docpeek.Error, match="is an input"):
            docpeek.open(source).find({"n": 1}).to_parquet(path)
    assert docpeek.open(path).count() == 1


def test_a_file_may_take_little_at_a_time(file_of):
    class Slow(io.BytesIO):
        def write(self, data):
            return super().write(data[:10])

    out = Slow()
    file_of([{"n": 1}]).to_parquet(out)
    assert read_table(io.BytesIO(out.getvalue())).to_pylist() == [{"n": 1}]


def test_partitions_replace_only_partitions(file_of, tmp_path):
    out = tmp_path / "out"
    file_of([{"k": "old", "n": 0}]).to_parquet(out, partition_by="k")
    records = [{"k": "a/..", "n": 1}, {"k": "b", "n": 2}, {"k": "b", "n": 3}]
    file = file_of(records)
    assert file.to_parquet(out, partition_by="k", compression="zstd") == 3
    assert sorted(os.listdir(out)) == ["k=a%2F..", "k=b"]
    for keys, message in ("z", "no column z"), (["k", "n"], "not by all"):
        with pytest.raises(docpeek.Error, match=message):
            file.to_parquet(out, partition_by=keys)
    (out / "k=b/notes.txt").touch()
    with pytest.raises(docpeek.Error, match="notes.txt is no partition's file"):
        file.to_parquet(out, partition_by="k")
    (out / "k=b/notes.txt").unlink()
    (tmp_path / "lake").mkdir()
    file.to_parquet(tmp_path / "lake/a", partition_by="k")
    with pytest.raises(docpeek.Error, match="is not replaced"):
        file.to_parquet(tmp_path / "lake", partition_by="k")
    with pytest.raises(docpeek.Error, match="can name no folder"):
        file_of([{"k": "a\0", "n": 1}]).to_parquet(out, partition_by="k")
    assert read_table(out).sort_by("n").to_pylist() == records
    assert not list(tmp_path.glob(".docpeek*"))
