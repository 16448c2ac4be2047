"""Random calls of the expression operators that random_queries.py lacks.

An operator whose result is a set gets a $sortArray around it. Decimals are kept
from $pow, where docs/queries.md lists them as different.
"""

from typing import Any, Callable, List

import bson
from random_queries import DECIMALS, NUMBERS, TEXTS, TYPES, ZONES, Document, Generator

UNITS = ["millisecond", "second", "minute", "hour", "day", "week", "month",
         "quarter", "year"]
FUNCTIONS = [
    "$sqrt", "$exp", "$ln", "$log10", "$sigmoid", "$sin", "$cos", "$tan", "$asin",
    "$acos", "$atan", "$sinh", "$cosh", "$tanh", "$asinh", "$acosh", "$atanh",
    "$degreesToRadians", "$radiansToDegrees", "$trunc", "$toDecimal", "$bitNot",
]
DATE_PARTS = ["$dayOfYear", "$week", "$isoWeek", "$isoWeekYear", "$isoDayOfWeek",
              "$second", "$millisecond", "$dateToParts"]
DATE_FORMATS = ["%Y-%m-%d %H:%M:%S.%L", "%d %B %Y", "%G-W%V-%u", "%Y%m%d %z",
                "%b %d %Y %H %Z", "%Y %j", "%m/%d", "%Y-%m-%dT%H:%M"]
DATE_TEXTS = ["2021-03-14T02:30:00", "2021-11-07 01:30", "2024-02-30", "20240229",
              "2024-1-5", "2024-01-05T10:00:00.1234+05:30", "none", "12", ""]
PATTERNS = ["a", "^", "(a)|(b)", "b*", "\\w+", "(?<=a).", "$", "\u00e9?"]
# Adding 0 turns -0.0 into 0.0, which MongoDB ranks in no fixed order.
RANKED = {"input": {"$map": {"input": "$v", "in": {"$add": ["$$this", 0]}}},
          "method": "approximate"}


