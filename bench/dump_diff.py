"""Times diff on two nearly equal dumps, beside cmp on two that are equal.

Each process has 1 GiB of address space.
Usage: dump_diff.py DOCPEEK SCRATCH_FOLDER
"""

import random
import resource
import shutil
import struct
import subprocess
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

import bson

from time_series import best_time


def documents(numbers: Iterable[int], size: int, changes: bool) -> Iterator[bytes]:
    """With `changes`, three in ten thousand are changed, gone or new."""
    model = bson.encode({"_id": bson.ObjectId(bytes(12)), "n": 0, "text": "x" * size})
    for number in numbers:
        fate = number % 10_000 if changes else -1
        for copy in range({1: 0, 2: 2}.get(fate, 1)):
            # The ids are in no order, which is the harder case.
            key = struct.pack("<QI", number * 0x9E3779B97F4A7C15 % 2**64, copy)
            value = struct.pack("<i", fate == 3)
            yield model[:9] + key + model[21:24] + value + model[28:]


def write_dump(folder: Path, records: Iterator[bytes]) -> str:
    (folder / "shop").mkdir(parents=True)
    with open(folder / "shop/orders.bson", "wb") as out:
        out.writelines(records)
    return str(folder)


def cap_memory() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))


def seconds(*command: str, runs: int = 5) -> float:
    return best_time(
        lambda: subprocess.run(
            command, stdout=subprocess.DEVNULL, check=True, preexec_fn=cap_memory
        ),
        runs,
    )


def compare(docpeek: str, folder: Path, count: int, size: int) -> None:
    order = list(range(count))
    old = write_dump(folder / "old", documents(order, size, changes=False))
    same = str(shutil.copytree(old, folder / "same"))
    new = write_dump(folder / "new", documents(order, size, changes=True))
    random.Random(1).shuffle(order)
    mixed = write_dump(folder / "mixed", documents(order, size, changes=True))
    peer = seconds("cmp", f"{old}/shop/orders.bson", f"{same}/shop/orders.bson")
    cells = [f"{count:,} of {size + 40} bytes", f"{peer:.2f}"]
    for other, runs in (new, 5), (mixed, 1):
        ours = seconds(docpeek, "diff", old, other, runs=runs)
        cells.append(f"{ours:.2f} ({ours / peer:.1f}×)")
    print("|", " | ".join(cells), "|", flush=True)
    shutil.rmtree(folder)


def main(docpeek: str, folder: str) -> None:
    print(
        "| documents a side | `cmp`, seconds | `diff`, in the same order | shuffled |"
    )
    print("|---|---|---|---|")
    for count, size in (300_000, 960), (1_000_000, 260), (10_000_000, 60):
        compare(docpeek, Path(folder) / "dumps", count, size)


if __name__ == "__main__":
    main(*sys.argv[1:])
