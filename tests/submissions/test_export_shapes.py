"""Exports from sites in other languages, and what a row says of who and when."""

from datetime import datetime

import pytest

DUE = datetime(2026, 2, 17, 17)
ANSWERS = "wall.q,wall.T,pipe.q"
MOODLES = {
    "fr": (
        "Nom;Prénom;Adresse de courriel;État;Commencé le;Terminé;Temps utilisé;Note/3,00",
        "Question;Réponse;Bonne réponse;partie {} : ;Terminé;En cours;17 février 2026, 16:05",
    ),
    "es": (
        "Apellido(s);Nombre;Dirección de correo;Estado;Comenzado el;Finalizado;Tiempo requerido;"
        "Calificación/3,00",
        "Pregunta;Respuesta;Respuesta correcta;parte {}: ;Finalizado;En curso;"
        "17 de febrero de 2026  16:05",
    ),
    "pt": (
        "Sobrenome;Nome;Endereço de email;Estado;Iniciado em;Completo;Tempo utilizado;Avaliar/3,00",
        "Questão;Resposta;Resposta certa;parte {}: ;Finalizada;Em progresso;"
        "17 fevereiro 2026  16:05 PM",
    ),
    "pl": (
        "Nazwisko;Imię;Adres poczty;Stan;Rozpoczęto;Ukończono;Wykorzystany czas;Ocena/3,00",
        "Pytanie;Odpowiedź;Poprawna odpowiedź;część {}: ;Ukończone;W toku;17 lutego 2026  16:05",
    ),
}


@pytest.mark.parametrize("language", MOODLES)
@pytest.mark.parametrize("with_text", [True, False])
@pytest.mark.parametrize("with_key", [True, False])
def test_moodle(read, language, with_text, with_key):
    head, words = MOODLES[language]
    question, response, right, part, finished, unfinished, time = words.split(";")

    def columns(*cells):
        wanted = zip(cells, [with_text, True, with_key] * 2, strict=True)
        return ";".join(f'"{cell}"' for cell, keep in wanted if keep)

    def attempt(first):
        cloze = f"{part.format(1)}{first}; {part.format(2)}2"
        return columns("Give wall.q and wall.T", cloze, "8", "Find pipe.q", "3", "9")

    names = [f"{word} {number}" for number in (1, 2) for word in (question, response, right)]
    got = read(
        f"{head};{columns(*names)}\n"
        f"01;Student;a@example.edu;{finished};{time};{time};5 min;3,00;{attempt(1)}\n"
        f"01;Student;a@example.edu;{unfinished};{time};-;-;-;{attempt(7)}\n"
        f"02;Student;b@example.edu;-;-;-;-;-;{columns(*'------')}\n"
        f"Moyenne;;;;;;;3,00;{columns(*[''] * 6)}\n",
        due=DUE,
        penalises_late=True,
    )
    assert got.rows == [("a@example.edu", "1", "2", "3")]
    assert (got.times, got.attempts[0].name) == (["2026-02-17T16:05:00"], "Student 01")
    assert set(got.codes) - {"assumed-order"} == {"unfinished-attempt", "skipped-row"}


@pytest.mark.parametrize(
    ("head", "beside", "anonymous"),
    [
        (
            "Heure de début,Heure de fin,Adresse de messagerie,Nom,Total des points,Commentaires",
            "Points - {0},Commentaires - {0}",
            "anonyme",
        ),
        (
            "Begintijd,Tijd van voltooien,E-mailadres,Naam,Totaal aantal punten,Quizfeedback",
            "Punten: {0},Reactie: {0}",
            "anoniem",
        ),
    ],
)
def test_microsoft_forms(read, head, beside, anonymous):
    columns = ",".join(f"{text},{beside.format(text)}" for text in ANSWERS.split(","))
    times = "17.02.2026 16:00,17.02.2026 16:05"
    got = read(
        f"ID,{head},{columns}\n1,{times},a@example.edu,Student 01,3,,7,1,,8,1,,9,1,\n"
        f"2,{times},{anonymous},,3,,7,1,,8,1,,9,1,\n"
    )
    assert (got.rows, got.codes) == ([("a@example.edu", "7", "8", "9")], ["no-student"])
    assert (got.times, got.attempts[0].name) == (["2026-02-17T16:05:00"], "Student 01")
    assert got.attempts[0].other_ids == ()


def test_google_forms(read):
    columns = ",".join(f"{text},{text} [Wynik],{text} [Opinia]" for text in ANSWERS.split(","))
    got = read(
        f"Sygnatura czasowa,Nazwa użytkownika,Wynik łączny,{columns}\n"
        "2026/02/17 4:05:00 PM CET,a@example.edu,1.00 / 3,7,1.00 / 1,,8,0.00 / 1,,9,0.00 / 1,\n"
    )
    assert (got.rows, got.codes) == ([("a@example.edu", "7", "8", "9")], [])
    assert got.times == ["2026-02-17T16:05:00+01:00"]


