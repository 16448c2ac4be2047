"""Reads a dump that is too large for one machine as a Dask DataFrame.

    python3 data_frame.py tcp://SCHEDULER:8786 orders.bson customer.country

That counts the values of one field. Every worker needs the docpeek package, and
the file under the same name.
"""

import argparse
import os
from typing import Any

import dask.dataframe
import pandas
from distributed import Client

import docpeek


def read_dump(
    file: str, fields: list[str] | None = None, where: Any = None, parts: int = 64
) -> Any:
    """Returns a Dask DataFrame with one task for each part of the file."""
    path = os.path.abspath(file)
    # All parts must agree on the columns, so one pass infers them beforehand.
    schema = docpeek.open(path).find(where).table(fields).arrow_schema()

    def read_part(byte_range: tuple[int, int]) -> Any:
        part = docpeek.open(path, byte_range=byte_range, threads=1)
        return part.find(where).to_pandas(fields, schema=schema)

    empty = schema.empty_table().to_pandas(types_mapper=pandas.ArrowDtype)
    return dask.dataframe.from_map(read_part, docpeek.split(path, parts), meta=empty)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scheduler", help="its address")
    parser.add_argument("file")
    parser.add_argument("field")
    parser.add_argument("--where", help="a filter, as '{total: {$gt: 100}}'")
    parser.add_argument("--parts", type=int, default=64)
    args = parser.parse_args()
    with Client(args.scheduler):
        frame = read_dump(args.file, [args.field], args.where, args.parts)
        counts = frame[args.field].value_counts().compute()
    for value, count in counts.sort_values(ascending=False).items():
        print(count, repr(value), sep="\t")


if __name__ == "__main__":
    main()
