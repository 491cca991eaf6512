"""The zip's own scripts, run in a scratch folder. Its setup installs the dependencies with pip."""

import io
import json
import shutil
import subprocess
import zipfile
from importlib.metadata import version

import pytest

TOP = '[grading]\ndue = 2026-02-03T17:00:00-05:00\nlate = { per_day = "10%" }'
ROSTER = (
    "student,name,email,extension\ns001,Student 01,a@example.edu,\ns002,,b@example.edu,2 days\n"
)
# By hand: 2500 W and 70 degC for s001, and 2000 W and 80 degC for s002.
ISSUED = {"s001": "20.0 cm", "s002": "25.0 cm"}
ON_TIME = "2026-02-03T13:59:00.365935-08:00"


def sheet(student="s001", q="2.5 kW", t="70"):
    return f'student = "{student}"\n[answers.wall]\nq = "{q}"\nT = "{t}"\n'


def zip_of(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content)
    return stream.getvalue()


@pytest.fixture(scope="module")
def source(tmp_path_factory, wall_text, export):
    folder = tmp_path_factory.mktemp("an autograder")
    thickness = '{ choices = ["20 cm", "25 cm", "40 cm"] }'
    (folder / "set.toml").write_text(wall_text(top=TOP, thickness=thickness))
    (folder / "roster.csv").write_text(ROSTER)
    numbers = {student: {"wall": {"brick.thickness": text}} for student, text in ISSUED.items()}
    (folder / "set.issued.json").write_text(json.dumps({"format": 1, "students": numbers}))
    options = ("--roster", folder / "roster.csv", "--out", folder / "a.zip")
    assert export(folder / "set.toml", "--to", "gradescope", *options).exit_code == 0
    with zipfile.ZipFile(folder / "a.zip") as archive:
        assert archive.getinfo("run_autograder").external_attr >> 16 & 0o111 == 0o111
        assert b"Student 01" not in archive.read("autograder.json")
        archive.extractall(folder / "source")
    setup = subprocess.run(["bash", folder / "source" / "setup.sh"], capture_output=True, text=True)
    assert setup.returncode == 0, setup.stdout + setup.stderr
    return folder / "source"


@pytest.fixture
def submit(source, tmp_path):
    (tmp_path / "source").symlink_to(source)
    shutil.copy(source / "run_autograder", tmp_path)

    def submit(files, email="a@example.edu", at=ON_TIME, metadata=None, **more):
        shutil.rmtree(tmp_path / "submission", ignore_errors=True)
        (tmp_path / "submission").mkdir()
        for name, content in files.items():
            path = tmp_path / "submission" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        facts = {"created_at": at, "users": [{"email": email, "id": 7, "name": "S"}], **more}
        (tmp_path / "submission_metadata.json").write_text(metadata or json.dumps(facts))
        subprocess.run(["bash", tmp_path / "run_autograder"], check=True, cwd=tmp_path.parent)
        results = json.loads((tmp_path / "results" / "results.json").read_text())
        assert results["score"] == pytest.approx(sum(test["score"] for test in results["tests"]))
        return results

    return submit


def test_a_test_for_each_part_and_no_key(submit):
    results = submit({"answers.toml": sheet(q="3 kW <script>x</script>")})
    assert [(t["name"], t["score"], t["max_score"], t["status"]) for t in results["tests"]] == [
        ("wall.q", 0, 1, "failed"),
        ("wall.T", 1, 1, "passed"),
    ]
    shown = results["output"] + "".join(test["output"] for test in results["tests"])
    assert "brick thickness: 20 cm" in shown
    assert not [text for text in ("2500", "2.5", "<script") if text in shown]
    assert {each["output_format"] for each in (results, *results["tests"])} == {"text"}


@pytest.mark.parametrize(
    "files", [{}, {"a.pdf": b"%PDF-\0\1", "b.toml": "= =", "c.zip": b"PK\3\4", "json.py": "1/0"}]
)
def test_nothing_or_junk(submit, files):
    results = submit(files)
    assert [test["score"] for test in results["tests"]] == [0, 0]
    assert "No answers were found" in results["output"]


