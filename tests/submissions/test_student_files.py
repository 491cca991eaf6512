import json
import subprocess
import sys

import jsonschema
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grader.submissions import Question, limits, read_student_file, submission_schema

TOML = 'student = "007"\n[answers.wall]\nq = 1.50\nT = "20 °C"\n'
JSON = '{"student": "007", "answers": {"wall": {"q": 1.50, "T": "20 °C"}, "pipe": {"q": null}}}'
ROW = ("007", "1.50", "20 °C", "")


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.toml", TOML),
        ("a.txt", TOML.encode("utf-16")),
        ("a.toml", TOML.replace('"007"', "“007”")),
        ("a.json", JSON),
        ("a.txt", f"[{JSON}]"),
        ("a.toml", 'Student = "007"\n[answers]\n"wall.q" = "1.50"\nwall.T = {value=20, unit="°C"}'),
    ],
)
def test_forms_of_one_file(read, name, content):
    got = read(content, name)
    assert (got.rows, got.codes) == ([ROW], [])


@pytest.mark.parametrize(
    ("name", "content", "error"),
    [
        ("a.toml", 'student = "s1"\n[answers.wall]\nq = 5 W\n', ("bad-syntax", 3)),
        ("a.json", '{"student": "s1",\n"student": "s2"}', ("bad-syntax", 1)),
        ("a.json", "[" * 100_000, ("too-deep", None)),
        ("a.toml", "[answers.wall]\nq = 1\n", ("no-student", None)),
        ("a.toml", TOML + "[answers.pipes]\nq = 1\n", ("unknown-part", 6)),
        ("a.toml", TOML + "[answers.pipe]\nq = [1, 5]\n", ("bad-answer", 6)),
        ("a.toml", 'student = "s1"\n[wall]\nq = 1\n', ("unknown-key", 2)),
        ("a.json", "", ("empty-file", None)),
        ("a.zip", b"PK\x03\x04 cut short", ("damaged-file", None)),
    ],
    ids=range(9),
)
def test_faults_are_named(read, name, content, error):
    assert read(content, name).errors == [error]


def test_a_folder_is_read_in_order_past_its_bad_files(read, save, tmp_path):
    for name in ("s10", "s2"):
        save(f"in/{name}.toml", TOML.replace("007", name))
    save("in/broken.json", "{")
    save("in/notes.pdf", "%PDF-")
    save("in/roster.csv", "student,name\ns9,Student 09\n")
    save("in/set.toml", 'format = 1\nid = "week-3"\n')
    for litter in (".DS_Store", "~$book.xlsx", "Thumbs.db"):
        save(f"in/{litter}", "\0")
    got = read([tmp_path / "in", tmp_path / "in/s2.toml", tmp_path / "gone.csv"])
    assert [row[0] for row in got.rows] == ["s2", "s10"]
    assert got.codes == ["bad-syntax", *["skipped-file"] * 4, "missing-file"]
    assert tmp_path / "in/s10.toml" in got.files


def test_zip_limits(read, zipped, monkeypatch):
    nested = zipped({"a.toml": TOML})
    assert read(zipped({"inner.zip": nested}), "a.zip").rows == [ROW]
    for _ in range(limits.ZIP_DEPTH):
        nested = zipped({"inner.zip": nested})
    assert read(nested, "a.zip").codes == ["too-deep"]
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 10_000)
    assert read(zipped({"a.txt": " " * 10_001}), "a.zip").codes == ["too-large"]
    monkeypatch.setattr(limits, "ZIP_MEMBERS", 2)
    assert read(zipped(dict.fromkeys("abc", "")), "a.zip").codes == ["too-large"]


@pytest.mark.parametrize(
    "content", [b"[answers.wall]\nq = 1", b"wall.q\n1\n", b"problem,part,answer\nwall,q,1\n"]
)
def test_an_upload_without_an_id_takes_the_one_given(questions, content):
    (attempt,) = read_student_file(content, "upload", questions, "s9").attempts
    assert (attempt.student, attempt.answers[0]) == ("s9", "1")


PIECES = [
    *("student", "wall.q", "Response 1", "answer", "part", "submitted", "attempt"),
    *("1/2/2026", "501: x", "1.0"),
    *",,,;\t\n\n\n\"'{}[]=:-\0²",
    "[answers.wall]",
    "part 1: ",
]


@settings(deadline=None, max_examples=300)
@given(
    st.lists(st.sampled_from(PIECES)).map(lambda pieces: "".join(pieces).encode()) | st.binary(),
    st.sampled_from([b"", b"student,wall.q\n", b"student=1\n", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"]),
    st.sampled_from(["a.csv", "a.txt", "a.toml", "a.json"]),
)
def test_any_bytes_give_attempts_or_a_finding(data, start, name):
    got = read_student_file(start + data, name, [Question("wall", "q", "Heat rate")])
    assert got.attempts or got.findings
    assert all(one.student and len(one.answers) == 1 for one in got.attempts)


def test_schema():
    validator = jsonschema.Draft202012Validator(submission_schema())
    validator.check_schema(submission_schema())
    assert validator.is_valid(json.loads(JSON))
    assert not validator.is_valid({"student": "s1", "answers": {"wall": {"q": [1]}}})


def test_importing_loads_no_file_format():
    script = (
        "import sys; before = set(sys.modules); import grader.submissions; "
        "print(*set(sys.modules) - before)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"python_calamine", "tomli", "zipfile", "charset_normalizer"} & set(loaded)


def test_a_name_in_a_zip_is_utf8_even_without_the_flag(read, zipped):
    data = zipped({"Zo?? 01_8_assignsubmission_file/a.toml": TOML}).replace(b"??", "ë".encode())
    assert read(data, "a.zip").attempts[0].name == "Zoë 01"


@pytest.mark.parametrize(
    ("text", "encoding", "codes"),
    [
        ("张三", "gbk", ["guessed-encoding"]),
        ("Zoë", "cp1252", ["guessed-encoding"]),
        ("20 °C", "cp1252", []),
        ("张三", "utf-16", []),
    ],
)
def test_a_guessed_encoding_gets_a_warning(read, text, encoding, codes):
    sheet = f"student,wall.q,wall.T,pipe.q\ns1,1,2,{text}\n"
    assert read(sheet.encode(encoding)).codes == codes
    assert read(TOML.replace("20 °C", text).encode(encoding), "a.toml").codes == codes
