"""Runs the example on two worker processes, on loopback."""

import json
import subprocess
import sys
import tempfile
import unittest
from collections import Counter
from pathlib import Path

from distributed import LocalCluster

EXAMPLE = Path(__file__).with_name("count_values.py")
WHERE = "@.n >= 100"


class CountValuesTest(unittest.TestCase):
    def setUp(self):
        folder = self.enterContext(tempfile.TemporaryDirectory())
        self.dump = Path(folder, "dump.bson")
        lines = (json.dumps({"n": n, "k": f"é{n % 7}"}) for n in range(20000))
        subprocess.run(
            ["docpeek", "convert", "-", self.dump],
            input="\n".join(lines).encode(),
            check=True,
        )
        self.cluster = self.enterContext(
            LocalCluster(
                n_workers=2,
                threads_per_worker=1,
                processes=True,
                host="127.0.0.1",
                scheduler_port=0,
                dashboard_address="127.0.0.1:0",
                local_directory=folder,
            )
        )

    def test_the_cluster_gives_the_answer_of_one_process(self):
        alone = subprocess.check_output(
            ["docpeek", "get", "k", "--where", WHERE, self.dump], text=True
        )
        together = subprocess.check_output(
            [sys.executable, EXAMPLE, self.cluster.scheduler_address]
            + [self.dump, "k", "--where", WHERE, "--parts", "9"],
            text=True,
        )
        rows = (line.split("\t") for line in together.splitlines())
        counts = Counter({value: int(count) for count, value in rows})
        self.assertEqual(counts, Counter(alone.splitlines()))
        self.assertEqual(counts.total(), 19900)


if __name__ == "__main__":
    unittest.main()
