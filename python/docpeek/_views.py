"""One document in a buffer: view(), loads() and dumps().

This also gives the native Object and Array the rest of the methods of a Mapping
and a Sequence. _native.pyi declares them all.
"""

import enum
from collections.abc import ItemsView, Iterator, KeysView, Mapping, Sequence, ValuesView
from typing import Any, Literal, TypeVar

from docpeek import _native
from docpeek._errors import Error
from docpeek._native import Array, Object

__all__ = ["Array", "Object", "dumps", "loads", "view"]

Format = Literal["bson", "jsonb", "beve"]
InvalidUtf8 = Literal["error", "replace"]
Choice = TypeVar("Choice", bound=enum.Enum)


def choose(choices: type[Choice], name: str, keyword: str) -> Choice:
    """Returns the enumerator that the argument `keyword` names."""
    try:
        return choices[name]
    except KeyError:
        names = ", ".join(map(repr, choices.__members__))
        raise Error(f"{keyword} must be one of {names}, not {name!r}") from None


def view(buffer: Any, format: Format, *, invalid_utf8: InvalidUtf8 = "error") -> Any:
    """Opens the one document that fills a buffer, without a copy.

    An object comes as an Object and an array as an Array, which read only what
    is asked of them, and keep the buffer alive. A scalar comes as its value.
    """
    return _native.view(
        buffer,
        choose(_native.Format, format, "format"),
        choose(_native.InvalidUtf8, invalid_utf8, "invalid_utf8"),
    )


def loads(buffer: Any, format: Format, *, invalid_utf8: InvalidUtf8 = "error") -> Any:
    """Returns the one document in a buffer as dicts, lists and scalars."""
    return _native.loads(
        buffer,
        choose(_native.Format, format, "format"),
        choose(_native.InvalidUtf8, invalid_utf8, "invalid_utf8"),
    )


def dumps(value: Any, format: Format) -> bytes:
    """Returns a value as one document. In BSON it must be a mapping."""
    return _native.dumps(value, choose(_native.Format, format, "format"))


# The standard views would look each key up anew.
class _Items(ItemsView[str, Any]):
    _mapping: Object

    def __iter__(self) -> Iterator[tuple[str, Any]]:
        return self._mapping._items()


class _Values(ValuesView[Any]):
    _mapping: Object

    def __iter__(self) -> Iterator[Any]:
        return self._mapping._values()


def _equals(self: Object | Array, other: object) -> Any:
    if isinstance(other, (Object, Array)):
        other = other.decode()
    elif isinstance(other, Mapping):
        other = dict(other)
    return self.decode() == other if isinstance(other, (dict, list)) else NotImplemented


def _to_json(
    self: Object | Array,
    mode: str = "relaxed",
    pretty: bool = False,
    *,
    legacy_uuids: str | None = None,
) -> str:
    """Returns Extended JSON, "relaxed" or "canonical", or "plain" JSON.

    legacy_uuids: prints UUIDs of subtype 3 as text, in the byte order of "csharp",
        "java" or "python".
    """
    order = None
    if legacy_uuids:
        order = choose(_native.UuidOrder, legacy_uuids, "legacy_uuids")
    return self._json(choose(_native.JsonMode, mode, "mode"), pretty, order)


def _same(value: Any) -> Any:
    return value


def _complete(cls: type, **methods: Any) -> None:
    shared = {
        "__module__": "docpeek",
        "__eq__": _equals,
        "__hash__": None,
        "__repr__": lambda self: f"<docpeek.{cls.__name__} {self._preview()}>",
        # A copy or a pickle is the decoded value.
        "__reduce__": lambda self: (_same, (self.decode(),)),
        "to_json": _to_json,
    }
    for name, method in {**shared, **methods}.items():
        setattr(cls, name, method)


_complete(
    Object,
    keys=lambda self: KeysView(self),
    values=lambda self: _Values(self),
    items=lambda self: _Items(self),
    __reversed__=None,
)
_complete(
    Array,
    index=Sequence.index,
    count=Sequence.count,
    __contains__=Sequence.__contains__,
    __reversed__=Sequence.__reversed__,
)
getattr(Mapping, "register")(Object)
getattr(Sequence, "register")(Array)
