"""Random joins, windows, buckets and accumulators.

Each question is put so that MongoDB promises its order: a sort ends in _id, and
what comes in no order is sorted afterwards. Joins read the same collection.
"""

import datetime
from typing import Any, List

from random_operators import UNITS, OperatorGenerator
from random_queries import Document

Stages = List[Document]

SELF = "documents"
SERIES = ["R5", "R10", "R20", "R40", "R80", "1-2-5", "E6", "E12", "E24", "E48", "E96",
          "E192", "POWERSOF2"]
# Numbers without the extremes, whose sums would show each difference in rounding.
TAME = {"$mod": [{"$multiply": ["$_id", "$_id", 7]}, 23]}
# A date for each document, with gaps between them.
TIME = {"$add": [datetime.datetime(2024, 1, 29), {"$multiply": [TAME, 40_000_000]}]}


class StageGenerator(OperatorGenerator):
    def stages(self) -> Stages:
        made: Stages = self.one_of([
            self.lookup, self.lookup, self.graph_lookup, self.union, self.facet,
            self.accumulation, self.bucket, self.window, self.window, self.window,
            self.densify, self.fill, self.redact,
        ])()
        return made

    def term(self) -> Any:
        return self.one_of([
            TAME, {"$divide": [TAME, 4]}, {"$toDecimal": TAME},
            {"$cond": [{"$eq": ["$s", "a"]}, self.one_of([None, "$$REMOVE"]), TAME]},
        ])

    def accumulator(self) -> Document:
        count = self.one_of([1, 2, 5])
        order = {self.path(): self.one_of([1, -1]), "_id": 1}
        ranking = {"output": self.field(), "sortBy": order}
        return dict(self.one_of([
            {self.one_of(["$sum", "$avg", "$min", "$max"]): self.term()},
            {self.one_of(["$stdDevPop", "$stdDevSamp"]): self.term()},
            {self.one_of(["$first", "$last", "$push"]): self.field()},
            {self.one_of(["$firstN", "$lastN"]): {"input": self.field(), "n": count}},
            {self.one_of(["$minN", "$maxN"]): {"input": self.term(), "n": count}},
            {self.one_of(["$top", "$bottom"]): ranking},
            {self.one_of(["$topN", "$bottomN"]): {**ranking, "n": count}},
            {"$median": {"input": self.term(), "method": "approximate"}},
            {"$percentile": {"input": TAME, "p": [.1, .9], "method": "approximate"}},
            {"$concatArrays": self.one_of(["$v", "$v", "$a"])},
            {"$mergeObjects": {"x": "$a", "y": "$b"}},
            {"$count": {}},
        ]))

    def accumulation(self) -> Stages:
        by_key = {"$cond": [{"$eq": ["$s", "a"]}, 1, 3]}
        output = {"r": self.accumulator(), "u": {"$setUnion": {"$range": [0, TAME]}},
                  "k": {"$lastN": {"input": "$_id", "n": by_key}}}
        return [{"$group": {"_id": {"s": "$s"}, **output}}, {"$sort": {"_id": 1}},
                {"$set": {"u": {"$sortArray": {"input": "$u", "sortBy": 1}}}}]

    def bucket(self) -> Stages:
        accumulator = self.accumulator()
        # The last digit of a deviation, and the order of merged fields, depend on
        # the order within a bucket.
        is_exact = not list(accumulator)[0].startswith(("$stdDev", "$merge"))
        output = {"output": {"r": accumulator}} if is_exact else {}
        scaled = {"$multiply": [self.term(), self.one_of([1, 0.003, 1234])]}
        return [self.one_of([
            {"$bucket": {"groupBy": self.field(), "boundaries": [0, 1, 2.5],
                         "default": self.one_of([-1, "other"]), **output}},
            {"$bucketAuto": {"groupBy": self.one_of(["$s", "$d", TAME]),
                             "buckets": self.one_of([1, 3, 7]), **output}},
            {"$bucketAuto": {"groupBy": scaled, "buckets": self.one_of([2, 9]),
                             "granularity": self.one_of(SERIES)}},
        ])]

    def lookup(self) -> Stages:
        fields = {"localField": self.path(), "foreignField": self.path()}
        mine = self.one_of(["$$x", "$$x", {"$type": "$$x"}])
        test = self.one_of([
            {"$eq": [self.field(), mine]}, {"$lt": [self.field(), mine]},
            {"$in": ["$n", "$$list"]}, {"$in": ["$$x", "$v"]},
            {"$and": [{"$eq": ["$$x", "$s"]}, {"$gt": ["$_id", {"$size": "$$list"}]}]},
        ])
        rest = self.one_of([[], [{"$limit": 2}], [{"$count": "n"}], self.union(),
                            [{"$sort": {"_id": -1}}, {"$set": {"x": "$$x"}}]])
        variables = {"let": {"x": self.field(), "list": "$v"}}
        how = self.one_of([
            fields, fields, {**fields, **variables, "pipeline": rest},
            {**variables, "pipeline": [{"$match": {"$expr": test}}] + rest},
            {**variables, "pipeline": [{"$skip": 1}, {"$match": {"$expr": test}}]},
        ])
        name = self.one_of(["j", "a", "b.c"])
        unwind = {"path": "$" + name,
                  "preserveNullAndEmptyArrays": self.one_of([True, False])}
        after = self.one_of([[], [{"$unwind": unwind}]])
        return [{"$lookup": {"from": SELF, "as": name, **how}}, *after]

    def graph_lookup(self) -> Stages:
        options = self.one_of([{}, {"maxDepth": 1},
                               {"restrictSearchWithMatch": self.filter(0)}])
        return [
            {"$graphLookup": {
                "from": SELF, "startWith": self.field(), "as": "j", "depthField": "k",
                "connectFromField": self.one_of(["n", "v", self.path()]),
                "connectToField": self.one_of(["_id", "n", "v", "s"]), **options}},
            {"$project": {"j": {"$sortArray": {"input": "$j", "sortBy": {"_id": 1}}}}},
        ]

    def union(self) -> Stages:
        return [{"$unionWith": self.one_of([
            {"coll": SELF, "pipeline": [{"$match": self.filter(0)}, {"$limit": 2}]},
            {"pipeline": [{"$documents": [{"x": 1}, {"x": {"$add": [1, 1]}}]}]},
        ])}]

    def facet(self) -> Stages:
        return [{"$facet": {"x": self.bucket(), "y": [{"$limit": 1}] + self.union(),
                            "z": [{"$match": self.filter(0)}, {"$count": "n"}]}}]

    def redact(self) -> Stages:
        verdicts = [self.one_of(["$$KEEP", "$$PRUNE", "$$DESCEND"]), "$$DESCEND"]
        test = {"$gt": [self.field(), self.one_of(["$$ROOT.n", None])]}
        return [{"$redact": {"$cond": [test, *verdicts]}}]

    def window(self) -> Stages:
        lower = self.one_of(["unbounded", "current", self.small()])
        upper = self.one_of(["unbounded", "current", self.small() + 2])
        by_time = self.one_of([False, False, True])
        unit = {"unit": self.one_of(UNITS[3:6])} if by_time else {}
        bounds = {"window": self.one_of([{"documents": [lower, upper]},
                                         {"range": [lower, upper], **unit}])}
        term = self.term()
        function = self.one_of([
            {**self.accumulator(), **bounds}, {**self.accumulator(), **bounds},
            {**self.accumulator(), **bounds},
            {self.one_of(["$covariancePop", "$covarianceSamp"]): [term, "$_id"],
             **bounds},
            {self.one_of(["$derivative", "$integral"]): {"input": term, **unit},
             **bounds},
            {"$minMaxScaler": {"input": TAME, "min": 1, "max": 5}, **bounds},
            {self.one_of(["$rank", "$denseRank", "$documentNumber"]): {}},
            {"$shift": {"output": self.field(), "by": self.small(), "default": 0}},
            {self.one_of(["$locf", "$linearFill"]): term},
            {"$expMovingAvg": {"input": term,
                               **self.one_of([{"N": 3}, {"alpha": 0.3}])}},
        ])
        hours = {"$multiply": ["$_id", "$_id", 3_600_000]}
        order = {"$add": [datetime.datetime(2024, 1, 1), hours]} if by_time else "$_id"
        ties = list(function)[0].endswith("ank")
        return [
            {"$set": {"t": "$s" if ties else order}},
            {"$setWindowFields": {
                "partitionBy": self.one_of([None, "$d", {"$mod": ["$_id", 2]}]),
                "sortBy": {"t": 1}, "output": {self.one_of(["r", "a.b"]): function}}},
            {"$sort": {"_id": 1}},
        ]

    def densify(self) -> Stages:
        day = datetime.datetime(2024, 2, 1)
        value, steps = self.one_of([
            (self.one_of([TAME, {"$divide": [TAME, 4]}]), {"step": 2}),
            (TIME, {"step": self.one_of([1, 5]), "unit": self.one_of(UNITS[4:7])}),
        ])
        ends = [day, day + datetime.timedelta(days=9)] if "unit" in steps else [3, 30]
        bounds = self.one_of(["full", "partition", ends])
        return [
            {"$project": {"t": value, "s": 1}},
            {"$densify": {"field": "t", "range": {**steps, "bounds": bounds},
                          "partitionByFields": self.one_of([[], ["s"]])}},
            {"$sort": {"s": 1, "t": 1, "_id": 1}},
        ]

    def fill(self) -> Stages:
        method = {"method": self.one_of(["locf", "linear"])}
        partition = self.one_of([{}, {"partitionBy": "$d"},
                                 {"partitionByFields": ["d"]}])
        return [
            {"$set": {"x": self.term()}},
            {"$fill": {"sortBy": {"_id": self.one_of([1, -1])}, **partition,
                       "output": {"x": method, self.path(): {"value": "$n"}}}},
            {"$sort": {"_id": 1}},
        ]
