"""What is measured for each table."""

import subprocess
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO

import answers
from markdown_table import print_ratios, print_table
from orders import Orders
from questions import FULL_SORT, JOIN, QUESTIONS, Question
from readers import THREADS, ClickHouse, DuckDb, Reader, Rows, by_command, by_docpeek

Command = list[str | Path]


def seconds_of(job: Callable[[], object]) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def peak_mib(command: Command, stdin: IO[bytes] | None = None) -> float:
    """GNU time measures it, since a child of ours would start from our own peak."""
    done = subprocess.run(["time", "--format=%M", *command], check=True, stdin=stdin,
                          stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    return int(done.stderr.split()[-1]) / 1024


@dataclass(frozen=True)
class Tables:
    orders: Orders
    repetitions: int
    # The programs.
    docpeek: str
    plain_loop: str
    simdjson_filter: str

    def bson(self) -> None:
        text = self.orders.plain_json
        peers = (DuckDb(text, is_extended=False, is_told=False),
                 DuckDb(text, is_extended=False), ClickHouse(self.orders.bson))
        heading = [f"seconds, {THREADS} threads", "docpeek on BSON",
                   f"{DuckDb.NAME} on plain JSON Lines", "DuckDB, told the columns",
                   f"{ClickHouse.NAME} on BSON, told the columns"]
        print_ratios(heading, self._ask_all(self.orders.bson, peers), worst=min)

    def json(self) -> None:
        path = self.orders.extended_json
        heading = [f"seconds on JSON Lines, {THREADS} threads", "docpeek",
                   f"{DuckDb.NAME}, told the columns"]
        seconds = self._ask_all(path, [DuckDb(path, is_extended=True)])
        print_ratios(heading, seconds, worst=min)

    def join(self) -> None:
        orders = self.orders
        peers = [DuckDb(orders.plain_json, is_extended=False, is_told=is_told)
                 .reader(JOIN, orders.customers_in_json) for is_told in (False, True)]
        seconds = self._race("join", JOIN, [by_command(*self._join(orders)), *peers])
        heading = [f"seconds, {THREADS} threads", "docpeek on BSON",
                   f"{DuckDb.NAME} on plain JSON Lines", "DuckDB, told the columns"]
        print_ratios(heading, {"revenue by country": seconds}, worst=min)

    def large_join(self) -> None:
        orders = self.orders.times(10).with_a_customer_each()
        capped: Command = ["prlimit", f"--as={1 << 30}", *self._join(orders)]
        start = time.perf_counter()
        peak = peak_mib(capped)
        heading = ["under a cap of 1 GiB", "seconds", "peak MiB"]
        print_table(heading, [[f"the same join, with {orders.count:,} on each side",
                               f"{time.perf_counter() - start:.0f}", f"{peak:.0f}"]])

    def loop(self) -> None:
        path = self.orders.bson
        seconds = {}
        for name in ("unwind", "many groups"):
            loop = by_command(self.plain_loop, name, path)
            seconds[name] = self._ask(name, path, 1, [loop])[::-1]
        heading = ["seconds, 1 thread", "a plain loop", "`docpeek aggregate`"]
        print_ratios(heading, seconds, worst=max)

    def output(self) -> None:
        converted = partial(answers.check_converted, self.docpeek)
        checks: dict[str, Callable[[bytes, Path], None]] = {
            "a full sort, printed": answers.check_sorted,
            "`cat --csv`": answers.check_csv,
            "`convert` to JSONB": partial(converted, "jsonb"),
            "`convert` to BEVE": partial(converted, "beve"),
        }
        commands = self._printing_commands(self.orders.bson)
        for name, check in checks.items():
            check(subprocess.check_output(commands[name]), self.orders.extended_json)
        jobs = [partial(subprocess.check_call, command, stdout=subprocess.DEVNULL)
                for command in commands.values()]
        best = dict(zip(commands, self._best_times(jobs)))
        seconds = {name: [best["`cat`"], best[name]] for name in checks}
        heading = [f"seconds, {THREADS} threads", "`docpeek cat`", "this job"]
        print_ratios(heading, seconds, worst=max)

    def simdjson(self) -> None:
        path = self.orders.extended_json
        version = subprocess.check_output([self.simdjson_filter, "--version"])
        heading = ["seconds on JSON Lines, 1 thread", "docpeek",
                   f"simdjson {version.decode().strip()}, `parse_many`"]
        seconds = self._ask("filter", path, 1, [by_command(self.simdjson_filter, path)])
        print_ratios(heading, {"filter": seconds}, worst=min)

    def memory(self) -> None:
        sizes = [self.orders, self.orders.times(10)]
        small, large = map(self._peaks, sizes)
        heading = [f"peak MiB, {THREADS} threads",
                   *(f"{each.count:,} orders, {each.bson.stat().st_size / 1e6:,.0f} MB"
                     for each in sizes)]
        print_table(heading, ([name, f"{small[name]:.0f}", f"{large[name]:.0f}"]
                              for name in small))

    def _peaks(self, orders: Orders) -> dict[str, float]:
        def ask(name: str, *source: str | Path) -> Command:
            return self._command("aggregate", QUESTIONS[name].pipeline, *source)

        peaks = {name: peak_mib(ask(name, orders.bson))
                 for name in ("filter", "many groups", "unwind", "top 10")}
        with subprocess.Popen(["cat", orders.bson], stdout=subprocess.PIPE) as cat:
            piped = ask("filter", "--format", "bson")
            peaks["filter, from a pipe"] = peak_mib(piped, cat.stdout)
        peaks["filter, on JSON Lines"] = peak_mib(ask("filter", orders.extended_json))
        printing = self._printing_commands(orders.bson)
        for name in ("`cat`", "`convert` to BEVE", "a full sort, printed"):
            peaks[name] = peak_mib(printing[name])
        return peaks

    def _join(self, orders: Orders) -> Command:
        return self._command("aggregate", JOIN.pipeline, orders.bson,
                             "--from", f"customers={orders.customers}")

    def _command(self, *arguments: str | Path) -> Command:
        return [self.docpeek, *arguments, "--threads", str(THREADS)]

    def _printing_commands(self, path: Path) -> dict[str, Command]:
        return {
            "`cat`": self._command("cat", path),
            "a full sort, printed": self._command("aggregate", FULL_SORT, path),
            "`cat --csv`": self._command("cat", "--csv", path),
            "`convert` to JSONB": self._command("convert", path, "-", "--to", "jsonb"),
            "`convert` to BEVE": self._command("convert", path, "-", "--to", "beve"),
        }

    def _ask_all(
        self, path: Path, peers: Sequence[DuckDb | ClickHouse]
    ) -> dict[str, list[float]]:
        return {
            name: self._ask(name, path, THREADS, [p.reader(question) for p in peers])
            for name, question in QUESTIONS.items()
        }

    def _ask(
        self, name: str, path: Path, threads: int, peers: list[Reader]
    ) -> list[float]:
        question = QUESTIONS[name]
        ours = by_docpeek(self.docpeek, question, path, threads)
        return self._race(name, question, [ours, *peers])

    def _race(
        self, name: str, question: Question, readers: list[Reader]
    ) -> list[float]:
        """Returns each reader's time, and checks every run's answer by the first."""
        given: list[Rows] = []

        def ask(read: Reader) -> None:
            given.append(read())

        seconds = self._best_times([partial(ask, read) for read in readers])
        for rows in given:
            answers.check_rows(name, question, rows, expected=given[0])
        return seconds

    def _best_times(self, jobs: Sequence[Callable[[], object]]) -> list[float]:
        """The jobs take turns, so that a busy moment does not spoil one's every run."""
        rounds = [[seconds_of(job) for job in jobs] for _ in range(self.repetitions)]
        return [min(runs) for runs in zip(*rounds)]
