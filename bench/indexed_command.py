"""Times `docpeek find` of one _id in 10 GB, and counts what it reads from a cold disk.

Usage: indexed_command.py DOCPEEK SCRATCH_FOLDER
"""
import hashlib
import os
import resource
import statistics
import struct
import subprocess
import sys
import time
from pathlib import Path

FILE_SIZE = 10**10
RECORD_SIZE = 300
RUNS = 300
SECTOR_SIZE = 512


def id_of(number: int) -> bytes:
    return hashlib.blake2s(number.to_bytes(8, "little"), digest_size=12).digest()


def write_records(path: Path) -> int:
    """Writes {_id: ObjectId, text: "..."}, the ids in no order. Returns how many."""
    head = struct.pack("<i", RECORD_SIZE) + b"\x07_id\0"
    text = b"x" * (RECORD_SIZE - 33)
    tail = b"\x02text\0" + struct.pack("<i", len(text) + 1) + text + b"\0\0"
    count = FILE_SIZE // RECORD_SIZE
    with path.open("wb") as out:
        out.writelines(head + id_of(number) + tail for number in range(count))
    return count


def run(command: list[str]) -> tuple[float, bytes, resource.struct_rusage]:
    """Returns the seconds, the output, and what the process has used."""
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"failed: {command}")
    return time.perf_counter() - start, output, usage


def evict(path: Path) -> None:
    with path.open("rb") as file:
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def main(docpeek: str, scratch: Path) -> None:
    data = scratch / "large.bson"
    count = write_records(data)
    seconds, name, usage = run([docpeek, "index", str(data), "_id"])
    index = Path(name.decode().strip())
    print(f"index of {count:,} records: {seconds:.0f} s")
    print(f"memory: {usage.ru_maxrss // 1024} MiB")
    print(f"on disk: {index.stat().st_size // 10**6} MB")

    def find(number: int) -> tuple[float, int]:
        wanted = id_of(number).hex()
        question = f"{{_id: ObjectId('{wanted}')}}"
        seconds, output, usage = run([docpeek, "find", question, str(data)])
        if output.count(b"\n") != 1 or wanted.encode() not in output:
            sys.exit(f"the wrong answer for {wanted}")
        return seconds, usage.ru_inblock * SECTOR_SIZE

    numbers = range(0, count, count // RUNS)
    # The program's own pages do not count, and the large file may have evicted them.
    find(0)
    cold = []
    for number in numbers[::30]:
        evict(data)
        evict(index)
        cold.append(find(number)[1])
    for number in numbers:
        find(number)
    pairs = [(find(number)[0], run([docpeek, "--version"])[0]) for number in numbers]
    warm, version = (statistics.median(each) for each in zip(*pairs))
    print(f"find, warm: {warm * 1e3:.2f} ms, {warm / version:.2f} times --version")
    print(f"find, cold: reads {max(cold) // 1000} kB at most\n")
    data.unlink()
    index.unlink()


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
