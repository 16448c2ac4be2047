"""What differs between two documents, and changes that are written as data.

Each argument is a view, or any value that dumps() takes. The results are plain
values, and no argument is changed.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from docpeek import _native


def diff(
    before: Any, after: Any, *, member_order: bool = False, number_types: bool = False
) -> list[dict[str, Any]]:
    """Returns the JSON Patch (RFC 6902) that turns `before` into `after`.

    member_order: takes members in another order for a change.
    number_types: takes an equal number of another type, as 1.0 for 1, for a change.
    """
    return _native.diff(before, after, member_order, number_types)


def patch(document: Any, changes: Sequence[Mapping[str, Any]]) -> Any:
    """Returns the document with a JSON Patch applied, or raises QueryError."""
    return _native.patch(document, changes, False)


def merge_patch(document: Any, changes: Any) -> Any:
    """Returns the document with a JSON Merge Patch (RFC 7386) applied."""
    return _native.patch(document, changes, True)
