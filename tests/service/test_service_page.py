"""The commands in docs/service.md run as written, on a free port."""

import json
import os
import re
import shlex
import shutil
import subprocess

import pytest
from authoring import ROOT
from service.serving import BEARER, TOKEN

PAGE = (ROOT / "docs/service.md").read_text(encoding="utf-8")
COMMANDS = {
    line.split()[0]: line
    for block in re.findall(r"^```bash\n(.*?)^```$", PAGE, re.DOTALL | re.MULTILINE)
    for line in block.replace("\\\n", " ").splitlines()
}


@pytest.fixture
def shell(tmp_path):
    (tmp_path / "my-course").mkdir()
    for name in ("homework.toml", "sample-class/roster.csv"):
        shutil.copy(ROOT / "problem_sets" / name, tmp_path / "my-course")

    def run(program, url="", database=""):
        if not shutil.which(program):
            pytest.skip(f"{program} is not on PATH")
        return subprocess.check_output(
            ["bash", "-c", COMMANDS[program].replace("http://127.0.0.1:8000", url)],
            cwd=tmp_path,
            env=os.environ | {"GRADER_TOKEN": TOKEN, "GRADER_DATABASE": database, "no_proxy": "*"},
        )

    return run


def start(launch, *options):
    return launch(*shlex.split(COMMANDS["grader"])[2:], *options).wait()


def first_student(server):
    return server.client.get("/api/v1/sets/homework/results", headers=BEARER).json()["students"][0]


def test_serving_submitting_and_restoring_with_sqlite(launch, shell):
    entry = json.loads(shell("curl", start(launch).url))
    assert entry["parts"][0]["status"] == "correct"
    shell("sqlite3")
    assert first_student(start(launch, "--database", "sqlite:///backup.sqlite")) == entry


def test_restoring_with_postgres(launch, shell, new_postgres):
    live, empty = new_postgres(), new_postgres()
    entry = json.loads(shell("curl", start(launch, "--database", live).url))
    shell("pg_dump", database=live)
    shell("pg_restore", database=empty)
    assert first_student(start(launch, "--database", empty)) == entry
