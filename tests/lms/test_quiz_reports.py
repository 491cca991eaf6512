"""An exported quiz is answered from its own text, and the LMS's report of that is graded.

The reports are laid out as Moodle 4.5's Responses report and Canvas's Student Analysis are.
"""

import csv
import html
import json
import re
import zipfile
from xml.etree import ElementTree

import pytest

THICKNESS = '{ from = "10 cm", to = "40 cm", step = "1 cm" }'
MOODLE = ["Last name", "First name", "Email address", "Status", "Started", "Completed", "Duration"]
WHEN = "21 December 2026  5:45 PM"
OTHER_KINDS = """
[[problems.parts]]
id = "hot"
prompt = "Is the loss over 2 kW?"
yes_if = "heat_rate > limit"

[[problems.parts]]
id = "pick"
prompt = "Which is thicker?"
choices = [{ text = "The wall, $L$", when = true }, { text = "A {brace}" }]

[[problems.parts]]
id = "r"
find = "brick.resistance"
symbols = { L = "brick.thickness", k = "brick.k", A = "area" }

[[problems.parts]]
id = "why"
prompt = "Why?"
written = true
"""
LIMIT = 'constants = { limit = "2.01 kW" }'


def as_text(markup):
    """As Moodle flattens a question for a report."""
    markup = re.sub(r"<strong>(.*?)</strong>", lambda found: found[1].upper(), markup)
    markup = re.sub(r"</?em>", "_", re.sub(r"\{\d+:[A-Z]+:.*?\}", "_____", markup))
    return html.unescape(re.sub(r"<[^>]*>", "  ", markup.replace("<li>", "\t* "))).strip()


def by_hand(text):
    """q = k A ΔT / L, and T at 10 cm, for the thickness that the question states."""
    thickness = float(re.search(r"brick thickness: ([\d.]+)", text)[1]) / 100
    return 0.5 * 10 * 100 / thickness, 120 - 100 * 0.1 / thickness


@pytest.fixture
def graded(tmp_path, run):
    def graded(path, rows):
        with (tmp_path / "report.csv").open("w", encoding="utf-8-sig", newline="") as stream:
            csv.writer(stream).writerows(rows)
        result = run("grade", path, tmp_path / "report.csv", "--json")
        return json.loads(result.stdout), result.exit_code

    return graded


@pytest.fixture
def moodle(tmp_path, export):
    def moodle(path, kind="cloze"):
        result = export(path, "--to", "moodle", "--out", tmp_path / "quiz.xml", "--variants", 4)
        assert result.exit_code == 0, result.output
        questions = ElementTree.parse(tmp_path / "quiz.xml").iterfind(f"question[@type='{kind}']")
        return [question.findtext("questiontext/text") for question in questions]

    return moodle


def moodle_report(students, question_text=True):
    """`students` has, for each, a list of (question, response)."""
    kept = slice(None) if question_text else slice(1, None)
    numbers = range(1, len(students[0]) + 1)
    header = [cell for n in numbers for cell in (f"Question {n}", f"Response {n}")[kept]]
    rows = [[*MOODLE, "Grade/2.00", *header]]
    for number, answered in enumerate(students, 1):
        who = [f"{number:02}", "Student", f"s{number:03}@example.edu"]
        cells = [cell for text, typed in answered for cell in (as_text(text), typed)[kept]]
        rows.append([*who, "Finished", WHEN, WHEN, "1 sec", "2.00", *cells])
    return rows


def cloze(*answers):
    return "; ".join(f"part {n}: {answer}" for n, answer in enumerate(answers, 1))


def statuses(document):
    return [[mark["status"] for mark in one["parts"]] for one in document["students"]]


def test_each_student_is_marked_on_the_variant_that_moodle_showed(wall, moodle, graded):
    path = wall(thickness=THICKNESS)
    questions = moodle(path)
    students = [[(text, cloze(*by_hand(as_text(text))))] for text in questions]
    # A rate that is a fifth too high, and the temperature that follows: T = 120 - q x / (k A).
    q = 1.2 * by_hand(as_text(questions[0]))[0]
    students.append([(questions[0], cloze(q, 120 - q * 0.1 / 5))])
    document, status = graded(path, moodle_report(students))
    assert statuses(document) == [["correct"] * 2] * 4 + [["incorrect", "carried-forward"]]
    assert (status, document["findings"]) == (0, [])


