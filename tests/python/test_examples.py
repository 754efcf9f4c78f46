"""The examples do what the manual says."""

import re
import subprocess
import sys
import threading
import unittest
from pathlib import Path

import numpy as np

from exported import SINEW, Table, run, scratch

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
PATIENCE_S = 300


class Examples(unittest.TestCase):
    def start(self, *command: str | Path, stdout: int) -> subprocess.Popen[str]:
        process = subprocess.Popen(command, stdout=stdout, stderr=subprocess.DEVNULL, text=True)
        limit = threading.Timer(PATIENCE_S, process.kill)
        limit.start()
        for cleanup in (process.communicate, process.kill, limit.cancel):
            self.addCleanup(cleanup)
        return process

    def test_the_receiver_prints_a_walking_knee(self) -> None:
        lines = self.start(sys.executable, EXAMPLES / "receiver.py", "0", stdout=subprocess.PIPE).stdout
        assert lines
        url = lines.readline().split()[-1]
        words = ["record", "--device=demo", "--model=lower-body", f"--stream={url}", f"--db={scratch()}/sinew.db"]
        self.start(SINEW, *words, stdout=subprocess.DEVNULL)
        found = (re.search(r"knee (\S+) deg, (\d+) % of the stride", line) for line in lines)
        self.assertTrue(any(float(it[1]) > 45 and 60 < int(it[2]) < 90 for it in found if it), "no knee bent in swing")

    def test_the_control_loop_follows_the_knee(self) -> None:
        path = scratch() / "loop.csv"
        path.write_text(run(SINEW.parent / "examples/control_loop"))
        table = Table(path)
        settled = table["time_s"] > table["time_s"][0] + 3
        flexion, truth, torque = (table[name][settled] for name in ("flexion_deg", "true_flexion_deg", "torque_nm"))
        self.assertLess(np.sqrt(np.mean((flexion - truth) ** 2)), 5)
        self.assertTrue(np.all(torque[truth > 45] > 0) and np.all(torque[truth < 15] == 0) and torque.max() > 3)
