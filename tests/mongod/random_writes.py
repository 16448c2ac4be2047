"""Random writes of every kind that an oplog records."""

import datetime
import random
from typing import Any

import bson
from pymongo.errors import OperationFailure

KEYS = ["a", "b", "c", "d"]
NAMES = ["one", "two", "three", "a b%é"]
START = datetime.datetime(2024, 1, 1)


class RandomWrites:
    def __init__(self, client: Any, rng: random.Random) -> None:
        self.client = client
        self.rng = rng
        self.db = client.shop
        self.minutes = 0

    def value(self, depth: int = 0) -> Any:
        rng = self.rng
        kind = rng.randrange(8 if depth < 3 else 5)
        if kind == 5:
            return [self.value(depth + 1) for _ in range(rng.randrange(5))]
        if kind > 5:
            return self.fields(depth + 1)
        n = rng.randrange(1000)
        return [n, bson.Int64(n), n / 8, "x" * (n % 50), None][kind]

    def fields(self, depth: int = 0) -> dict[str, Any]:
        keys = self.rng.sample(KEYS, self.rng.randrange(5))
        # A server logs a small document whole, and not its changes.
        pad = {} if depth else {"pad": "p" * 300}
        return {**{key: self.value(depth) for key in keys}, **pad}

    def path(self) -> str:
        steps = self.rng.choices(KEYS + ["0", "1", "3"], k=self.rng.randrange(3))
        return ".".join([self.rng.choice(KEYS), *steps])

    def update(self) -> Any:
        path, value = self.path(), self.value(1)
        return self.rng.choice(
            [
                {"$set": {path: value}},
                {"$set": {path: value, self.path(): 1}},
                {"$unset": {path: 1}},
                {"$inc": {path: 1}},
                {"$push": {path: value}},
                {"$push": {path: {"$each": [value, 2], "$position": 0, "$slice": 3}}},
                {"$pop": {path: self.rng.choice([1, -1])}},
                {"$rename": {path: self.path()}},
                [{"$set": {self.rng.choice(KEYS): {"$literal": value}}}],
                [{"$unset": "a"}, {"$set": {"a": "$b"}}],
            ]
        )

    def write_documents(self, session: Any = None) -> None:
        rng = self.rng
        collection = self.db[rng.choice(NAMES)]
        n = rng.randrange(40)
        one = {"_id": rng.choice([n, n, n, f"k{n % 5}", {"x": n % 3}])}
        some = {"_id": {"$gte": n, "$lt": n + 4}}
        kind = rng.randrange(12)
        if kind < 6:
            collection.update_one(one, self.update(), upsert=True, session=session)
        elif kind == 6:
            collection.update_many(some, self.update(), session=session)
        elif kind == 7:
            collection.replace_one(one, self.fields(), upsert=True, session=session)
        elif kind == 8:
            collection.delete_one(one, session=session)
        elif kind == 9:
            collection.delete_many(some, session=session)
        else:
            new = [{"_id": n + i, **self.fields()} for i in range(3)]
            collection.insert_many(new, session=session)

    def transact(self) -> None:
        ending = self.rng.choice(["commit", "abort", "prepare", "prepare and abort"])
        with self.client.start_session() as session:
            session.start_transaction()
            for _ in range(self.rng.randrange(1, 6)):
                self.write_documents(session)
            if ending.startswith("prepare"):
                command = self.client.admin.command
                majority = {"session": session, "writeConcern": {"w": "majority"}}
                stamp = command("prepareTransaction", **majority)["prepareTimestamp"]
                self.db.large.update_one({"_id": 0}, {"$inc": {"between": 1}})
                if ending == "prepare":
                    command("commitTransaction", commitTimestamp=stamp, **majority)
            elif ending == "commit":
                session.commit_transaction()

    def measure(self) -> None:
        rng = self.rng
        series = self.db[
            rng.choice(self.db.list_collection_names(filter={"type": "timeseries"}))
        ]
        if rng.randrange(20) == 0:
            series.delete_many({"m": rng.randrange(3)})
        for _ in range(rng.randrange(1, 4)):
            self.minutes += 1
            time = START + datetime.timedelta(minutes=self.minutes - rng.randrange(3))
            series.insert_one(
                {
                    "t": time,
                    "m": rng.randrange(3),
                    "v": rng.random(),
                    "who": f"p{rng.randrange(9)}",
                    "o": {"n": 1},
                }
            )

    def define(self, moves_collections: bool) -> None:
        rng, db = self.rng, self.db
        name, other = rng.sample(NAMES, 2)
        key, series = rng.choice(KEYS), rng.choice(["readings", "more"])
        times = {"timeField": "t", "metaField": "m"}
        commands: list[Any] = [
            lambda: db[name].create_index(key),
            lambda: db[name].drop_index(f"{key}_1"),
            lambda: db.command(
                "collMod",
                name,
                index={"keyPattern": {key: 1}, "hidden": rng.random() < 0.5},
            ),
            lambda: db.command("collMod", name, validator={"no": {"$exists": False}}),
            lambda: db.command(
                "create",
                f"view_{key}",
                viewOn="large",
                pipeline=[{"$match": {"_id": {"$lt": 3}}}],
            ),
            lambda: db.command(
                "collMod",
                f"view_{key}",
                viewOn="large",
                pipeline=[{"$match": {"_id": rng.randrange(9)}}],
            ),
            lambda: db.command(
                "create", "more", timeseries=times, expireAfterSeconds=9**10
            ),
            lambda: db[series].create_index(
                rng.choice(
                    [[("v", -1), ("m", 1)], [("m.x", 1), ("t", -1)], [("who", 1)]]
                )
            ),
            lambda: db.command(
                "collMod", series, timeseries={"granularity": "minutes"}
            ),
            lambda: db.command(
                "create", "sorted", clusteredIndex={"key": {"_id": 1}, "unique": True}
            ),
            lambda: self.client.other.log.insert_one(self.fields()),
        ]
        if moves_collections:
            commands += [
                lambda: db.drop_collection(rng.choice([name, f"view_{key}", "more"])),
                lambda: db[name].rename(other, dropTarget=True),
                lambda: self.client.admin.command(
                    "renameCollection",
                    f"shop.{name}",
                    to="other.moved",
                    dropTarget=True,
                ),
                lambda: db[name].aggregate([{"$set": {"out": 1}}, {"$out": other}]),
                lambda: self.client.drop_database("other"),
            ]
        rng.choice(commands)()

    def write(self, moves_collections: bool = True) -> None:
        """mongodump fails if a collection is renamed or dropped under it."""
        kind = self.rng.randrange(40)
        try:
            if kind == 0:
                self.define(moves_collections)
            elif kind < 5:
                self.transact()
            elif kind < 9:
                self.measure()
            elif kind < 12:
                some = {"_id": self.rng.randrange(50) * 997}
                self.db.large.update_one(some, self.update())
            else:
                self.write_documents()
        except OperationFailure:
            pass  # Many random updates do not fit their document.
