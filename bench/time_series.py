"""Times questions about ten million measurements in a dump, beside the server.

Usage: time_series.py DOCPEEK PORT SCRATCH_FOLDER
"""

import datetime
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any

import pymongo
from bson import json_util

SENSORS = 100
STEPS = 100_000  # One each ten seconds, for nearly twelve days.
START = datetime.datetime(2026, 3, 1)
RUNS = 5


def fill(db: Any) -> None:
    db.create_collection("readings", timeseries={"timeField": "at", "metaField": "id"})
    for sensor in range(SENSORS):
        db.readings.insert_many(
            {
                "at": START + datetime.timedelta(seconds=10 * step),
                "id": sensor,
                "temp": (step * step + sensor) % 397 / 10,
                "load": (step * 31 + sensor) % 101,
                "state": "hot" if step % 97 == 0 else "ok",
            }
            for step in range(STEPS)
        )


def best_time(job: Callable[[], object], runs: int = RUNS) -> float:
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return min(times)


def main(docpeek: str, port: str, folder: str) -> None:
    address = f"127.0.0.1:{port}"
    client: Any = pymongo.MongoClient(address)
    fill(client.bench)
    readings = client.bench.readings
    dump = ["mongodump", "--quiet", "--host", address, "--db", "bench", "--out", folder]
    subprocess.run(dump, check=True)

    def ours(*arguments: str) -> float:
        command = [docpeek, *arguments, folder, "--ns", "readings"]
        return best_time(
            lambda: subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
        )

    day = datetime.timedelta(days=1)
    match = {"$match": {"id": 7, "at": {"$gte": START + day, "$lt": START + 2 * day}}}
    count = {"$count": "n"}
    questions: dict[str, list[Any]] = {
        "count a day of one sensor": [match, count],
        "count by another field": [{"$match": {"temp": {"$gt": 39}}}, count],
        "mean of each sensor": [{"$group": {"_id": "$id", "t": {"$avg": "$temp"}}}],
    }
    whole = ours("cat")
    print("| job | seconds | of printing all | mongod's time over ours |")
    print("|---|---|---|---|")
    print(f"| print all as JSON | {whole:.3f} | 1 | |")
    unpruned = ["--no-index", "--where", json_util.dumps(match["$match"])]
    for name, flags in ("count all", []), ("a day, with `--no-index`", unpruned):
        seconds = ours("count", *flags)
        print(f"| {name} | {seconds:.3f} | {seconds / whole:.3f} | |")
    for name, stages in questions.items():
        seconds = ours("aggregate", json_util.dumps(stages))
        ratio = best_time(lambda: list(readings.aggregate(stages))) / seconds
        print(f"| {name} | {seconds:.3f} | {seconds / whole:.3f} | {ratio:.2f} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
