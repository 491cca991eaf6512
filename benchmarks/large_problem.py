"""Times one student on a wall of 50 layers with 200 parts, beside the first release. Unix only."""

import json
import os
import random
import subprocess
import tempfile
from pathlib import Path

from first_release import COMMIT, GRADER, unpack
from generated_class import write_class

LAYERS = 50
RESULTS = ("resistance", "r_value", "temperature_drop", "outer_temperature")


def write_set(path):
    dice = random.Random(3)
    layers = "".join(
        f'  {{ name = "l{at}", thickness = "{dice.randint(5, 90)} mm", '
        f'k = "{dice.uniform(0.05, 2):.3f} W/(m*K)" }},\n'
        for at in range(LAYERS)
    )
    parts = "".join(
        f'  {{ id = "{result.replace("temperature", "t")}{at}", find = "l{at}.{result}" }},\n'
        for result in RESULTS
        for at in range(LAYERS)
    )
    path.write_text(
        f'format = 1\nid = "large"\ntitle = "A large wall"\n\n'
        f'[[problems]]\nid = "wall"\ngeometry = "plane"\nparts = [\n{parts}]\n\n'
        f'[problems.given]\narea = "12 m^2"\n'
        f'inside = {{ fluid_temperature = "400 degC", h = "30 W/(m^2*K)" }}\n'
        f'outside = {{ fluid_temperature = "20 degC", h = "9 W/(m^2*K)" }}\n'
        f"layers = [\n{layers}]\n",
        encoding="utf-8",
    )
    return path


def timed(set_path, sheet, environment):
    """The seconds of processor time, and the scores."""
    command, before = [*GRADER, "grade", set_path, sheet, "--json"], os.times()
    output = subprocess.check_output(command, cwd=sheet.parent, env=environment)
    after = os.times()
    seconds = sum(after[2:4]) - sum(before[2:4])
    return seconds, [mark["score"] for mark in json.loads(output)["students"][0]["parts"]]


def main():
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        set_path = write_set(folder / "large.toml")
        release = unpack(folder / "release")
        for wrong in (1, 0.25):
            sheet = write_class(set_path, folder / "answers.csv", students=1, wrong=wrong)
            old, old_scores = timed(set_path, sheet, release)
            new, scores = timed(set_path, sheet, os.environ)
            lower = sum(now < before for before, now in zip(old_scores, scores, strict=True))
            print(
                f"{wrong:.0%} wrong: {new:.1f} s, against {old:.1f} s for {COMMIT}: "
                f"{old / new:.1f} times as fast (target: 3), and {lower} marks lower"
            )


if __name__ == "__main__":
    main()
