"""The LMS's report of a quiz that we exported, laid out as Moodle 4.5 and Canvas lay theirs out."""

import pytest

from grader.submissions import Question
from grader.submissions.quiz_labels import UNKNOWN_VARIANT, QuizLabel

HEAD = "Last name,First name,Email address,Status,Started,Completed,Duration,Grade/3.00"
DONE = "Finished,21 December 2026  5:35 PM,21 December 2026  5:36 PM,31 secs,3.00"
PARTS = [("wall", "q"), ("wall", "T"), ("pipe", "q")]


def asks(problem, parts, variant):
    # The prompt is another part's, to show that only the label counts.
    label = QuizLabel(problem, parts, variant)
    return f'"{label}   Surface temperature   _Answer in W, as a number alone._   _____ W"'


def moodle(columns, *rows):
    lines = [f"0{n},Student,s{n}@example.edu,{DONE},{row}" for n, row in enumerate(rows, 1)]
    return "\n".join([f"{HEAD},{columns}", *lines])


def test_moodle_questions_are_shuffled_and_drawn_for_each_student(read):
    wall, pipe = "part 1: 1; part 2: 2", "part 1: 3"
    got = read(
        moodle(
            "Question 1,Response 1,Question 2,Response 2",
            f"{asks('wall', ['T', 'q'], '1-aa')},{wall},{asks('pipe', ['q'], '2-bb')},{pipe}",
            f"{asks('pipe', ['q'], '3-cc').upper()},-,{asks('wall', ['q', 'T'], '4-dd')},{wall}",
        )
    )
    assert ([row[1:] for row in got.rows], got.codes) == ([("2", "1", "3"), ("1", "2", "")], [])
    assert [[one.variants[part] for part in PARTS] for one in got.attempts] == [
        ["1-aa", "1-aa", "2-bb"],
        ["4-dd", "4-dd", "3-cc"],
    ]


def test_a_part_that_has_left_the_set_costs_only_itself(read):
    row = f"{asks('wall', ['q', 'gone', 'T'], '1-aa')},part 1: 1; part 2: 9; part 3: 2"
    got = read(moodle("Question 1,Response 1", row))
    assert (got.rows[0][1:], got.errors) == (("1", "2", None), [("unknown-part", 2)])
    assert '"gone"' in got.said


def test_a_cloze_response_without_its_text_has_no_known_variant(read, save):
    text = moodle("Response 1,Response 2", "part 1: 1; part 2: 2,part 1: 3")
    columns = save("map.toml", '"Response 1" = ["wall.q", "wall.T"]\n"Response 2" = "pipe.q"')
    for got in (read(text), read(text, columns=columns)):
        assert got.attempts[0].variants == dict.fromkeys(PARTS, UNKNOWN_VARIANT)


def test_a_quiz_written_by_hand_has_no_variants(read):
    row = "Give wall.q and wall.T,part 1: 1; part 2: 2,Heat rate per length,3"
    got = read(moodle("Question 1,Response 1,Question 2,Response 2", row))
    assert (got.rows[0][1:], got.attempts[0].variants) == (("1", "2", "3"), {})


def test_an_export_of_the_first_release_is_matched_problem_by_problem(read):
    questions = [
        Question("wall", "q", "Find the heat loss."),
        Question("wall", "u", "Find $U_o$."),
        Question("pipe", "t", "How hot is it?"),
        Question("pipe", "q", "Find the heat loss."),
    ]
    box = "_Answer in W, as a number alone._ _____ W"
    row = (
        f'"How hot is it? {box} Find the heat loss. {box}",part 1: 3; part 2: 4,'
        f'"Find the heat loss. {box} Find Uo. {box}",part 1: 1; part 2: 2'
    )
    got = read(moodle("Question 1,Response 1,Question 2,Response 2", row), questions=questions)
    assert (got.rows[0][1:], got.codes) == (("1", "2", "3", "4"), [])
    assert list(got.attempts[0].variants.values()) == [UNKNOWN_VARIANT] * 4


@pytest.mark.parametrize("new_quizzes", [False, True])
def test_canvas_has_a_column_for_each_part_and_variant(read, new_quizzes):
    labels = [("wall", "q", "1-aa"), ("wall", "q", "2-bb"), ("wall", "T", "1-aa")]
    labels += [("pipe", "q", "1-cc"), ("pipe", "q", "2-dd")]
    texts = [asks(problem, [part], variant)[1:] for problem, part, variant in labels]
    rows = [["1,1.0", ",", "2,1.0", ",", "3,1.0"], [",", "4,0.0", "5,0.0", ",0.0", ","]]
    if new_quizzes:
        header = [f'ItemID,ItemType,"{text},EarnedPoints' for text in texts]
        rows = [[f"8,numeric,{cells}" for cells in row] for row in rows]
    else:
        header = [f'"50{at}: {text},1.0' for at, text in enumerate(texts)]
    lines = [["name,id", *header], ["A,101", *rows[0]], ["B,102", *rows[1]]]
    got = read("\n".join(map(",".join, lines)))
    assert (got.rows, got.codes) == ([("101", "1", "2", "3"), ("102", "4", "5", "")], [])
    assert [[one.variants[part] for part in PARTS] for one in got.attempts] == [
        ["1-aa", "1-aa", "2-dd"],
        ["2-bb", "1-aa", "1-cc"],
    ]


def test_canvas_export_of_the_first_release(read):
    got = read('name,id,"501: Surface temperature Answer in K, as a number alone.",1.0\nA,1,2,0\n')
    assert got.attempts[0].variants == {("wall", "T"): UNKNOWN_VARIANT}


def test_a_report_with_a_row_for_each_question(read):
    got = read(f"Username,Question,Answer\ns1,{asks('pipe', ['q'], '2-bb')},3\n")
    assert (got.rows, got.attempts[0].variants) == ([("s1", "", "", "3")], {PARTS[2]: "2-bb"})