def test_new_quizzes(read):
    item = "ItemID,ItemType,{},EarnedPoints,Status".format
    cell = '8,essay,"{}",0,Graded'.format
    answers = ("<p>2 x 10<sup>-3</sup>&nbsp;W</p>", "<p><img src=x></p>", "<p></p>")
    got = read(
        f"Name,ID,SISID,SectionIDs,{','.join(map(item, ANSWERS.split(',')))}\n"
        f"A,11,,7,{','.join(map(cell, answers))}\nB,12,s002,7,{','.join(map(cell, '123'))}\n"
    )
    assert got.rows == [("11", "2 x 10^-3 W", "[picture]", ""), ("s002", "1", "2", "3")]
    assert (got.codes, [one.other_ids for one in got.attempts]) == ([], [(), ("12",)])


def test_brightspace_never_takes_the_key_or_an_unchecked_option_for_the_answer(read):
    who = "s001,u1,1,2/17/2026 15:00,2/17/2026 15:28"
    got = read(
        "Org Defined ID,Username,Attempt #,Attempt Start,Attempt End,Section #,Q #,Q Type,Q Title,"
        f"Q Text,Answer,Answer Match,Score\n{who},,1,SA,,Find wall.q,2400,17,0\n"
        f"{who},,2,MC,wall.T,How hot?,20,UnChecked,0\n{who},,2,MC,wall.T,How hot?,30,Checked,0\n"
        f"{who},,3,SA,,Find pipe.q,99,,0\n"
    )
    assert (got.rows, got.codes) == ([("s001", "17", "30", "")], [])
    assert (got.times, got.attempts[0].other_ids) == (["2026-02-17T15:28:00"], ("u1",))


def test_every_identifying_cell_is_kept(read):
    got = read(
        f"ID,Email,Student ID,Your email,{ANSWERS}\n1,a@example.edu,s2,b@example.edu,1,2,3\n"
    )
    assert got.attempts[0].other_ids == ("a@example.edu", "b@example.edu")


def test_the_uploader_of_a_file_is_another_id(read, zipped):
    members = {"Student 01_8_assignsubmission_file/a.toml": 'student = "s2"\n[answers.wall]\nq = 1'}
    assert read(zipped(members), "a.zip").attempts[0].other_ids == ("Participant 8",)


@pytest.mark.parametrize(
    "text",
    [
        f"student,{ANSWERS},grader-record\ns1,,,,{{}}\n",
        "student,problem,part,answer,grader-record\ns1,,,,\ns1,wall,q,,{}\n",
    ],
)
def test_a_record_passes_untouched_even_with_no_answers(read, text):
    record = ' {"a": "' + 'é, \\"' * 25_000 + '"}'
    got = read(text.format('"' + record.replace('"', '""') + '"'))
    assert (got.rows, got.codes, got.attempts[0].record) == ([("s1", "", "", "")], [], record)


@pytest.mark.parametrize(
    ("columns", "cells"),
    [
        ("Handed in", "2026-02-18 10:00"),
        ("Started", "18 Feb 2026 10:00"),
        ("Tag", "18.02.2026"),
        ("submitted,Abgabe", ",2026-02-18 10:00"),
        ("Date,Uhrzeit", "2026-02-18,19:00"),
    ],
)
def test_times_that_are_not_used_are_an_error_under_a_late_penalty(read, save, columns, cells):
    text, column = f"student,{columns},{ANSWERS}\ns1,{cells},1,2,3\n", columns.split(",")[-1]
    got = read(text, due=DUE, penalises_late=True)
    assert (got.errors, len(got.rows)) == ([("unused-times", 1)], 1)
    assert column in got.said
    assert read(text, due=DUE).errors == []
    ignored = save("map.toml", f'"{column}" = "ignore"')
    assert read(text, due=DUE, penalises_late=True, columns=ignored).errors == []


def test_a_time_under_an_unknown_key_of_a_students_file(read):
    text = 'student = "s1"\nwhen = 2026-02-18T10:00:00\n[answers.wall]\nq = 1\n'
    assert read(text, "a.toml", due=DUE, penalises_late=True).errors == [("unused-times", 2)]


@pytest.mark.parametrize(("domain", "errors"), [("example.edu", 1), ("example.org", 0)])
def test_one_id_from_two_addresses_is_named_even_with_no_roster(read, domain, errors):
    got = read(f"Email,Student ID,{ANSWERS}\nb@example.edu,s2,1,2,3\na@{domain},s2,4,5,6\n")
    assert (got.codes, len(got.errors), len(got.rows)) == (["shared-id"], errors, 2)
