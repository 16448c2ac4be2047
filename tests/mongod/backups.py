"""Fills a real server with random time series and views, and reads its dumps.

Usage: backups.py DOCPEEK PORT SERIES SEED
"""

import random
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import bson
import pymongo
from bson import json_util
from bson.codec_options import CodecOptions, DatetimeConversion
from bson.datetime_ms import DatetimeMS

OPTIONS: Any = CodecOptions(datetime_conversion=DatetimeConversion.DATETIME_MS)
Maker = Callable[[int], Any]


def scalar_maker(rng: random.Random) -> Maker:
    """Returns a function from a row's number to values that often compress."""
    step = rng.choice([0, 1, -1, 7, 1000, 2**12, 2**20, 2**33, 2**50])
    jitter = rng.choice([0, 0, 1, 3, 100, 2**20])
    start = rng.choice([0, -5, 2**31 - 50, 2**63 - 500, rng.getrandbits(62)])

    def n(row: int, bits: int) -> int:
        return int((start + row * step + rng.randint(0, jitter)) % 2**bits)

    def signed(row: int, bits: int) -> int:
        return int((n(row, bits) + 2 ** (bits - 1)) % 2**bits - 2 ** (bits - 1))

    def raw(row: int) -> bytes:
        return (n(row, 64) << shift).to_bytes(24, "little")[:size]

    size, shift = rng.choice([0, 1, 8, 15, 16, 17]), rng.choice([0, 0, 40, 64, 100])
    scale = rng.choice([1, 10, 100, 10**4, 10**8, 3])
    before, after = rng.choice(["", "a", "\0", "żuraw-"]), "x" * rng.choice([0, 4, 11])
    special = [0.0, -0.0, float("nan"), float("inf"), 1e300, 5e-324, 1.5]
    makers: list[Maker] = [
        lambda i: signed(i, 32),
        lambda i: bson.Int64(signed(i, 64)),
        lambda i: signed(i, 24) / scale,
        lambda i: signed(i, 24) / rng.choice([1, 1, 1, 100, 10**8]),
        lambda i: rng.choice(special) if rng.random() < 0.2 else rng.random(),
        lambda i: rng.choice([int] * 9 + [float, bson.Int64])(signed(i, 16)),
        lambda i: n(i, 2) == 0,
        lambda i: DatetimeMS(signed(i, 64)),
        lambda i: bson.Timestamp(1 + n(i, 31), n(i, 8)),
        lambda i: bson.ObjectId(
            n(i, 32).to_bytes(4, "big") + b"12345" + n(i, 24).to_bytes(3, "big")
        ),
        lambda i: bson.ObjectId(rng.randbytes(12)),
        lambda i: bson.Decimal128(f"{signed(i, 40)}E{rng.choice([-2, -2, -2, 3])}"),
        lambda i: f"{before}{n(i, 14)}{after}",
        lambda i: rng.choice(["", "ok", "a text of more than sixteen bytes"]),
        lambda i: bson.Code(f"f({n(i, 10)})"),
        lambda i: bson.Binary(raw(i), 128),
        lambda i: bson.Binary(n(i, 64).to_bytes(16, "big"), 4),
        lambda i: bson.Regex(f"a{n(i, 1)}", "i"),
        lambda i: rng.choice([None] * 200 + [bson.MinKey(), bson.MaxKey()]),
        lambda i: None,
        lambda i: {},
        lambda i: [],
    ]
    return rng.choice(makers)


