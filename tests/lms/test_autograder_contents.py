import base64
import csv
import hashlib
import io
import json
import sys
import zipfile
from dataclasses import replace

import pytest

import grader
from grader.course.deadlines import Calendar
from grader.course.roster import Enrolled, Roster
from grader.lms.gradescope.autograder import Assignment, read_assignment
from grader.lms.gradescope.identity import identify
from grader.lms.gradescope.run import mark_submission
from grader.lms.gradescope.wheels import rebuild_wheels

PLUGIN = """
from dataclasses import replace
from grader.plugin import hookimpl
from grader.plugin.registry import load_registry

@hookimpl
def grader_geometries():
    return [replace(load_registry().geometries["plane"], name="slab")]
"""


def members(wheel):
    """The wheel's files, once each is checked against its RECORD."""
    with zipfile.ZipFile(io.BytesIO(wheel)) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    (record,) = [name for name in files if name.endswith(".dist-info/RECORD")]
    rows = {name: digest for name, digest, _ in csv.reader(files[record].decode().splitlines())}
    assert rows.keys() == files.keys()
    for name in files.keys() - {record}:
        digest = base64.urlsafe_b64decode(rows[name].removeprefix("sha256=") + "=")
        assert digest == hashlib.sha256(files[name]).digest()
    return files


@pytest.mark.parametrize("editable", [False, True])
def test_a_plugins_wheel_is_rebuilt_however_it_was_installed(tmp_path, monkeypatch, editable):
    info = "my_slab-1.2.dist-info"
    code = {"my_slab/__init__.py": "", "my_slab/k.csv": "1", "my_slab/__pycache__/a.pyc": ""}
    installed = {
        f"{info}/METADATA": "Metadata-Version: 2.1\nName: my-slab\nVersion: 1.2\n"
        "Requires-Dist: conduction-grader @ git+https://example.edu/grader.git\n",
        f"{info}/entry_points.txt": "[grader]\nslab = my_slab\n",
        f"{info}/direct_url.json": json.dumps({"url": "", "dir_info": {"editable": editable}}),
        **({"my_slab.pth": "elsewhere"} if editable else code),
    }
    record = "".join(f"{name},,\n" for name in [*installed, "../../bin/slab"])
    for name, text in {**installed, **code, f"{info}/RECORD": record}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    wheels = rebuild_wheels(["My.Slab", "conduction-grader"])
    assert "my_slab" not in sys.modules
    files = members(wheels.pop("my_slab-1.2-py3-none-any.whl"))
    metadata = [f"{info}/{name}" for name in ("METADATA", "RECORD", "WHEEL", "entry_points.txt")]
    assert sorted(files) == [*metadata, "my_slab/__init__.py", "my_slab/k.csv"]
    assert files[f"{info}/METADATA"].endswith(b"Requires-Dist: conduction-grader\n")
    (ours,) = wheels.values()
    assert {"grader/lms/gradescope/scripts/setup.sh", "grader_conduction/plane.py"} < {
        *members(ours)
    }


def test_a_plugin_file_travels_and_marks_can_be_withheld(tmp_path, wall, export):
    path = wall(
        top='[grading]\ndue = 2026-02-03T17:00:00\nlate = { per_day = "50%" }\n'
        'show_marks = "after-due"'
    )
    path.write_text(path.read_text().replace('"plane"', '"slab"'))
    (tmp_path / "slab.py").write_text(PLUGIN)
    options = (
        path,
        "--to",
        "gradescope",
        "--out",
        tmp_path / "a.zip",
        "--plugin",
        tmp_path / "slab.py",
    )
    assert "--timezone" in export(*options).stderr
    assert export(*options, "--timezone", "+01:00").stderr == ""
    with zipfile.ZipFile(tmp_path / "a.zip") as archive:
        archive.extractall(tmp_path / "source")
    (tmp_path / "slab.py").unlink()
    (tmp_path / "submission").mkdir()
    (tmp_path / "submission" / "a.csv").write_text("student,wall.q,wall.T\nx,2500,70\n")
    # 08:30 on the Pacific coast is 17:30 at +01:00.
    metadata = {"created_at": "2026-02-03T08:30:00.5-08:00", "users": []}
    (tmp_path / "submission_metadata.json").write_text(json.dumps(metadata))
    results = mark_submission(read_assignment(tmp_path / "source"), tmp_path)
    assert results["score"] == 1
    assert {test["visibility"] for test in results["tests"]} == {"after_due_date"}


