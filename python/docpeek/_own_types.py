"""Classes for BSON's own types, for where PyMongo is not installed.

They have the names and the main attributes of PyMongo's, and nothing else.
"""

import datetime
import decimal
import re
from dataclasses import dataclass
from typing import Any

REGEX_FLAGS = {"i": re.I, "l": re.L, "m": re.M, "s": re.S, "u": re.U, "x": re.X}


def regex_flags(letters: str) -> int:
    return sum(int(bit) for name, bit in REGEX_FLAGS.items() if name in letters)


class Int64(int):
    """An integer that BSON stores in 64 bits, whatever its value."""


@dataclass(frozen=True, order=True, init=False, repr=False, slots=True)
class ObjectId:
    """MongoDB's id, from 12 bytes or 24 hexadecimal digits."""

    binary: bytes

    def __init__(self, oid: bytes | str) -> None:
        binary = bytes.fromhex(oid) if isinstance(oid, str) else oid
        if len(binary) != 12:
            raise ValueError("an ObjectId has 12 bytes")
        object.__setattr__(self, "binary", binary)

    @property
    def generation_time(self) -> datetime.datetime:
        seconds = int.from_bytes(self.binary[:4], "big")
        return datetime.datetime.fromtimestamp(seconds, datetime.timezone.utc)

    def __str__(self) -> str:
        return self.binary.hex()

    def __repr__(self) -> str:
        return f"ObjectId('{self}')"


@dataclass(frozen=True, init=False, repr=False)
class Decimal128:
    """A decimal of 34 digits, from its upper and lower 64 bits.

    To write one, give dumps() a decimal.Decimal.
    """

    bid: bytes

    def __init__(self, halves: tuple[int, int]) -> None:
        bits = halves[0] << 64 | halves[1]
        object.__setattr__(self, "bid", bits.to_bytes(16, "little"))

    def to_decimal(self) -> decimal.Decimal:
        bits = int.from_bytes(self.bid, "little")
        sign = "-" if bits >> 127 else ""
        special = {0b11110: "Infinity", 0b11111: "NaN"}.get(bits >> 122 & 31)
        if special:
            return decimal.Decimal(sign + special)
        # A coefficient past 34 digits counts as zero. The encoding whose
        # exponent begins two bits later has only such.
        is_shifted = bits >> 125 & 3 == 3
        exponent = (bits >> (111 if is_shifted else 113) & 0x3FFF) - 6176
        digits = bits & (1 << 113) - 1
        if is_shifted or digits >= 10**34:
            digits = 0
        return decimal.Decimal(f"{sign}{digits}E{exponent}")

    def __str__(self) -> str:
        return str(self.to_decimal())

    def __repr__(self) -> str:
        return f"Decimal128('{self}')"


class Binary(bytes):
    """Bytes with a subtype. Those of subtype 0 are read as plain bytes."""

    subtype: int

    def __new__(cls, data: bytes, subtype: int = 0) -> "Binary":
        made = super().__new__(cls, data)
        made.subtype = subtype
        return made

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Binary)
            and self.subtype == other.subtype
            and super().__eq__(other)
        )

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = bytes.__hash__

    def __repr__(self) -> str:
        return f"Binary({bytes(self)!r}, {self.subtype})"


class Code(str):
    """JavaScript, perhaps with a scope of variables."""

    scope: dict[str, Any] | None

    def __new__(cls, code: str, scope: dict[str, Any] | None = None) -> "Code":
        made = super().__new__(cls, code)
        made.scope = scope
        return made

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Code)
            and self.scope == other.scope
            and super().__eq__(other)
        )

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = str.__hash__

    def __repr__(self) -> str:
        return f"Code({str(self)!r}, {self.scope!r})"


@dataclass(init=False)
class Regex:
    """A regular expression. Its flags are letters, or those of `re`."""

    pattern: str
    flags: int

    def __init__(self, pattern: str, flags: str | int = 0) -> None:
        self.pattern = pattern
        self.flags = regex_flags(flags) if isinstance(flags, str) else int(flags)


@dataclass(frozen=True, order=True)
class Timestamp:
    """MongoDB's replication clock."""

    time: int
    inc: int


@dataclass(frozen=True, order=True)
class DatetimeMS:
    """A time in milliseconds since 1970, outside the years 1 to 9999."""

    value: int

    def __int__(self) -> int:
        return self.value


@dataclass(init=False)
class DBRef:
    """A reference to a document of another collection."""

    collection: str
    id: Any
    database: str | None
    _extra: dict[str, Any]

    def __init__(
        self,
        collection: str,
        id: Any,
        database: str | None = None,
        _extra: dict[str, Any] | None = None,
    ) -> None:
        self.collection, self.id, self.database = collection, id, database
        self._extra = _extra or {}

    def as_doc(self) -> dict[str, Any]:
        database = {} if self.database is None else {"$db": self.database}
        return {"$ref": self.collection, "$id": self.id, **database, **self._extra}


@dataclass(frozen=True)
class MinKey:
    """Sorts before every other value in MongoDB."""


@dataclass(frozen=True)
class MaxKey:
    """Sorts after every other value in MongoDB."""
