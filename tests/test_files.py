import csv
import io
import os
import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from grader.files import (
    decode,
    file_stem,
    is_same_file,
    plain_cell,
    printable,
    read_text,
    safe_cell,
    write_whole,
)
from grader.findings import InputError

TEXT = "student,wall.T\ns001,20 °C\nÉlève,5 W/m²K\n"


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding",
    "utf-8 utf-8-sig utf-16 utf-16-le utf-16-be utf-32 utf-32-le utf-32-be cp1252 cp850".split(),  # noqa: SIM905
)
def test_every_encoding_and_line_ending_gives_the_same_text(encoding, ending):
    assert decode(TEXT.replace("\n", ending).encode(encoding), "f") == TEXT


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("s001,Élève,20 °C\n", "mac-roman"),
        ("s001,Студент первый,20 °C\ns002,Студент второй,21 °C\n", "cp1251"),
        ("s001,学生の名前です,20\ns002,表の二番目の学生,21\n", "cp932"),
        ("s001,“°±×·”,20 °C\ns002,5 W/m²K,21 °C\n", "cp1252"),
    ],
)
def test_other_code_pages(text, encoding):
    assert decode(text.encode(encoding), "f") == text


def test_a_windows_row_in_a_utf8_file_spoils_nothing():
    assert decode(TEXT.encode() + "s3,9 °C\n".encode("cp1252"), "f") == TEXT + "s3,9 °C\n"


def test_nul_padding_goes_but_never_joins_digits():
    assert decode(b"student,answer one,answer two\ns001\0,1\x002,3\n\x1a", "f").endswith(
        "s001,1\ufffd2,3\n"
    )


def test_a_markdown_fence_is_removed_and_lines_keep_their_numbers():
    assert decode(b"```toml\na = 1\n```\n", "f") == "\na = 1\n"


@pytest.mark.parametrize("data", [b"%PDF-1.7", b"PK\x03\x04", bytes(range(256)), b"\0" * 99])
def test_binary_is_refused(data):
    with pytest.raises(InputError, match="not a plain text file"):
        decode(data, "f")


def test_missing_folder_and_oversized_are_named(tmp_path):
    (tmp_path / "big").write_text("x" * 11)
    for name, code in (("no", "missing-file"), ("", "unreadable-file"), ("big", "too-large")):
        with pytest.raises(InputError) as caught:
            read_text(tmp_path / name, limit=10)
        assert [(f.code, f.file) for f in caught.value.findings] == [(code, str(tmp_path / name))]


def test_write_whole_gives_ordinary_permissions(tmp_path):
    write_whole(tmp_path / "out" / "a", "°\n")
    (tmp_path / "b").write_text("")
    assert (tmp_path / "out" / "a").read_bytes() == "°\n".encode()
    assert (tmp_path / "out" / "a").stat().st_mode == (tmp_path / "b").stat().st_mode


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    def fail(*_):
        raise OSError("disk full")

    write_whole(tmp_path / "a", "old")
    monkeypatch.setattr(Path, "replace", fail)
    with pytest.raises(OSError, match="disk full"):
        write_whole(tmp_path / "a", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@given(st.text("'=+-@ \t\n1a,\"＝") | st.text(st.characters(exclude_characters="\0")))
def test_safe_cells_are_no_formula_and_read_back(text):
    stream = io.StringIO(newline="")
    csv.writer(stream).writerow([safe_cell(text), ""])
    cell = next(csv.reader(io.StringIO(stream.getvalue(), newline="")))[0]
    assert not cell.lstrip().startswith(tuple("=+-@"))
    assert plain_cell(cell) == text


def test_printable():
    assert printable("a\x1b[2J\u202eb\ud800\n20 °C") == "a\ufffd[2J\ufffdb\ufffd 20 °C"


def test_stems_are_safe_and_distinct():
    ids = ["s001", "S001", "s001 ", "s001.", "../s001", "a/b", "a\\b", "con", "CON", "nul.txt"]
    ids += ["", "..", "x" * 999, "x" * 998, "é", "e\u0301", "\ud800", file_stem("S001")]
    stems = [file_stem(one) for one in ids]
    assert stems[0] == "s001"
    assert len(set(stems)) == len(ids)
    assert "con" not in stems
    assert all(re.fullmatch(r"[a-z0-9][a-z0-9_~-]{0,63}", stem) for stem in stems)


@pytest.mark.parametrize("numbered", [True, False])
def test_files_are_told_apart_even_where_every_inode_is_zero(tmp_path, monkeypatch, numbered):
    one, other = tmp_path / "a", tmp_path / "b"
    one.touch()
    other.touch()
    if not numbered:
        monkeypatch.setattr(Path, "stat", lambda *_, **__: os.stat_result([0] * 10))
    assert is_same_file(one, tmp_path / ".." / tmp_path.name / "a")
    assert not is_same_file(one, other)
    assert not is_same_file(one, tmp_path / "missing")
