import json

import pytest

from grader.submissions import limits

HEAD = "student,wall.q,wall.T,pipe.q\n"


def wide(students):
    return HEAD + "".join(f"{student},1,,\n" for student in students)


def long(students):
    return "student,part,answer\n" + "".join(f"{student},wall.q,1\n" for student in students)


def listed(students):
    return json.dumps([{"student": one, "answers": {"wall.q": 1}} for one in students])


@pytest.mark.parametrize("layout", [wide, long, listed])
@pytest.mark.parametrize(
    ("limit", "value", "fitting"),
    [("ATTEMPTS", 4, "aabb"), ("ANSWERS", 6, "aaabbb"), ("ANSWERS", 9, "abc")],
)
def test_the_file_that_takes_a_run_past_a_limit_is_refused(
    read, save, monkeypatch, layout, limit, value, fitting
):
    monkeypatch.setattr(limits, limit, value)
    got = read([save("a.txt", layout(fitting)), save("b.txt", layout("z"))])
    assert sorted(row[0] for row in got.rows) == list(fitting)
    assert (got.codes, got.findings[0].file[-5:]) == (["too-large"], "b.txt")


@pytest.mark.parametrize(
    ("limit", "content"),
    [("TEXT_BYTES", wide("ab")), ("CELLS", wide("abcd")), ("JSON_BYTES", listed("a"))],
)
def test_sizes(read, monkeypatch, limit, content):
    monkeypatch.setattr(limits, limit, 12)
    assert read(content).codes == ["too-large"]


def test_a_run_is_bounded_however_its_files_are_divided(read, save, zipped, monkeypatch):
    monkeypatch.setattr(limits, "RUN_ROWS", 3)
    monkeypatch.setattr(limits, "DOCUMENTS_BYTES", len(listed("a")))
    monkeypatch.setattr(limits, "ZIP_ANSWER_FILES", 1)
    files = {"1": wide("a"), "2": wide("b"), "3": listed("c"), "4": listed("d")}
    files["5"] = zipped({"e.csv": "", "f.csv": ""})
    got = read([save(name, content) for name, content in files.items()])
    assert ([row[0] for row in got.rows], got.codes) == (["a", "c"], ["too-large"] * 3)


def test_scans_in_a_zip_are_not_unpacked_and_do_not_count(read, zipped, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    got = read(zipped({"scan.pdf": " " * 2000, "a.csv": wide("a")}), "a.zip")
    assert (len(got.rows), got.codes) == (1, ["skipped-file"])


@pytest.mark.parametrize(("randomised", "codes"), [(False, []), (True, ["too-large"])])
def test_a_randomised_set_takes_fewer_answers(read, monkeypatch, randomised, codes):
    monkeypatch.setattr(limits, "RANDOMISED_ANSWERS", 6)
    assert read(wide("abc"), randomised=randomised).codes == codes