def test_without_the_question_text_the_variant_is_not_guessed(wall, moodle, graded):
    path = wall(thickness=THICKNESS)
    students = [[(text, cloze(*by_hand(as_text(text))))] for text in moodle(path)]
    document, status = graded(path, moodle_report(students, question_text=False))
    assert (status, statuses(document)) == (1, [["needs-review"] * 2] * 4)
    assert "question text" in document["findings"][-1]["message"]


def test_fixed_numbers_need_no_question_text(wall, moodle, graded):
    (text,) = moodle(wall())
    document, status = graded(wall(), moodle_report([[(text, cloze(2500, 70))]], False))
    assert (status, document["students"][0]["score"]) == (0, 2)


def test_a_set_edited_since_the_export_is_refused(wall, moodle, graded):
    students = [[(t, cloze(*by_hand(as_text(t))))] for t in moodle(wall(thickness=THICKNESS))]
    edited = wall(thickness=THICKNESS, inside='"110 degC"')
    document, status = graded(edited, moodle_report(students))
    assert (status, statuses(document)) == (1, [["needs-review"] * 2] * 4)
    assert [finding["code"] for finding in document["findings"]] == ["unknown-variant"]


def test_every_kind_of_part_comes_back_from_moodle(wall, moodle, graded):
    path = wall(thickness=THICKNESS, problem=LIMIT, T=OTHER_KINDS)
    essays, students = moodle(path, "essay"), []
    for text in moodle(path):
        q, t = by_hand(as_text(text))
        hot = "=Yes~No" if q > 2010 else "Yes~=No"
        assert re.findall(r"\{1:MULTICHOICE:(.*?)\}", text) == [hot, "=A~B"]
        numbers = cloze(q, t, "Yes" if q > 2010 else "No", "A")
        students.append([(text, numbers), (essays[1], "L/(kA)"), (essays[6], "It is thin; so.")])
    document, _ = graded(path, moodle_report(students))
    assert statuses(document) == [["correct"] * 5 + ["needs-review"]] * 4


def canvas_items(path, tmp_path, export):
    result = export(path, "--to", "canvas", "--out", tmp_path / "quiz.zip", "--variants", 3)
    assert result.exit_code == 0, result.output
    with zipfile.ZipFile(tmp_path / "quiz.zip") as archive:
        name = next(name for name in archive.namelist() if re.fullmatch(r"(\w+)/\1.xml", name))
        return ElementTree.fromstring(archive.read(name)).findall(".//{*}item")


def test_canvas_draws_each_part_apart_and_each_is_marked_on_its_own(wall, tmp_path, export, graded):
    path = wall(thickness=THICKNESS)
    items = canvas_items(path, tmp_path, export)
    texts = [as_text(item.findtext(".//{*}mattext")) for item in items]
    header = ["name", "id", "sis_id", "section", "section_id", "submitted", "attempt"]
    header += [cell for n, text in enumerate(texts) for cell in (f"{501 + n}: {text}", "1.0")]
    rows = [[*header, "n correct", "n incorrect", "score"]]
    for number, (of_q, of_t) in enumerate([(0, 3), (1, 5), (2, 3)], 1):
        cells = [""] * 12
        cells[2 * of_q : 2 * of_q + 2] = by_hand(texts[of_q])[0], "1.0"
        cells[2 * of_t : 2 * of_t + 2] = by_hand(texts[of_t])[1], "1.0"
        who = [f"Student {number}", 100 + number, f"s{number:03}", "A", 7]
        rows.append([*who, "2026-02-03 14:05:00 UTC", 1, *cells, 2, 0, "2.0"])
    document, status = graded(path, rows)
    assert (status, statuses(document)) == (0, [["correct"] * 2] * 3)
    assert "The quiz asked this part with" in document["students"][1]["parts"][1]["feedback"]


def test_canvas_gets_its_own_types_of_question(wall, tmp_path, export):
    items = canvas_items(wall(problem=LIMIT, T=OTHER_KINDS), tmp_path, export)
    kinds = [item.findtext(".//{*}fieldentry").removesuffix("_question") for item in items]
    assert kinds == ["numerical"] * 2 + ["multiple_choice"] * 2 + ["essay"] * 2
    right = items[2].findtext(".//{*}varequal")  # 2500 W is over the limit.
    assert items[2].findtext(f".//{{*}}response_label[@ident='{right}']//{{*}}mattext") == "Yes"
