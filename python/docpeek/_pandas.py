"""Makes a pandas frame of an Arrow table, in types that pandas handles exactly."""

from typing import Any

import pandas
import pyarrow


class NestedArray(pandas.arrays.ArrowExtensionArray):  # type: ignore[misc]
    """Structs or lists, whose values pandas gets as dicts and lists.

    Its own conversion turns integers beside a gap into floats, and lists into
    NumPy's arrays, which to_csv() prints with an ellipsis.
    """

    def to_numpy(self, dtype: Any = None, copy: bool = False, **options: Any) -> Any:
        gap = options.get("na_value", pandas.NA)
        if gap is pandas.api.extensions.no_default:
            gap = pandas.NA
        values = self.__arrow_array__().to_pylist()
        cells = [gap if value is None else value for value in values]
        return pandas.Series(cells, dtype=object).to_numpy(dtype, copy=True)


def _column_of(values: Any) -> Any:
    if values.type in (pyarrow.uuid(), pyarrow.null()):
        # Arrow cannot compare, group or sort its own types for these.
        return pandas.Series(values.to_pylist(), dtype=object)
    if values.type == pyarrow.uint64():
        # Arrow takes an int that it is compared with for an int64.
        return pandas.UInt64Dtype().__from_arrow__(values)
    if pyarrow.types.is_nested(values.type):
        return NestedArray(values)
    return pandas.arrays.ArrowExtensionArray(values)


def frame_of(table: Any) -> Any:
    columns = dict(zip(table.column_names, map(_column_of, table.columns)))
    return pandas.DataFrame(columns, pandas.RangeIndex(len(table)), copy=False)
