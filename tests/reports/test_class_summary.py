import statistics

import pytest

import grader
from grader.reports.summary import ClassSummary


def summarise(course, answers):
    problem_set = grader.load(course.set)
    results = [
        grader.grade_answers(problem_set, f"s{n}", {"wall": {"r": r, "q": q}})
        for n, (r, q) in enumerate(answers)
    ]
    return ClassSummary(problem_set, results)


def test_statistics_match_a_hand_count(course):
    summary = summarise(
        course, [("0.125", "618.4")] * 3 + [("0.125", ""), ("", "618.4"), ("8", ""), ("", "")]
    )
    r, q = [1, 1, 1, 1, 0, 0, 0], [2, 2, 2, 0, 2, 0, 0]
    assert [part.difficulty for part in summary.parts] == pytest.approx([4 / 7, 4 / 7])
    assert summary.parts[0].discrimination == pytest.approx(statistics.correlation(r, q))
    assert summary.distribution == [2, 0, 0, 1, 0, 0, 1, 0, 0, 3]
    assert (summary.mean, summary.median) == (pytest.approx(12 / 7), 2)
    assert summary.slips == [("reciprocal", 1, [("wall.r", 1)])]


def test_a_part_that_everyone_gets_has_no_discrimination(course):
    summary = summarise(course, [("0.125", "618.4")] * 4 + [("0.125", "")] * 4)
    assert [part.discrimination for part in summary.parts] == [None, None]


def test_agreement_on_a_wrong_value_is_a_warning(course):
    rows = [(f"a{n}", "", q) for n, q in enumerate(["451 W", "0.4512 kW", "450", "452.0"])]
    result = course.grade(rows + [(f"b{n}", "", "618.4") for n in range(6)])
    assert result.exit_code == 0
    for text in (result.stderr, course.read("index.html"), course.read("results.json")):
        assert text.count("4 of 10 students answered about 45") == 1


@pytest.mark.parametrize(
    "answers",
    [
        [("", str(100 + 37 * n)) for n in range(12)],
        [("", "451")] * 2,
        [("", "451")] * 3 + [("", "618.4")] * 27,
        [("", "")] * 10,
    ],
)
def test_scattered_or_few_wrong_answers_are_not(course, answers):
    assert summarise(course, answers).warnings == []


def test_a_missing_unit_or_a_carried_value_does_not_blame_the_key(course):
    assert [w.part for w in summarise(course, [("0.2", "386.5")] * 5).warnings] == ["r"]
    course.edit("points = 2", "require_unit = true")
    assert summarise(course, [("", "618.4")] * 5).warnings == []


def test_agreement_is_found_among_different_variants(course):
    course.randomise()
    problem_set = grader.load(course.set)
    centimetres = [
        grader.solve(problem_set, f"s{n}").problems["wall"].given["brick.thickness"].value
        for n in range(8)
    ]
    assert len(set(centimetres)) > 4
    # The class has taken k as 0.5, where the set says 0.8.
    (warning,) = summarise(course, [(f"{cm / 100 / (0.5 * 2)}", "") for cm in centimetres]).warnings
    assert "8 of 8 students answered about 1.6 times their own key" in warning.message


def test_absent_and_late_students_are_listed(course):
    course.edit(
        "[[problems]]",
        '[grading]\ndue = 2026-02-03T17:00:00\nlate = { per_day = "10%" }\n[[problems]]',
    )
    roster = course.write("roster.csv", [["student"], ["early"], ["tardy"], ["absent"]])
    rows = [
        ("early", "2026-02-03 09:00", ".125", "618"),
        ("tardy", "2026-02-05 09:00", ".125", "618"),
    ]
    course.grade(rows, "--roster", roster, header=("student", "submitted", "wall.r", "wall.q"))
    page = course.read("index.html")
    assert "<dt>Their mean</dt><dd>2.7 " in page
    assert "2 days late, less 0.6 points" in page
    assert "<bdi>absent</bdi>" in page.partition('id="absent"')[2].partition("</section>")[0]
    assert "penalty of 0.6 points" in course.read("students/tardy.html")
    assert "Nothing was handed in." in course.read("students/absent.html")
