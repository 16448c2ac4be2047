"""Random documents, and random questions in MongoDB's language.

Few keys and few values are used, so that questions often hit. A group's sum of
integers and doubles together is left out; docs/queries.md lists it as different.
BSON's deprecated types, such as undefined, are never drawn.
"""

import datetime
import random
from typing import Any, Callable, Dict, List

import bson

Document = Dict[str, Any]

KEYS = ["a", "b", "c", "0", "1"]
NUMBERS = [
    0, 1, 2, 3, -1, -7, 2**31 - 1, bson.Int64(2), bson.Int64(2**53 + 1),
    bson.Int64(2**63 - 1), 0.0, -0.0, 1.0, 2.5, -3.5, 0.1, 1e16, 2.0**53,
    float("inf"), float("nan"),
]
DECIMALS = [bson.Decimal128(text) for text in ["1", "2.50", "0.1", "-3E+5"]]
TEXTS = ["", "a", "ab", "B", "a,b", "12", "\u00e9a", "a\nb"]
DATES = [
    datetime.datetime(1969, 12, 31, 23, 59, 59, 999000),
    datetime.datetime(2021, 3, 14, 7, 30),
    datetime.datetime(2021, 11, 7, 6, 30),
    datetime.datetime(2024, 12, 30, 23, 5, 1, 250000),
]
OTHERS = [
    None, None, True, False, bson.ObjectId("65f1a2b00000000000000001"),
    b"\x05", bson.Timestamp(1700000000, 1), bson.MinKey(), bson.MaxKey(),
]
ZONES = ["UTC", "America/New_York", "Asia/Kolkata", "-03:30", "+14"]
TYPES = ["number", "int", "long", "double", "string", "array", "object",
         "null", "bool", "date"]


