"""Times everyday questions about made-up orders, and prints tables in Markdown.

scripts/bench --pipelines runs it, and gives it the programs and a scratch folder.
"""

import argparse
from pathlib import Path

from answers import TOLERANCE
from orders import Orders
from tables import Tables

TABLES = {
    "bson": (Tables.bson, "eight pipelines on BSON, beside DuckDB and ClickHouse"),
    "json": (Tables.json, "the eight on JSON Lines, beside DuckDB on the same file"),
    "join": (Tables.join, "revenue by country, beside DuckDB"),
    "large": (Tables.large_join, "that join with ten times the orders, in 1 GiB"),
    "loop": (Tables.loop, "two of them, over a plain C++ loop"),
    "output": (Tables.output, "a full sort, CSV, JSONB and BEVE, over docpeek cat"),
    "simdjson": (Tables.simdjson, "the filter on JSON Lines, beside parse_many"),
    "memory": (Tables.memory, "peak memory, also with ten times the orders"),
}


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="scripts/bench --pipelines",
        allow_abbrev=False,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="tables:\n" + "\n".join(
            f"  {name:10}{about}" for name, (_, about) in TABLES.items()),
    )
    parser.add_argument("--tables", nargs="+", choices=TABLES, default=list(TABLES),
                        metavar="TABLE", help="which to print; all by default")
    parser.add_argument("--orders", type=positive, default=1_000_000, metavar="N",
                        help="how many to make; a million by default")
    parser.add_argument("--repetitions", type=positive, default=3, metavar="N",
                        help="a time is the best of this many; 3 by default")
    parser.add_argument("--docpeek", metavar="PROGRAM",
                        help="the command to time, in place of this checkout's")
    for name in ("--make-orders", "--plain-loop", "--simdjson-filter", "--scratch"):
        parser.add_argument(name, required=True, help=argparse.SUPPRESS)
    return parser.parse_args()


def main() -> None:
    given = parse_arguments()
    orders = Orders(given.orders, given.make_orders, given.docpeek, Path(given.scratch))
    tables = Tables(orders, given.repetitions, given.docpeek, given.plain_loop,
                    given.simdjson_filter)
    print(f"{orders.count:,} orders, in the page cache. A time is the best of"
          f" {given.repetitions}, and in parentheses a multiple of its row's first.\n"
          f"Answers are checked equal, doubles to a relative {TOLERANCE:g}."
          " The mean is geometric.")
    for name in given.tables:
        print_table, _ = TABLES[name]
        print_table(tables)


if __name__ == "__main__":
    main()
