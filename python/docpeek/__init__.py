"""Reads BSON, SQLite JSONB and BEVE where the bytes lie.

doc = docpeek.view(buffer, "bson")
doc["user"]["name"]

orders = docpeek.open("backup.archive.gz", ns="shop.orders")
for order in orders.find({"total": {"$gt": 100}}):
    ...
frame = orders.to_pandas()
"""

from docpeek import _native
from docpeek._bson_types import (
    Binary,
    Code,
    DatetimeMS,
    DBRef,
    Decimal128,
    Int64,
    MaxKey,
    MinKey,
    ObjectId,
    Regex,
    Timestamp,
)
from docpeek._dataset import File, Records, collections, open, split
from docpeek._errors import DataError, DocpeekWarning, Error, QueryError
from docpeek._patches import diff, merge_patch, patch
from docpeek._tables import Table, json_columns
from docpeek._views import Array, Object, dumps, loads, view

__version__: str = _native.version

__all__ = [
    "Array",
    "Binary",
    "Code",
    "DBRef",
    "DataError",
    "DatetimeMS",
    "Decimal128",
    "DocpeekWarning",
    "Error",
    "File",
    "Int64",
    "MaxKey",
    "MinKey",
    "Object",
    "ObjectId",
    "QueryError",
    "Records",
    "Regex",
    "Table",
    "Timestamp",
    "collections",
    "diff",
    "dumps",
    "json_columns",
    "loads",
    "merge_patch",
    "open",
    "patch",
    "split",
    "view",
]
