"""The classes of BSON's own types: PyMongo's if it has them, or else ours."""

import importlib
from typing import TYPE_CHECKING

from docpeek import _own_types
from docpeek._own_types import (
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

__all__ = [
    "Binary",
    "Code",
    "DBRef",
    "DatetimeMS",
    "Decimal128",
    "Int64",
    "MaxKey",
    "MinKey",
    "ObjectId",
    "Regex",
    "Timestamp",
]


def _use_pymongo() -> None:
    try:
        # Another package is called bson too, and lacks this module.
        importlib.import_module("bson.decimal128")
    except ImportError:
        return
    bson = importlib.import_module("bson")
    for name in __all__:
        globals()[name] = getattr(bson, name, getattr(_own_types, name))


if not TYPE_CHECKING:
    _use_pymongo()
