"""Ids and hand-in times in sheets that do not head them as we do. The students are generated."""

from datetime import datetime

import pytest

PARTS, ANSWERS = "wall.q,wall.T,pipe.q", "1,2,3"
PENALTY = {"due": datetime(2026, 2, 17, 17), "penalises_late": True, "timezone": "UTC"}


@pytest.mark.parametrize(
    ("header", "cells", "time"),
    [
        ("student,Submitted (EST)", "s1,2026-02-17 16:05", "16:05:00-05:00"),
        ("student,submitted_utc", "s1,2026-02-17 16:05", "16:05:00+00:00"),
        ("student,Submitted (EST)", "s1,2026-02-17 16:05 CET", "16:05:00+01:00"),
        ("student,submitted,Time zone", "s1,2026-02-17 16:05,Asia/Tokyo", "16:05:00+09:00"),
        ("student,submitted", "s1,2026-02-17 4:05pm Eastern", "16:05:00-05:00"),
        ("student,submitted", "s1,2026年2月17日 16時05分", "16:05:00+00:00"),
        ("student,Submission date,Submission time", "s1,2026-02-17,16:05", "16:05:00+00:00"),
        ("Horodateur,Votre numéro d’étudiant", "17/02/2026 16:05:00,s1", "16:05:00+00:00"),
        ("Marca temporal,Número de estudiante", "17/02/2026 16:05:00,s1", "16:05:00+00:00"),
        ("Informazioni cronologiche,Matricula", "17/02/2026 16.05.00,s1", "16:05:00+00:00"),
        (
            "Идентификатор,Время начала,Время выполнения,Почта,Имя,Student ID",
            "1,17.02.2026 16:00,17.02.2026 16:05,анонимно,,s1",
            "16:05:00+00:00",
        ),
    ],
)
def test_the_student_and_the_time_are_found(read, header, cells, time):
    got = read(f"{header},{PARTS}\n{cells},{ANSWERS}\n", **PENALTY)
    assert (got.rows, got.times) == ([("s1", "1", "2", "3")], [f"2026-02-17T{time}"])
    assert not got.findings


@pytest.mark.parametrize("grade", ["", "Ocena/2,"])
def test_a_moodle_report_with_no_grade_or_a_whole_one(read, grade):
    header = f"Nazwisko,Imię,Indeks,Stan,Rozpoczęto,Ukończono,Czas,{grade}Pytanie 1,Odpowiedź 1"
    times = "17 lutego 2026 16:00,17 lutego 2026 16:05,5 min"
    got = read(f"{header}\nA,B,s1,Ukończone,{times},{grade and '1,'}Heat rate (wall.q),7\n")
    assert (got.rows, got.times) == ([("s1", "7", None, None)], ["2026-02-17T16:05:00"])


def test_a_canvas_report_in_french(read):
    got = read(
        'nom,id,sis_id,section,soumis,tentative,501: wall.q,"1,0"\n'
        "A,101,s1,A,2026-02-17 14:05:00 UTC,1,7,1\n"
    )
    assert (got.rows, got.times) == ([("s1", "7", None, None)], ["2026-02-17T14:05:00+00:00"])


def test_anonymous_responses_are_not_one_student(read):
    times = "17.02.2026 16:00,17.02.2026 16:05"
    rows = "".join(f"{count},{times},anonimowe,,{ANSWERS}\n" for count in (1, 2))
    got = read(f"Id,Początek,Koniec,Adres e-mail,Nazwa,{PARTS}\n{rows}")
    assert not got.rows
    assert got.errors


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Date,Turned in", "2026-02-10 09:00,2026-02-18 10:00"),
        ("status,date,Uploaded", "ok,2026-02-10,2026-02-18 10:00"),
        ("Abgabe", "46071.5"),
        ("created", "1771400000"),
        ("Handed in", "Feb 18 10:00"),
        ("Days late", "2"),
    ],
)
def test_times_that_are_not_used_are_an_error(read, header, cells):
    got = read(f"student,{header},{PARTS}\ns1,{cells},{ANSWERS}\n", **PENALTY)
    assert got.errors == [("unused-times", 1)]
    assert header.split(",")[-1] in got.said


def test_an_extension_in_an_answer_sheet_is_named(read):
    sheet = f"student,submitted,extension,{PARTS}\ns1,2026-02-18 18:00,2 days,{ANSWERS}\n"
    assert read(sheet, **PENALTY).codes == ["unused-column"]


def test_a_row_with_the_ids_of_two_rows_is_an_error(read):
    got = read(f"student,Student ID,{PARTS}\ns1,s2,{ANSWERS}\ns2,s2,{ANSWERS}\n")
    assert got.errors == [("shared-id", 2)]


def test_an_address_with_two_ids_is_named(read):
    rows = f"s1,a@example.edu,{ANSWERS}\ns2,a@example.edu,{ANSWERS}\n"
    got = read(f"Student ID,Email,{PARTS}\n{rows}")
    assert (got.codes, got.errors) == (["shared-id"], [])