class Generator:
    """Makes the same things for the same seed."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)

    def one_of(self, choices: List[Any]) -> Any:
        return self.random.choice(choices)

    def several(self, make: Callable[[], Any], fewest: int = 0) -> List[Any]:
        return [make() for _ in range(self.random.randint(fewest, 3))]

    def scalar(self) -> Any:
        return self.one_of(self.one_of(
            [NUMBERS[:5], NUMBERS[:5], NUMBERS, DECIMALS, TEXTS, DATES, OTHERS]
        ))

    def value(self, depth: int = 2) -> Any:
        draw = self.random.random() if depth > 0 else 1
        if draw < 0.3:
            return self.several(lambda: self.value(depth - 1))
        return self.fields(depth - 1) if draw < 0.55 else self.scalar()

    def fields(self, depth: int) -> Document:
        keys = self.several(lambda: self.one_of(KEYS[:3] + KEYS))
        return {key: self.value(depth) for key in keys}

    def documents(self, count: int) -> List[Document]:
        return [
            {"_id": number, **self.fields(3), "n": self.one_of(NUMBERS),
             "s": self.one_of(TEXTS), "d": self.one_of(DATES),
             "m": self.several(lambda: self.one_of(DECIMALS)),
             "v": self.several(lambda: self.one_of(NUMBERS + DECIMALS))}
            for number in range(count)
        ]

    def path(self) -> str:
        rest = self.several(lambda: self.one_of(KEYS))[:self.one_of([0, 1, 3])]
        return ".".join([self.one_of(KEYS[:3])] + rest)

    def test(self, depth: int) -> Document:
        comparison = self.one_of(["$eq", "$ne", "$gt", "$gte", "$lt", "$lte"])
        choices: List[Callable[[], Document]] = [
            lambda: {comparison: self.scalar()},
            lambda: {comparison: self.value(1)},
            lambda: {self.one_of(["$in", "$nin", "$all"]):
                     self.several(lambda: self.value(self.one_of([0, 0, 1])))},
            lambda: {"$exists": self.one_of([True, False])},
            lambda: {"$type": self.one_of(TYPES)},
            lambda: {"$size": self.one_of([0, 1, 2])},
            lambda: {"$mod": [self.one_of([2, -3]), self.one_of([0, 1, -1])]},
            lambda: {"$regex": self.one_of(["^a", "b$", "^.a"]),
                     "$options": self.one_of(["", "i", "m"])},
            lambda: {self.one_of(["$bitsAllSet", "$bitsAnySet"]):
                     self.one_of([1, [0, 70], b"\x04"])},
        ]
        if depth > 0:
            choices += [
                lambda: {"$not": self.test(depth - 1)},
                lambda: {"$elemMatch": self.test(depth - 1)},
                lambda: {"$elemMatch": self.filter(depth - 1)},
            ]
        made: Document = self.one_of(choices)()
        return made

    def filter(self, depth: int = 2) -> Document:
        if depth > 0 and self.random.random() < 0.2:
            return {self.one_of(["$and", "$or", "$nor"]):
                    self.several(lambda: self.filter(depth - 1), 1)}
        return {self.path(): self.test(depth)}

    def sort(self) -> Document:
        paths = self.several(self.path, 1)[:2]
        return {**{path: self.one_of([1, -1]) for path in paths}, "_id": 1}

    def projection(self) -> Document:
        flag = self.one_of([0, 1])
        choices: List[Callable[[], Any]] = [
            lambda: flag, lambda: flag, lambda: flag,
            lambda: {"$slice": self.one_of([1, -1, [1, 1], [-3, 2]])},
            lambda: {"$elemMatch": self.test(0)},
            lambda: "$" + self.path(),
        ]
        paths = self.several(self.path, 1) + self.one_of([[], [], ["_id"]])
        return {path: self.one_of(choices)() for path in paths}

    def expression(self, depth: int = 2) -> Any:
        if depth == 0:
            return "$" + self.one_of([self.path(), "n", "n", "s", "d", "v"])

        def inner() -> Any:
            return self.expression(self.random.randrange(depth))

        number = self.one_of(["$n", "$n", self.one_of(NUMBERS + DECIMALS)])
        small = self.one_of([-2, -1, 0, 1, 2])
        date = {"date": "$d", "timezone": self.one_of(ZONES)}
        unit = self.one_of(["minute", "hour", "day", "week", "month", "year"])
        return self.one_of([
            {self.one_of(["$cmp", "$eq", "$lt", "$ifNull", "$and", "$or",
                          "$in", "$min", "$max"]): [inner(), inner()]},
            {self.one_of(["$add", "$subtract", "$multiply", "$divide", "$mod"]):
             ["$n", number]},
            {"$add": [self.one_of(["$d", {"$toDouble": "$n"}]), "$_id"]},
            {self.one_of(["$abs", "$floor", "$ceil", "$toInt", "$toLong",
                          "$toDouble", "$toDate", "$toUpper", "$toString"]): number},
            {self.one_of(["$type", "$isArray", "$not", "$first", "$last",
                          "$size", "$min", "$max", "$bsonSize"]): [inner()]},
            {self.one_of(["$sum", "$avg"]): "$v"},
            {"$round": [number, small]},
            {"$cond": [inner(), inner(), inner()]},
            {self.one_of(["$arrayElemAt", "$slice"]): [inner(), small]},
            {"$filter": {"input": "$v", "cond": {"$gt": ["$$this", "$n"]}}},
            {"$map": {"input": "$" + self.path(), "in": ["$$this.a"]}},
            {"$substrCP": ["$s", abs(small), 1]},
            {"$split": ["$s", self.one_of(TEXTS)]},
            {self.one_of(["$year", "$dayOfWeek", "$hour", "$minute"]): date},
            {"$dateToString": {**date, "format": "%G %V %U %j %u %w %z %Z"}},
            {"$dateTrunc": {**date, "unit": unit, "binSize": abs(small) + 1}},
            {"x": inner(), "y": [inner()]},
        ])

    def group(self) -> List[Document]:
        key = self.one_of([
            "$" + self.path(), {"x": "$" + self.path()},
            {"x": "$s", "y": "$" + self.path()}])
        kept = self.one_of(["$min", "$max", "$first", "$last", "$push"])
        term = self.one_of(["$_id", {"$toDouble": "$n"}, {"$first": "$m"}])
        return [
            {"$group": {"_id": key, "k": {kept: "$" + self.path()},
                        "t": {self.one_of(["$sum", "$avg"]): term},
                        "i": {"$min": "$_id"}}},
            {"$sort": {"i": 1, "_id": 1}},
        ]

    def pipeline(self) -> List[Document]:
        unwind = {"path": "$" + self.path(), "includeArrayIndex": "i",
                  "preserveNullAndEmptyArrays": self.one_of([True, False])}
        reshape = self.one_of(["$project", "$set"])
        stages: List[Document] = self.one_of([
            [{"$project": {"r": self.expression()}}],
            [{"$project": {"r": self.expression()}}],
            [{reshape: {self.path(): self.expression(1), "s": 1}}],
            [{"$set": {self.path(): {}}}],
            [{"$unset": self.several(self.path, 1)}],
            [{"$unwind": unwind}],
            [{"$unwind": unwind}] + self.group(),
            self.group(),
        ])
        return stages
