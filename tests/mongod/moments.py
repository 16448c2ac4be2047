"""Dumps a replica set during random writes, and compares --at with what it showed.

It then has mongorestore load what convert writes of those moments.
Usage: moments.py DOCPEEK PORT ROUNDS SEED
"""

import json
import random
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any, NamedTuple

import bson
from bson import json_util
from bson.raw_bson import DEFAULT_RAW_BSON_OPTIONS

from random_writes import RandomWrites
from server import Server

DUMPS = [["--out=dump"], ["--archive=dump"], ["--archive=dump", "--gzip"]]
# What convert is told, and then mongorestore.
COPIES = [
    (["copy.archive"], ["--archive=copy.archive"]),
    (["copy.archive.gz"], ["--archive=copy.archive.gz", "--gzip"]),
    (["copy", "--to", "dump"], ["copy"]),
    (["copy", "--to", "dump", "--gzip"], ["copy", "--gzip"]),
]
tally: Counter[str] = Counter()


class State(NamedTuple):
    documents: dict[str, list[bytes]]  # Sorted, of collections and views.
    definitions: dict[str, Any]


def sorted_documents(documents: list[Any], is_series: bool) -> list[bytes]:
    """The fields of a measurement come in the order of its bucket's columns."""
    if is_series:
        return sorted(bson.encode(dict(sorted(each.items()))) for each in documents)
    return sorted(each.raw for each in documents)


def definition(kind: str, options: Any, indexes: Any) -> Any:
    return kind, dict(options), {index["name"]: dict(index) for index in indexes}


def state_of(client: Any) -> State:
    state = State({}, {})
    for name in "shop", "other":
        db = client[name]
        for info in db.list_collections(
            filter={"name": {"$not": bson.Regex("^system")}}
        ):
            kind, ns = info["type"], f"{name}.{info['name']}"
            raw = db.get_collection(info["name"], DEFAULT_RAW_BSON_OPTIONS)
            state.documents[ns] = sorted_documents(
                list(raw.find()), kind == "timeseries"
            )
            indexes = [] if kind == "view" else db[info["name"]].list_indexes()
            state.definitions[ns] = definition(kind, info["options"], indexes)
    return state


def expect_equal(ours: Any, theirs: Any, what: str) -> None:
    if ours == theirs:
        return
    if isinstance(ours, dict):
        for key in {*ours, *theirs}:
            expect_equal(ours.get(key), theirs.get(key), f"{what}: {key}")
    if isinstance(ours, list) and isinstance(theirs, list):
        ours, theirs = (
            [bson.decode(each) for each in set(a) - set(b)][:2]
            for a, b in ((ours, theirs), (theirs, ours))
        )
    sys.exit(f"{what}\n  ours:     {ours}\n  expected: {theirs}")


