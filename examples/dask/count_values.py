"""Counts the values at a path in a dump that is too large for one machine.

    python3 count_values.py tcp://SCHEDULER:8786 orders.bson customer.country

Every worker needs the docpeek command, and the file under the same name.
"""

import argparse
import subprocess
from collections import Counter
from typing import Optional

from distributed import Client, as_completed


def count_range(
    file: str, path: str, where: Optional[str], byte_range: str
) -> Counter[str]:
    """Counts in one part of the file. The keys are JSON."""
    command = ["docpeek", "get", "--threads=1", f"--range={byte_range}"]
    if where is not None:
        command.append(f"--where={where}")
    command += ["--", path, file]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as docpeek:
        lines = docpeek.stdout or ()
        counts = Counter(line.decode().rstrip("\n") for line in lines)
    if docpeek.returncode != 0:
        raise subprocess.CalledProcessError(docpeek.returncode, command)
    return counts


def count_values(
    client: Client, file: str, path: str, where: Optional[str], parts: int
) -> Counter[str]:
    """Runs one task for each part, and merges their counts."""
    command = ["docpeek", "split", f"--parts={parts}", "--", file]
    ranges = subprocess.check_output(command, text=True).split()
    tasks = [
        client.submit(count_range, file, path, where, part, pure=False)
        for part in ranges
    ]
    total: Counter[str] = Counter()
    for task in as_completed(tasks):
        total.update(task.result())
    return total


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scheduler", help="its address")
    parser.add_argument("file")
    parser.add_argument("path")
    parser.add_argument("--where", help="a filter, as for docpeek")
    parser.add_argument("--parts", type=int, default=64)
    args = parser.parse_args()
    with Client(args.scheduler) as client:
        counts = count_values(
            client, args.file, args.path, args.where, args.parts
        )
    for value, count in counts.most_common():
        print(count, value, sep="\t")


if __name__ == "__main__":
    main()