class OperatorGenerator(Generator):
    def small(self) -> int:
        return self.random.randint(-2, 4)

    def field(self) -> str:
        return str("$" + self.one_of([self.path(), "n", "s", "d", "v", "a", "b"]))

    def array(self) -> Any:
        return self.one_of(["$v", "$v", "$m", "$a", ["$n", "$s", "$b"], []])

    def text(self) -> str:
        return str(self.one_of(["$s", "$s", self.one_of(TEXTS), " a\u00e9 ab\n"]))

    def operator(self) -> Any:
        return self.one_of([
            self.of_numbers, self.of_arrays, self.of_sets, self.of_objects,
            self.of_text, self.of_dates, self.conversion, self.reduction,
        ])()

    def of_numbers(self) -> Any:
        number = self.one_of(["$n", self.one_of(DECIMALS), 0.5])
        whole = self.one_of(["$_id", bson.Int64(-5), 12, "$n"])
        return self.one_of([
            {self.one_of(FUNCTIONS): number}, {self.one_of(FUNCTIONS): number},
            {"$pow": ["$n", self.one_of(NUMBERS)]},
            {self.one_of(["$log", "$atan2"]): ["$n", number]},
            {"$trunc": [number, self.small()]},
            {self.one_of(["$bitAnd", "$bitOr", "$bitXor"]): ["$_id", whole]},
            {self.one_of(["$stdDevPop", "$stdDevSamp"]): "$v"},
            {"$median": RANKED},
            {"$percentile": {**RANKED, "p": [0, .4, 1]}},
        ])

    def of_arrays(self) -> Any:
        array = self.array()
        order = self.one_of([1, -1, {self.path(): 1}, {"a": -1, "b": 1}])
        return self.one_of([
            {"$concatArrays": [array, self.array()]}, {"$reverseArray": [array]},
            {"$indexOfArray": [array, self.field(), abs(self.small()), 3]},
            {"$range": [self.small(), "$_id", self.small()]},
            {"$zip": {"inputs": [array, "$v"],
                      "useLongestLength": self.one_of([True, False])}},
            {"$sortArray": {"input": array, "sortBy": order}},
            {self.one_of(["$firstN", "$lastN"]): {"input": array, "n": self.small()}},
            {self.one_of(["$minN", "$maxN"]): {"input": ["$s", "$d", "$_id"], "n": 2}},
        ])

    def of_sets(self) -> Any:
        pair = [self.array(), self.array()]
        joined = {self.one_of(["$setUnion", "$setIntersection"]): pair}
        return self.one_of([
            {"$size": {"$ifNull": [joined, []]}},
            {self.one_of(["$setDifference", "$setEquals", "$setIsSubset"]): pair},
            {self.one_of(["$anyElementTrue", "$allElementsTrue"]): pair[:1]},
        ])

    def of_objects(self) -> Any:
        key, value = self.one_of(["a", "b", "a.b"]), self.field()
        source = self.one_of(["$a", "$b", "$$ROOT"])
        return self.one_of([
            {"$mergeObjects": [source, "$c", {"b": value}]},
            {"$objectToArray": source},
            {"$arrayToObject": [[["$s", value], [key, 1]]]},
            {"$getField": {"field": key, "input": source}},
            {"$setField": {"field": key, "input": source, "value": value}},
            {"$unsetField": {"field": key, "input": source}},
            {"$let": {"vars": {"x": value, "CURRENT": source}, "in": ["$$x", "$b"]}},
        ])

    def of_text(self) -> Any:
        text, other = self.text(), self.text()
        search = {"input": text, "regex": self.one_of(PATTERNS + ["$s"]),
                  "options": self.one_of(["", "i", "m"])}
        return self.one_of([
            {self.one_of(["$trim", "$ltrim", "$rtrim"]):
             {"input": text, **self.one_of([{}, {"chars": other}])}},
            {self.one_of(["$indexOfBytes", "$indexOfCP"]):
             [text, other, self.small(), self.small()][:self.one_of([2, 3, 4])]},
            {self.one_of(["$replaceOne", "$replaceAll"]):
             {"input": self.one_of(["ab", "aab,"]), "find": other, "replacement": "-"}},
            {"$substrBytes": [text, self.small(), self.small()]},
            {"$strcasecmp": [text, self.field()]},
            {self.one_of(["$strLenBytes", "$binarySize"]): text},
            {self.one_of(["$regexMatch", "$regexFind", "$regexFindAll"]): search},
        ])

    def of_dates(self) -> Any:
        zone = {"timezone": self.one_of(ZONES)}
        unit = self.one_of(UNITS)
        form = self.one_of(DATE_FORMATS)
        written = {"$dateToString": {"date": "$d", "format": form}}
        names = self.one_of([["year", "month", "day", "hour"],
                             ["isoWeekYear", "isoWeek", "isoDayOfWeek", "minute"]])
        parts = [2021] + [self.random.randint(-3, 60) for _ in range(3)]
        moved = {"startDate": "$d", "unit": self.one_of(UNITS), "amount": parts[1]}
        return self.one_of([
            {self.one_of(DATE_PARTS): {"date": "$d", **zone}},
            {self.one_of(["$dateAdd", "$dateSubtract"]):
             {"startDate": "$d", "unit": unit, "amount": self.small(), **zone}},
            {"$dateDiff": {"startDate": "$d", "endDate": {"$dateAdd": moved},
                           "unit": unit, "startOfWeek": "tue", **zone}},
            {"$dateFromParts": {**dict(zip(names, parts)), **zone}},
            {"$dateFromString": {"dateString": written, "format": form,
                                 "onError": 0, **zone}},
            {"$dateFromString": {"dateString": self.one_of(DATE_TEXTS),
                                 "onError": 0, **zone}},
        ])

    def conversion(self) -> Any:
        value = self.one_of(["$n", "$s", "$d", self.one_of(DECIMALS), b"\1\0\0\0"])
        targets = [name for name in TYPES if name not in ("array", "object", "date")]
        return self.one_of([
            {"$convert": {
                "input": value, "onError": "error",
                "to": self.one_of(targets + ["decimal", "objectId", "binData"]),
                "format": self.one_of(["base64", "base64url", "hex", "utf8"]),
                "byteOrder": self.one_of(["big", "little"])}},
            {self.one_of(["$toBool", "$isNumber", "$tsSecond"]): self.field()},
            {"$toHashedIndexKey": self.one_of([self.field(), "$$ROOT"])},
        ])

    def reduction(self) -> Any:
        grown = {"$concatArrays": ["$$value", ["$$this"]]}
        start, body = self.one_of([
            ([], grown), (None, grown), ("$a", grown),
            ([], {"$concatArrays": [[{"$size": "$$value"}], "$$value", ["$$this"]]}),
            ([], {"$cond": [{"$in": ["$$this", "$$value"]}, "$$value", grown]}),
            ([0], {"$concatArrays": ["$$value", [[{"$last": "$$value"}]]]}),
            ("", {"$concat": ["<", "$$value", {"$type": "$$this"}]}),
            ({"l": []}, {"n": "$$value.l", "l": {"$concatArrays": ["$$value.l", [1]]}}),
        ])
        return {"$reduce": {"input": self.array(), "initialValue": start, "in": body}}

    def schema(self, depth: int = 2) -> Document:
        count, key = abs(self.small()), self.one_of(["a", "b", "c", "n", "v", "s.a"])
        choices: List[Callable[[], Document]] = [
            lambda: {"bsonType": self.one_of(TYPES)},
            lambda: {"enum": [self.value(1)]},
            lambda: {"required": [key]},
            lambda: {self.one_of(["minimum", "maximum"]): self.one_of(NUMBERS)},
            lambda: {"multipleOf": self.one_of([2, 0.5, 0.1])},
            lambda: {"pattern": self.one_of(PATTERNS)},
            lambda: {"uniqueItems": True},
            lambda: {self.one_of(["min", "max"])
                     + self.one_of(["Length", "Items", "Properties"]): count},
        ]
        if depth > 0:
            inner = self.schema(depth - 1)
            choices += [lambda: {"properties": {key: inner}}] * 8 + [
                lambda: {self.one_of(["allOf", "anyOf", "oneOf"]):
                         [inner, self.schema(depth - 1)]},
                lambda: {self.one_of(["not", "items", "additionalProperties"]): inner},
                lambda: {"items": [inner], "additionalItems": False},
                lambda: {"patternProperties": {"^[ab]": inner}},
                lambda: {"dependencies": {key: self.one_of([inner, ["c"]])}},
            ]
        made: Document = self.one_of(choices)()
        return made

    def positional(self) -> Document:
        path = self.one_of(["v", "v", "a", "b.a"])
        tests = [{self.one_of([path, "m"]): self.test(1)}, {path: self.test(0)}]
        return {"filter": {"$and": tests[self.one_of([0, 1]):]},
                "projection": {path + ".$": 1}}
