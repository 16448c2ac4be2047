"""What the native module calls: the rare cases, which are simpler in Python."""

import array
import datetime
import decimal
import enum
import re
import sys
import uuid
from collections.abc import Mapping, Sequence, Set
from typing import Any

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
from docpeek._errors import DataError, QueryError, error_for, warn
from docpeek._own_types import REGEX_FLAGS, regex_flags

__all__ = ["DataError", "QueryError", "error_for", "warn"]

_EPOCH = datetime.datetime(1970, 1, 1, tzinfo=datetime.timezone.utc)
_UUID_SUBTYPE = 4
# The buffer protocol's code for each kind and size of NumPy's numbers.
_CODES = {
    **dict(zip(["i1", "i2", "i4", "i8"], "bhiq")),
    **dict(zip(["u1", "u2", "u4", "u8"], "BHIQ")),
    **{"f4": "f", "f8": "d", "c8": "Zf", "c16": "Zd"},
}

# A sort of value that native/encode.cc knows, and its two parts.
Description = tuple[str, Any, Any]


def make_regex(pattern: str, letters: str) -> Regex:
    return Regex(pattern, regex_flags(letters))


def make_decimal128(high: int, low: int) -> Decimal128:
    return Decimal128((high, low))


def as_reference(members: dict[str, Any]) -> Any:
    """Returns a DBRef where PyMongo would, and otherwise the dict."""
    if (
        isinstance(members["$ref"], str)
        and "$id" in members
        and isinstance(members.get("$db"), (str, type(None)))
    ):
        head = members.pop("$ref"), members.pop("$id"), members.pop("$db", None)
        return DBRef(*head, members)
    return members


def slice_of(elements: Sequence[Any], part: slice) -> list[Any]:
    return [elements[i] for i in range(*part.indices(len(elements)))]


def describe(value: Any) -> Description:
    """Says how to write a value that is not exactly of a plain type."""
    description = _describe_bson(value) or _describe_standard(value)
    if description:
        return description
    numpy = sys.modules.get("numpy")
    if numpy and isinstance(value, (numpy.ndarray, numpy.generic)):
        return _describe_numpy(value)
    raise TypeError(f"docpeek cannot write a {type(value).__name__}")


def _describe_bson(value: Any) -> Description | None:
    if isinstance(value, ObjectId):
        return "object_id", value.binary.hex(), None
    if isinstance(value, Int64):
        return "int64", int(value), None
    if isinstance(value, Binary):
        return "binary", bytes(value), value.subtype
    if isinstance(value, Decimal128):
        return "decimal_bits", *divmod(int.from_bytes(value.bid, "little"), 1 << 64)
    if isinstance(value, DatetimeMS):
        return "datetime", int(value), None
    if isinstance(value, Timestamp):
        return "timestamp", value.time, value.inc
    if isinstance(value, (Regex, re.Pattern)):
        return _describe_regex(value.pattern, value.flags)
    if isinstance(value, Code):
        if value.scope is None:
            return "code", value, None
        scope = sys.modules["docpeek"].dumps(value.scope, "bson")
        return "code_with_scope", value, scope
    if isinstance(value, DBRef):
        return "plain", dict(value.as_doc()), None
    if isinstance(value, (MinKey, MaxKey)):
        return "min_key" if isinstance(value, MinKey) else "max_key", None, None
    return None


def _describe_regex(pattern: str | bytes, flags: int) -> Description:
    letters = "".join(name for name, bit in REGEX_FLAGS.items() if flags & bit)
    return "regex", pattern if isinstance(pattern, str) else pattern.decode(), letters


def _describe_standard(value: Any) -> Description | None:
    if isinstance(value, datetime.datetime):
        if value.utcoffset() is None:
            value = value.replace(tzinfo=datetime.timezone.utc)
        return "datetime", (value - _EPOCH) // datetime.timedelta(milliseconds=1), None
    if isinstance(value, datetime.date):
        return "datetime", (value - _EPOCH.date()).days * 86_400_000, None
    if isinstance(value, (bytes, bytearray, memoryview)):
        return "binary", bytes(value), 0
    if isinstance(value, uuid.UUID):
        return "binary", value.bytes, _UUID_SUBTYPE
    if isinstance(value, decimal.Decimal):
        return "decimal_text", str(value), None
    if isinstance(value, enum.Enum):
        return "plain", value.value, None
    if isinstance(value, str):
        return "plain", str.__str__(value), None
    if isinstance(value, (int, float)):
        return "plain", int(value) if isinstance(value, int) else float(value), None
    if isinstance(value, Mapping):
        return "plain", dict(value.items()), None
    if isinstance(value, (list, tuple, Set, array.array)):
        return "plain", list(value), None
    return None


def _describe_numpy(value: Any) -> Description:
    kind = value.dtype.kind
    code = _CODES.get(f"{kind}{value.dtype.itemsize}")
    if code and value.ndim == 1 and not hasattr(value, "mask"):
        return "numbers", value.astype(value.dtype.newbyteorder("=")).tobytes(), code
    if kind in "biufUO" and (kind != "f" or value.dtype.itemsize <= 8):
        return "plain", value.tolist(), None
    raise TypeError(f"docpeek cannot write NumPy's {value.dtype}")
