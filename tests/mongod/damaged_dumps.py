"""Damages dumps at random, and asks both docpeek check and mongorestore.

It fails if check passes one that mongorestore does not restore, unless only a
server could know why. Usage: damaged_dumps.py PORT DUMPS SEED
"""

import collections
import datetime
import gzip
import random
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, Counter, Dict, List, Optional

from server import Server

# The flags of mongodump and mongorestore for each kind of dump. Its name is "d".
KINDS: Dict[str, List[str]] = {
    "directory": [],
    "gzip directory": ["--gzip"],
    "archive": ["--archive=d"],
    "gzip archive": ["--archive=d", "--gzip"],
}

# What the server refuses for its meaning. docs/backups.md says that check does
# not look for these.
BEYOND_CHECK = re.compile(
    "E11000 duplicate key|Document failed validation|[Cc]ollation|[Ll]ocale|language"
    "|unknown (top level )?operator|Invalid pipeline for view"
    "|jsonSchema|partialFilter|partial index|[Tt]ime-?series|[Bb]ucket|geo keys"
    "|error applying oplog|restore error: .*oplog")


def fill(shop: Any) -> None:
    day = datetime.datetime(2024, 3, 14)
    shop.orders.insert_many(
        {"n": n, "at": day, "tags": ["a", "b"], "note": "x" * (n % 9)}
        for n in range(40))
    shop.orders.create_index("n", unique=True)
    shop.orders.create_index([("at", -1), ("tags", 1)], sparse=True)
    shop.orders.create_index([("note", "text")])
    shop.create_collection("log", capped=True, size=65536).insert_one({"a": 1})
    shop.create_collection("coupons", collation={"locale": "en", "strength": 2})
    shop.create_collection("a/b c", validator={"n": {"$gte": 0}})
    shop.create_collection("readings", timeseries={"timeField": "at"})
    shop.readings.insert_one({"at": day, "value": 1.5})
    shop.command("create", "late", viewOn="orders", pipeline=[{"$skip": 9}])


def damaged(data: bytes, chance: random.Random) -> bytes:
    at = chance.randrange(len(data) + 1)
    if chance.random() < 0.5:
        at = min(at, chance.randrange(3000))  # An archive's header is here.
    span = chance.choice([1, 4, 64])
    before, after = data[:at], data[at:]
    flipped = bytes(byte ^ 1 << chance.randrange(8) for byte in after[:1])
    return chance.choice([
        b"", before, before, before + flipped + after[1:],
        before + flipped + after[1:], before + flipped + after[1:],
        before + after[span:], before + bytes(len(after[:span])) + after[span:],
        before + b"a line of a log\n" + after, data + chance.randbytes(span),
    ])


def damage(dump: Path, chance: random.Random) -> str:
    """Changes one file of the dump, and returns what it did."""
    files = sorted(path for path in dump.rglob("*") if path.is_file())
    file = chance.choice(files or [dump])
    data = file.read_bytes()
    luck = chance.random()
    if files and luck < 0.05:
        file.unlink()
        return f"removed {file.name}"
    if files and luck < 0.1:
        moved = chance.choice([file, file.parent if file.parent != dump else file])
        moved.rename(moved.with_name(chance.choice("%$. ") + moved.name))
        return f"renamed {moved.name}"
    if data.startswith(b"\x1f\x8b") and luck < 0.5:
        file.write_bytes(gzip.compress(damaged(gzip.decompress(data), chance)))
        return f"damaged the contents of {file.name}"
    file.write_bytes(damaged(data, chance))
    return f"damaged {file.name}"


def restore(server: Server, folder: Path, flags: List[str]) -> Optional[str]:
    """Returns why mongorestore has failed, or None."""
    server.clear()
    place = [] if "--archive=d" in flags else ["d"]
    if not place or any(folder.glob("d/oplog.bson*")):
        place.append("--oplogReplay")
    command = server.command("mongorestore", *flags, *place)
    try:
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True,
                              errors="replace", timeout=60, check=False)
    except subprocess.TimeoutExpired:
        return "it does not end"
    if done.returncode == 0:
        return None
    lines = done.stderr.splitlines()
    return next((line for line in lines if re.search("Failed|panic", line)), lines[-1])


def passes_check(folder: Path) -> bool:
    done = subprocess.run(["docpeek", "check", "d"], cwd=folder,
                          capture_output=True, check=False)
    if done.returncode not in (0, 1, 2):
        sys.exit(f"check has ended with status {done.returncode}")
    return done.returncode == 0


def make_dumps(server: Server, work: Path) -> None:
    for kind, flags in KINDS.items():
        server.clear()
        shop = server.client.shop
        fill(shop)
        (work / kind).mkdir()
        place = [] if "--archive=d" in flags else ["--out=d"]
        server.dump_during(work / kind, flags + place,
                           lambda: shop.log.insert_one({"a": 2}))
        failure = restore(server, work / kind, flags)
        if failure or not passes_check(work / kind):
            sys.exit(f"a sound {kind} is refused by {failure or 'check'}")


def judge(passes: bool, failure: Optional[str]) -> str:
    if not passes:
        return "both refuse" if failure else "only check refuses"
    if not failure:
        return "both pass"
    return "only a server can know" if BEYOND_CHECK.search(failure) else "MISSED"


def main() -> int:
    port, count, seed = map(int, sys.argv[1:])
    server = Server(port)
    chance = random.Random(seed)
    verdicts: Counter[str] = collections.Counter()
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        make_dumps(server, work)
        for _ in range(count):
            kind = chance.choice(list(KINDS))
            trial = shutil.copytree(work / kind, work / "trial")
            what = damage(trial / "d", chance)
            passes = passes_check(trial)
            failure = restore(server, trial, KINDS[kind])
            verdict = judge(passes, failure)
            verdicts[verdict] += 1
            if passes and failure:
                print(f"{verdict}: {kind}, {what}: {failure}", flush=True)
            shutil.rmtree(trial)
    print(", ".join(f"{verdict}: {n}" for verdict, n in sorted(verdicts.items())))
    return 1 if verdicts["MISSED"] else 0


if __name__ == "__main__":
    sys.exit(main())
