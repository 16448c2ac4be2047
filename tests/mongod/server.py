"""A replica set of one server on loopback, and MongoDB's tools to go with it."""

import signal
import subprocess
import time
from pathlib import Path
from typing import Any, List

import pymongo


class Server:
    def __init__(self, port: int) -> None:
        self.address = f"127.0.0.1:{port}"
        first: Any = pymongo.MongoClient(self.address, directConnection=True)
        if "setName" not in first.admin.command("hello"):
            members = [{"_id": 0, "host": self.address}]
            first.admin.command("replSetInitiate", {"_id": "only", "members": members})
        while not first.admin.command("hello")["isWritablePrimary"]:
            time.sleep(0.1)
        # A connection from before the set began has no transactions.
        first.close()
        self.client: Any = pymongo.MongoClient(self.address, directConnection=True)

    def clear(self) -> None:
        for name in self.client.list_database_names():
            if name not in ("admin", "config", "local"):
                self.client.drop_database(name)

    def command(self, tool: str, *arguments: str) -> List[str]:
        return [tool, "--host", self.address, *arguments]

    def dump_during(
        self, folder: Path, flags: List[str], write: Any, pause: int = 0
    ) -> None:
        """Runs mongodump --oplog, and calls `write` until that has ended.

        After each call, the dump stands still for `pause` more.
        """
        command = self.command("mongodump", "--quiet", "--oplog", *flags)
        with subprocess.Popen(command, cwd=folder) as dump:
            while dump.poll() is None:
                write()
                dump.send_signal(signal.SIGSTOP)
                try:
                    for _ in range(pause):
                        write()
                finally:
                    dump.send_signal(signal.SIGCONT)
        if dump.returncode != 0:
            raise subprocess.CalledProcessError(dump.returncode, command)
