"""Shows how a process grows over rounds of load and grade, beside the first release. Linux only."""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from first_release import COMMIT, unpack

ROUNDS_SCRIPT = """
import gc, os, sys
import grader

for _ in range(int(sys.argv[1])):
    grader.grade(grader.load(sys.argv[2]), sys.argv[3])
    gc.collect()
    with open("/proc/self/statm") as pages:
        print(int(pages.read().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6)
"""


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=40)
    rounds = parser.parse_args().rounds
    with tempfile.TemporaryDirectory() as scratch:
        release = Path(scratch, "release")
        environments = {COMMIT: unpack(release), "now": os.environ}
        sets = release / "problem_sets"
        inputs = (sets / "homework.toml", sets / "sample-class" / "answers.csv")
        for name, environment in environments.items():
            command = [sys.executable, "-c", ROUNDS_SCRIPT, str(rounds), *inputs]
            sizes = subprocess.check_output(command, cwd=scratch, env=environment).split()
            first, last = float(sizes[0]), float(sizes[-1])
            print(f"{name:<10}{first:4.0f} MB after one round, {last:4.0f} MB after {rounds}")


if __name__ == "__main__":
    main()