class Round:
    def __init__(self, docpeek: str, server: Server, seed: int, work: Path) -> None:
        self.docpeek, self.server, self.work = docpeek, server, work
        self.rng = random.Random(seed)
        self.dump_flags = self.rng.choice(DUMPS)
        self.writes = RandomWrites(server.client, self.rng)
        self.moments: list[tuple[str, State, bool]] = []

    def run(self, *arguments: str) -> bytes:
        command = [self.docpeek, *arguments]
        return subprocess.run(
            command, cwd=self.work, capture_output=True, check=True
        ).stdout

    def tool(self, name: str, *arguments: str) -> None:
        command = self.server.command(name, *arguments)
        subprocess.run(
            command, cwd=self.work, capture_output=True, check=True, timeout=300
        )

    def note_moment(self, is_during_dump: bool) -> None:
        client = self.server.client
        stamp = client.local["oplog.rs"].find_one(sort=[("$natural", -1)])["ts"]
        at = f"Timestamp({stamp.time}, {stamp.inc})"
        self.moments.append((at, state_of(client), is_during_dump))

    def fill_and_dump(self) -> None:
        self.server.clear()
        db = self.server.client.shop
        db.command(
            "create", "readings", timeseries={"timeField": "t", "metaField": "m"}
        )
        db.large.insert_many({"_id": n, "pad": "p" * 500} for n in range(50_000))
        for _ in range(300):
            self.writes.write()
        first = self.server.client.admin.command("ping")["operationTime"]
        count = 0

        def write() -> None:
            nonlocal count
            self.writes.write(moves_collections=False)
            count += 1
            if count % 150 == 0 and len(self.moments) < 3:
                self.note_moment(is_during_dump=True)

        self.server.dump_during(self.work, ["-j1", *self.dump_flags], write, pause=10)
        tally["writes during dumps"] += count
        for _ in range(4):
            for _ in range(self.rng.choice([1, 50, 400])):
                self.writes.write()
            self.note_moment(is_during_dump=False)
        since = json_util.dumps({"ts": {"$gte": first}})
        self.tool(
            "mongodump", "-d", "local", "-c", "oplog.rs", "-q", since, "-o", "log"
        )

    def state_at(self, at: str) -> State:
        memory = self.rng.choice(["64K", "256M"])
        flags = ["dump", "--at", at, "--oplog", "log", "--memory", memory]
        state = State({}, {})
        for line in self.run("collections", *flags).splitlines():
            each = json_util.loads(line)
            ns, kind = each["ns"], each["kind"]
            if ns.startswith("admin."):
                continue
            data = self.run("find", "{}", "--to", "bson", "--ns", ns, *flags)
            documents = bson.decode_all(data, DEFAULT_RAW_BSON_OPTIONS)
            state.documents[ns] = sorted_documents(documents, kind == "timeseries")
            state.definitions[ns] = definition(kind, each["options"], each["indexes"])
        return state

    def compare_moments(self) -> None:
        for at, expected, is_during_dump in self.moments:
            try:
                ours = self.state_at(at)
            except subprocess.CalledProcessError as error:
                reasons = b"too early", b"before this dump began"
                if not is_during_dump or not any(r in error.stderr for r in reasons):
                    raise
                tally["moments during a dump, refused"] += 1
                continue
            expect_equal(ours.documents, expected.documents, at)
            if not is_during_dump:
                expect_equal(ours.definitions, expected.definitions, at)
            tally["moments, equal"] += 1

    def compare_diff(self) -> None:
        (old_at, old, _), (new_at, new, _) = self.moments[-3], self.moments[-1]
        lines = self.run(
            "diff",
            "dump",
            "dump",
            "--oplog",
            "log",
            "--old-at",
            old_at,
            "--new-at",
            new_at,
            "--summary",
            "--member-order",
            "--number-types",
        )
        for each in map(json.loads, lines.splitlines()):
            ns = each["ns"]
            if (old.definitions.get(ns) or new.definitions.get(ns, ["view"]))[
                0
            ] != "view":
                a, b = (Counter(state.documents.get(ns, [])) for state in (old, new))
                ours = (
                    each["removed"] + each["changed"],
                    each["added"] + each["changed"],
                )
                expect_equal(ours, ((a - b).total(), (b - a).total()), f"diff of {ns}")
                tally["collections compared by diff"] += 1

    def restore(self, *flags: str) -> State:
        written, read = self.rng.choice(COPIES)
        subprocess.run(["rm", "-rf", "copy"], cwd=self.work, check=True)
        self.run("convert", "dump", *written, *flags)
        self.run("check", written[0])
        self.server.clear()
        replays = [] if flags else ["--oplogReplay"]
        self.tool("mongorestore", "--stopOnError", *read, *replays)
        tally["dumps restored"] += 1
        return state_of(self.server.client)

    def compare_restores(self) -> None:
        at, expected, _ = self.rng.choice(self.moments[-4:])
        flags = ["--at", at, "--oplog", "log"]
        expect_equal(self.restore(*flags)._asdict(), expected._asdict(), "a restore")
        (self.work / "rules").write_text('{readings: [{$unset: "who"}], "*": "copy"}')
        masked = self.restore(*flags, "--pipelines", "rules", "--ns", "shop.*")
        readings = [bson.decode(each) for each in expected.documents["shop.readings"]]
        for each in readings:
            del each["who"]
        expect_equal(
            masked.documents["shop.readings"],
            sorted_documents(readings, True),
            "a masked restore",
        )
        if not self.server.client.shop.command("validate", "readings", full=True)[
            "valid"
        ]:
            sys.exit("the server finds a fault in our buckets")
        try:
            copied = self.restore()
        except subprocess.CalledProcessError as error:
            if b"applying oplog" not in error.stderr or self.replays_original():
                raise
            tally["oplogs that mongorestore cannot replay"] += 1
        else:
            expect_equal(copied.documents, self.state_at_end(), "a plain copy")

    def replays_original(self) -> bool:
        """mongorestore cannot replay every oplog that mongodump writes."""
        self.server.clear()
        source = [flag.removeprefix("--out=") for flag in self.dump_flags]
        try:
            self.tool("mongorestore", "--oplogReplay", *source)
        except subprocess.CalledProcessError:
            return False
        return True

    def state_at_end(self) -> dict[str, list[bytes]]:
        last = self.run("get", "ts", "dump", "--ns", ".oplog").splitlines()[-1]
        return self.state_at(last.decode()).documents


def main() -> None:
    docpeek, port, rounds, seed = sys.argv[1], *map(int, sys.argv[2:5])
    server = Server(port)
    for number in range(seed, seed + rounds):
        with tempfile.TemporaryDirectory() as work:
            one = Round(str(docpeek), server, number, Path(work))
            try:
                one.fill_and_dump()
                one.compare_moments()
                one.compare_diff()
                one.compare_restores()
            except subprocess.CalledProcessError as error:
                sys.exit(f"seed {number}: {error.cmd}: {error.stderr[-1000:]}")
    print(dict(tally))


if __name__ == "__main__":
    main()
