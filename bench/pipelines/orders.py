"""The files that the questions are asked of."""

import os
import subprocess
from functools import cached_property
from pathlib import Path


class Orders:
    """The same orders in several files, each written when it is first needed."""

    def __init__(self, count: int, maker: str, docpeek: str, folder: Path) -> None:
        self.count = count
        self._maker = maker
        self._docpeek = docpeek
        self._folder = folder

    def times(self, factor: int) -> "Orders":
        return Orders(self.count * factor, self._maker, self._docpeek, self._folder)

    @cached_property
    def bson(self) -> Path:
        return self._write("bson", [self._maker, str(self.count)])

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
        path = self._folder / f"orders-{self.count}.{ending}"
        with path.open("wb") as file:
            subprocess.run(command, stdout=file, check=True)
            # Otherwise the kernel would write it while something is timed.
            os.fsync(file.fileno())
        return path