OTHER_KINDS = """
[[problems.parts]]
id = "pick"
prompt = "Which is warmer?"
choices = [{ text = "The outside" }, { text = "The inside", when = true }]

[[problems.parts]]
id = "r"
find = "brick.resistance"
symbols = { L = "brick.thickness", k = "brick.k", A = "area" }

[[problems.parts]]
id = "why"
prompt = "Why?"
written = true
points = 3
"""


def test_every_kind_of_part_and_a_picture_travel(tmp_path, wall, export):
    statement = 'statement = "![The wall](art/wall.svg) It is {{ brick.thickness }} thick."'
    path = wall(problem=statement, T=OTHER_KINDS)
    picture = tmp_path / "art" / "wall.svg"
    picture.parent.mkdir()
    picture.write_text("<svg></svg>")
    assert export(path, "--to", "gradescope", "--out", picture).exit_code == 1
    assert export(path, "--to", "gradescope", "--out", tmp_path / "a.zip").exit_code == 0
    with zipfile.ZipFile(tmp_path / "a.zip") as archive:
        archive.extractall(tmp_path / "source")
    assignment = read_assignment(tmp_path / "source")
    assert assignment.problem_set.pictures == {"art/wall.svg": b"<svg></svg>"}

    essay = "Heat flows downhill. " * 100 + "\nThe end."
    answers = {"wall": {"q": "2500", "pick": "b", "r": "L/(kA)", "why": essay}}
    (tmp_path / "submission").mkdir()
    (tmp_path / "submission" / "a.json").write_text(json.dumps({"answers": answers}))
    results = mark_submission(assignment, tmp_path)
    assert [test["score"] for test in results["tests"]] == [1, 0, 1, 1, 0]
    pick, _, why = results["tests"][2:]
    assert "A. The outside\nB. The inside" in pick["output"]
    assert essay in why["output"]
    assert "pending" in why["tags"]
    assert "worth 3 of the 7 points" in results["output"]


def test_feedback_does_not_say_that_an_answer_is_another_parts_key(tmp_path, wall):
    path = wall(T='[[problems.parts]]\nid = "deep"\nfind = "temperature"\nat = "17.3 cm"')
    (tmp_path / "submission").mkdir()
    # By hand, 120 - 100 * 17.3 / 20 = 33.5 degC is the key to the other part.
    (tmp_path / "submission" / "a.csv").write_text("student,wall.T\nx,33.5\n")
    problem_set = grader.load(path)
    told = grader.grade_answers(problem_set, "x", {"wall": {"T": "33.5"}}).parts[1].feedback
    assignment = Assignment(problem_set, Calendar.of(None, None), None, {})
    assert "deep" in told
    assert "deep" not in mark_submission(assignment, tmp_path)["tests"][1]["output"]


@pytest.fixture
def who(wall):
    plain = Assignment(grader.load(wall()), None, None, {})

    def who(*users, claims=(), **changes):
        users = [{"email": user} if isinstance(user, str) else user for user in users]
        found = identify(replace(plain, **changes), users, claims)
        return found.student, found.is_known

    return who


def test_with_a_roster_the_account_decides(who):
    roster = Roster([Enrolled("s001", email="a@example.edu"), Enrolled("s002", username="u2")])
    assert who("A@example.edu", claims=["s002"], roster=roster) == ("s001", True)
    assert who("u2@example.edu", roster=roster) == ("s002", True)
    assert who({"email": "x@example.org", "sid": "s001"}, roster=roster) == ("s001", True)
    assert who("s001@example.org", claims=["s001"], roster=roster) == ("s001@example.org", False)
    assert who("a@example.edu", "u2@example.edu", claims=["s002"], roster=roster)[0] == "s002"


def test_with_no_roster_an_upload_only_chooses_among_the_accounts_ids(who):
    assert who("s001@example.edu", claims=["s002"]) == ("s001@example.edu", False)
    assert who("s001@example.edu", claims=["s001"]) == ("s001", False)
    assert who("s001@example.edu", issued={"s001": {}}) == ("s001", True)
    assert who(claims=["s002"]) == ("s002", False)