def test_answers_are_gathered_from_folders_and_zips(submit):
    inner = zip_of({"hw/t.json": '{"answers": {"wall": {"T": "343.15 K"}}}'})
    files = {"a/b/q.toml": sheet(t=""), "more.zip": inner, "scan.png": b"\x89PNG", ".x": sheet(t=1)}
    assert submit(files)["score"] == 2


def test_a_list_of_guesses_earns_nothing(submit):
    results = submit({"a.csv": "student,wall.q,wall.T\ns001,2000,70\ns001,2500,70\n"})
    assert [test["score"] for test in results["tests"]] == [0, 1]
    assert "wall.q has 2 different answers" in results["output"]


def test_a_classmates_file_is_marked_against_the_senders_numbers(submit):
    results = submit({"a.toml": sheet("s001")}, email="B@example.edu")
    # 70 degC follows from 2500 W in any wall of this brick, so it is carried forward.
    assert [test["tags"] for test in results["tests"]] == [["incorrect"], ["carried-forward"]]
    assert '"s001" does not match your account' in results["output"]
    both = {"a.toml": sheet("s001"), "b.toml": sheet("s002", "2000", "80")}
    assert submit(both, email="b@example.edu")["score"] == 2


def test_lateness_is_by_gradescopes_clock_and_each_students_deadline(submit):
    late, early = "2026-02-04T14:01:00Z", 'submitted = "2026-01-01T00:00:00Z"\n'
    assert submit({"a.toml": early + sheet()}, at="2026-02-04T22:01:00Z")["score"] == 1.6
    assert submit({"a.toml": sheet("s002", "2000", "80")}, "b@example.edu", late)["score"] == 2


def test_the_best_attempt_still_counts_after_a_worse_one(submit):
    first = submit({"a.toml": sheet()})
    earlier = [{"submission_time": ON_TIME, "results": first}, {"score": 0, "results": None}]
    results = submit(
        {"a.toml": sheet(q="1")}, at="2026-02-05T00:00:00Z", previous_submissions=earlier
    )
    assert results["score"] == 2
    assert "earlier submission" in results["tests"][0]["output"]


def test_a_crash_still_leaves_results(submit):
    results = submit({"a.toml": sheet()}, metadata="{broken")
    assert results["score"] == 0
    assert "has not been marked" in results["output"]


def test_the_best_attempt_outlives_any_number_of_worse_ones(submit):
    earlier, scores = [], []
    for hour, q in enumerate(["2.5 kW", "1", "2", "3"], 10):
        at = f"2026-02-02T{hour}:00:00Z"
        results = submit({"a.toml": sheet(q=q)}, at=at, previous_submissions=earlier)
        # Gradescope passes on the results of only the latest.
        earlier = [{"submission_time": one["submission_time"]} for one in earlier]
        earlier.append({"submission_time": at, "results": results})
        scores.append(results["score"])
    assert scores == [2] * 4
    assert "did not pass on" not in results["output"]


def test_results_of_the_first_release_count_and_lost_ones_are_told_of(submit):
    kept = {"set": "week-3", "student": "s001", "answers": {"wall.q": "2500", "wall.T": "70"}}
    earlier = [{"score": 1}, {"submission_time": ON_TIME, "results": {"extra_data": kept}}]
    results = submit({"a.toml": sheet(q="1")}, previous_submissions=earlier)
    assert results["score"] == 2
    assert "answers of 1 of your earlier submissions" in results["output"]


def test_gradescopes_own_extension_counts_and_never_shortens(submit):
    def score(at, **facts):
        return submit({"a.toml": sheet()}, at=at, **facts)["score"]

    longer = {"due_date": "2026-02-06T14:00:00.000000-08:00"}
    user = {"email": "a@example.edu", "assignment": longer}
    assert score("2026-02-06T21:00:00Z", assignment=longer) == 2
    assert score("2026-02-06T23:00:00Z", users=[user]) == 1.8
    assert score(ON_TIME, assignment={"due_date": "2026-01-01T00:00:00Z"}) == 2


def test_the_dependencies_are_the_versions_that_were_here(source):
    script = "from importlib.metadata import version; print(version('pint'), version('flexparser'))"
    there = subprocess.check_output([source / "venv/bin/python", "-c", script], text=True)
    assert there.split() == [version("pint"), version("flexparser")]
    assert f"pint=={version('pint')}" in (source / "constraints.txt").read_text()
