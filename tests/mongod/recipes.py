"""Runs the cookbook's recipes that need a server, on dumps of every kind.

The commands are taken from the page. Usage: recipes.py PORT COOKBOOK
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, Callable, Dict, List

import bson

from server import Server

KINDS: Dict[str, List[str]] = {
    "dump": [],
    "gzipped": ["--gzip"],
    "backup.archive": ["--archive=backup.archive"],
    "backup.archive.gz": ["--archive=backup.archive.gz", "--gzip"],
}
LOST = bson.ObjectId("65f1a2b00000000000000002")


def in_transaction(members: Any) -> None:
    with members.database.client.start_session() as session:
        with session.start_transaction():
            members.insert_one({"n": -2}, session=session)
            members.delete_one({"n": 7}, session=session)


HARMS: Dict[str, Callable[[Any], Any]] = {
    "deleteOne": lambda members: members.delete_one({"n": 7}),
    "deleteMany": lambda members: members.delete_many({"n": {"$gt": 5}}),
    "a transaction": in_transaction,
}


class Cook:
    """Runs the commands of one section of the page, in a folder."""

    def __init__(self, server: Server, page: str, title: str, folder: Path) -> None:
        section = page.split(f"## {title}\n")[1].split("\n## ")[0]
        self.commands = re.findall(r"^(?:\$ |    )(\w.*)", section, re.MULTILINE)
        self.server = server
        self.folder = folder

    def run(self, start: str, changes: Dict[str, str]) -> str:
        """Runs the first command that begins so, with some words replaced."""
        command = next(line for line in self.commands if line.startswith(start))
        host = {"mongorestore": f"mongorestore --host {self.server.address} --quiet",
                "mongodump": f"mongodump --host {self.server.address} --quiet"}
        for old, new in {**changes, **host}.items():
            command = command.replace(old, new)
        return subprocess.run(command, shell=True, cwd=self.folder, text=True,
                              stdout=subprocess.PIPE, check=True).stdout


def expect(members: Any, documents: List[Any], what: str) -> None:
    if list(members.find().sort("_id")) != documents:
        sys.exit(f"wrong documents after {what}")
    print("ok:", what)


def try_recipes(server: Server, page: str, name: str, harm: str, work: Path) -> None:
    server.clear()
    members = server.client.club.members
    members.insert_many([{"_id": LOST, "n": 0}, *({"n": n} for n in range(1, 50))])
    flags = KINDS[name]
    is_archive = "archive" in name
    server.dump_during(work, flags + ([] if is_archive else [f"--out={name}"]),
                       lambda: members.insert_many([{"n": 1}, {"n": 2}]))
    members.insert_many({"n": n} for n in range(50, 60))
    before = list(members.find().sort("_id"))
    backup = {"examples/backup": name}

    members.delete_one({"_id": LOST})
    cook = Cook(server, page, "Get one deleted document back", work)
    cook.run("docpeek find", backup)
    cook.run("mongorestore", {})
    expect(members, before, f"one document from {name}")

    since = server.client.admin.command("ping")["operationTime"]
    HARMS[harm](members)
    members.insert_one({"n": -1})
    cook = Cook(server, page, "What a document was before a bad write", work)
    cook.run("mongodump", {})
    cook = Cook(server, page, "Restore one collection as it was at noon", work)
    moment = f"'Timestamp({since.time}, {since.inc})' --oplog later"
    cook.run("docpeek convert", {**backup, "2024-03-13T14:00:00Z": moment})
    cook.run("mongorestore", {})
    expect(server.client.club.members_then, before, f"{name}, up to {harm}")


def main() -> None:
    server = Server(int(sys.argv[1]))
    page = Path(sys.argv[2]).read_text()
    for name in KINDS:
        for harm in HARMS:
            with tempfile.TemporaryDirectory() as work:
                try_recipes(server, page, name, harm, Path(work))


if __name__ == "__main__":
    main()