def object_maker(rng: random.Random, depth: int, keys: str) -> Maker:
    shares = [1, 1, 0.9, 0.1]
    fields = [(key, value_maker(rng, depth), rng.choice(shares)) for key in keys]
    gap = rng.choice([10**9, 10**9, 300])
    shuffles = rng.choice([0, 0, 0.01])

    def make(row: int) -> Any:
        if rng.random() < shuffles:
            rng.shuffle(fields)
        there = fields[: len(fields) // 2] if row // gap % 2 else fields
        return {key: value(row) for key, value, often in there if rng.random() < often}

    return make


def value_maker(rng: random.Random, depth: int) -> Maker:
    shape = rng.random() if depth < 3 else 1
    if shape < 0.2:
        return object_maker(rng, depth + 1, "wxyz"[: rng.randint(1, 4)])
    if shape < 0.3:
        elements = [value_maker(rng, depth + 1) for _ in range(3)]
        return lambda row: [each(row) for each in elements[: rng.choice([0, 2, 3, 3])]]
    if shape < 0.45:
        parts = [value_maker(rng, depth + 1) for _ in range(3)]
        # A change of type begins a new bucket, so most come seldom.
        run = rng.choice([5, 130, 400, 400, 1100])
        return lambda row: parts[row // run % 3](row)
    return scalar_maker(rng)


def fill(db: Any, name: str, rng: random.Random) -> list[Any]:
    """Makes a time series, and returns filters on its time and its meta field."""
    metas = rng.sample([1, 2.5, "s", None, {"id": 1}, {"id": [1, 2]}, [1, 3]], 3)
    has_meta = rng.random() < 0.8
    fields = {"timeField": "t", **({"metaField": "m"} if has_meta else {})}
    db.create_collection(name, timeseries=fields)
    start = rng.choice([17 * 10**11] * 4 + [-(10**6) - 7, 5 * 10**12])
    step, disorder = rng.choice([0, 1, 1000, 7001]), rng.choice([0, 0, 50_000])
    make = object_maker(rng, 0, "abcdefgh")
    rows = []
    for row in range(rng.choice([1, 3, 200, 3500])):
        time = DatetimeMS(start + row * step + rng.randint(0, disorder))
        meta = {"m": rng.choice(metas)} if rng.random() < 0.99 else {}
        rows.append({"t": time, **meta, "_id": row, **make(row)})
    # Later inserts reopen the buckets, and append to their columns.
    size = rng.choice([37, 10_000])
    for first in range(0, len(rows), size):
        db[name].insert_many(rows[first:][:size])
    filters: list[Any] = []
    for operator in "$eq", "$gt", "$gte", "$lt", "$lte":
        filters.append({"t": {operator: rng.choice(rows)["t"]}})
    filters += [{"m": meta} for meta in metas] + [{"m.id": 1}, {"m": {"$gt": 1}}]
    return filters


def whole(document: Any) -> bytes:
    """A bucket keeps no order of the top-level fields."""
    return bson.encode(dict(sorted(document.items())))


def main(docpeek: str, port: str, count: int, seed: int) -> int:
    rng = random.Random(seed)
    address = f"127.0.0.1:{port}"
    client: Any = pymongo.MongoClient(address, directConnection=True)
    client.drop_database("backups")
    db = client.get_database("backups", OPTIONS)
    questions = {f"s{i}": fill(db, f"s{i}", rng) for i in range(count)}
    join = {"from": "s1", "localField": "_id", "foreignField": "_id", "as": "j"}
    for name, under, pipeline in [
        ("odd", "s0", [{"$match": {"_id": {"$mod": [2, 1]}}}]),
        ("joined", "odd", [{"$lookup": join}, {"$set": {"j": "$j._id"}}]),
        ("sizes", "joined", [{"$sortByCount": {"$size": "$j"}}]),
    ]:
        db.command("create", name, viewOn=under, pipeline=pipeline)
        questions[name] = [{"_id": 1}]

    def ask(*arguments: Any) -> bytes:
        done = subprocess.run([docpeek, *map(str, arguments)], capture_output=True)
        if done.returncode != 0:
            raise RuntimeError(f"{arguments}: {done.stdout[:999]!r} {done.stderr!r}")
        return done.stdout

    differences = 0
    versions: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as work:
        dumps = [Path(work, name) for name in ("dump", "dump.archive.gz", "dump.tar")]
        dump = ["mongodump", "--quiet", "--host", address, "--db", "backups"]
        subprocess.run([*dump, "--out", dumps[0]], check=True)
        subprocess.run([*dump, "--gzip", f"--archive={dumps[1]}"], check=True)
        subprocess.run(["tar", "-cf", dumps[2], "-C", work, "dump"], check=True)
        for each in dumps:
            ask("check", each)
        for name, filters in questions.items():
            path = rng.choice(dumps)
            shown = Counter(map(whole, db[name].find()))
            ours = ask("convert", path, "-", "--ns", name, "--to", "bson")
            if Counter(map(whole, bson.decode_all(ours, OPTIONS))) != shown:
                differences += 1
                print(f"{name} of {path.name} differs")
            for query in filters:
                text = json_util.dumps(query)
                found = ask("count", path, "--ns", name, "--where", text)
                # The first stage has the server test every measurement.
                stages = [{"$_internalInhibitOptimization": {}}, {"$match": query}]
                if int(found) != len(list(db[name].aggregate(stages))):
                    differences += 1
                    print(f"{name} of {path.name} differs for {text}")
            if name[1:].isdigit():
                buckets = "system.buckets." + name
                stated = ask("get", "control.version", path, "--ns", buckets)
                versions.update(stated.decode().split())
    print(f"{differences} differences; buckets by version: {dict(versions)}")
    return 1 if differences else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], sys.argv[2], int(sys.argv[3]), int(sys.argv[4])))
