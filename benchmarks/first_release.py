"""The first release, taken from git's history, to be timed beside the working tree."""

import compileall
import io
import os
import subprocess
import sys
import zipfile
from pathlib import Path

COMMIT = "041ce03"
ROOT = Path(__file__).parent.parent
GRADER = (sys.executable, "-c", "from grader.cli import main; main()")


def unpack(folder):
    """Put the release in `folder`, and return the environment in which GRADER runs it.

    Run it from outside the working tree, whose packages Python would otherwise find first.
    """
    archive = subprocess.run(
        ["git", "archive", "--format=zip", COMMIT], cwd=ROOT, capture_output=True, check=False
    )
    if archive.returncode:
        raise SystemExit(f"This needs a git clone whose history holds commit {COMMIT}.")
    zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(folder)
    # Its own metadata hides the installed package's, so it loads only its own plugin.
    metadata = folder / "conduction_grader-0.1.0.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text("Name: conduction-grader\nVersion: 0.1.0\n")
    (metadata / "entry_points.txt").write_text("[grader]\nconduction = grader_conduction\n")
    for tree in (folder, ROOT):
        for package in ("grader", "plugins"):
            compileall.compile_dir(tree / package, quiet=1)
    return os.environ | {"PYTHONPATH": os.pathsep.join([str(folder), str(folder / "plugins")])}
