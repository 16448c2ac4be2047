"""The files that the questions are asked of."""

import os
import subprocess
from functools import cached_property
from pathlib import Path


class Orders:
    """The same orders in several files, each written when it is first needed."""

    def __init__(
        self, count: int, maker: str, docpeek: str, folder: Path,
        customers: int = 100_000,
    ) -> None:
        self.count = count
        self._maker = maker
        self._docpeek = docpeek
        self._folder = folder
        self._sizes = [str(count), str(customers)]

    def times(self, factor: int) -> "Orders":
        return Orders(self.count * factor, self._maker, self._docpeek, self._folder)

    def with_a_customer_each(self) -> "Orders":
        return Orders(self.count, self._maker, self._docpeek, self._folder, self.count)

    @cached_property
    def bson(self) -> Path:
        return self._write("bson", [self._maker, "orders", *self._sizes])

    @cached_property
    def customers(self) -> Path:
        return self._write("customers.bson", [self._maker, "customers", *self._sizes])

    @cached_property
    def customers_in_json(self) -> Path:
        command = [self._docpeek, "cat", "--json", "plain", str(self.customers)]
        return self._write("customers.jsonl", command)

    @cached_property
    def extended_json(self) -> Path:
        """JSON Lines as mongoexport writes them, with {"$oid": …} and {"$date": …}."""
        return self._write("jsonl", [self._docpeek, "cat", str(self.bson)])

    @cached_property
    def plain_json(self) -> Path:
        """JSON Lines in which ids and dates are strings."""
        command = [self._docpeek, "cat", "--json", "plain", str(self.bson)]
        return self._write("plain.jsonl", command)

    def _write(self, ending: str, command: list[str]) -> Path:
        path = self._folder / f"orders-{'-'.join(self._sizes)}.{ending}"
        with path.open("wb") as file:
            subprocess.run(command, stdout=file, check=True)
            # Otherwise the kernel would write it while something is timed.
            os.fsync(file.fileno())
        return path
