import re
import subprocess
import sys

import pytest

import grader
from grader.problems.key import solve_problems
from grader.reports.solution import Script
from grader.reports.views import accepted_range, problem_view


def words(html):
    return " ".join(re.sub(r"<style>.*?</style>|<[^>]*>", " ", html, flags=re.S).split())


def test_the_page_explains_each_mark(course):
    course.grade([("s1", "1.25 C/W", "61.84")])
    page = words(course.read("students/s1.html"))
    for expected in (
        "Your answer 1.25 C/W",
        "Incorrect 0 / 1",
        "Likely slip: power of ten.",
        "Carried forward 2 / 2",
        "your own answer to (a).",
        "Read as 61.84 W Key 618.4 W Accepted 612.22 to 624.58 W",
        "Worked solution",
    ):
        assert expected in page


def test_working_is_not_repeated(course):
    (key,) = solve_problems(grader.load(course.set), "s1")
    first, second = problem_view(key, True).parts
    assert second.builds_on == ("r",)
    assert second.lines
    assert {line.step for line in first.lines}.isdisjoint(line.step for line in second.lines)


def test_both_ends_of_every_accepted_range_are_accepted(problem_sets):
    for name in ("homework.toml", "advanced.toml"):
        problem_set = grader.load(problem_sets / name)
        for part_key in (p for key in solve_problems(problem_set, "s1") for p in key.parts):
            part = part_key.part
            for end in re.match(r"(\S+) to \$?([-\d.e]+)", accepted_range(part_key)).groups():
                result = grader.grade_answers(
                    problem_set, "s1", {part.problem: {part.id: f"{end} {part.unit.text}"}}
                )
                assert result.score == part.points, (part.problem, part.id, end)


def test_withholding_keeps_the_marks_and_hides_the_key(course):
    course.grade([("s1", "1.25", "")], "--withhold")
    page = course.read("students/s1.html")
    assert "Likely slip: power of ten." in page
    for secret in ("0.125", "618", "612.2", "Accepted", "Worked solution"):
        assert secret not in words(page)
    assert not re.search(r'"[^"]*(0\.125 K|618\.4 W)', page)


def test_withholding_does_not_say_which_key_an_answer_matches(course):
    course.edit(
        '"r", find = "total_resistance"', '"r", find = "heat_rate", with = { area = "2.9 m^2" }'
    )
    rows = [("s1", "618.4", "")]
    course.grade(rows)
    assert "answer to part (b)" in course.read("students/s1.html")
    course.grade(rows, "--withhold")
    assert not re.search("answer to part|other part", course.read("students/s1.html"))


def test_an_unknown_is_hidden_when_withheld_and_on_handouts(course):
    # L = 0.8 * 2 * 77.3 / 700 = 0.1767 m.
    course.edit('"20 cm"', '"?"')
    course.edit('id = "wall"', 'id = "wall"\nsuch_that = { heat_rate = "700 W" }')
    course.edit('find = "heat_rate"', 'find = "brick.thickness"')
    value = re.compile(r"0\.17[67]|17\.[67]\d* cm|17[67](\.\d+)? mm")
    course.grade([("s1", "1", "")])
    assert value.search(words(course.read("students/s1.html")))
    course.grade([("s1", "1", "")], "--withhold")
    assert not value.search(course.read("students/s1.html"))
    course.handout(["s1"])
    assert not value.search(course.read("all.html"))


def test_a_problem_with_no_key_still_has_a_page(course):
    course.edit('"20 cm"', '{ choices = ["20 cm", "1 cm"] }')
    course.edit('find = "heat_rate"', 'find = "temperature", at = "5 cm"')
    assert course.grade([(f"s{n}", "1", "1") for n in range(8)]).exit_code == 1
    pages = [page.read_text("utf-8") for page in (course.out / "students").iterdir()]
    keyless = [page for page in pages if "has no key" in page]
    assert 0 < len(keyless) < len(pages) == 8
    assert all("Needs review" in page and "1 cm thick" in page for page in keyless)


def test_a_problem_whose_plugin_failed_still_has_a_page(course):
    plugin = course.folder / "broken.py"
    plugin.write_text("raise RuntimeError('out of order')")
    course.edit('"plane"', '"cone"')
    assert course.grade([("s1", "1", "1")], "--plugin", plugin).exit_code == 1
    assert "Needs review" in course.read("students/s1.html")
    assert "out of order" in course.read("index.html")


SCRIPT = """
import sys
from grader.cli import main
from grader.reports import page_queue, processes

if __name__ == "__main__":
    processes.START_METHOD = sys.argv[1]
    processes.usable_cores = lambda: 2
    page_queue.PAGES_PER_WORKER = 10
    page_queue.UNAVAILABLE = ()  # So that a broken pool is not quietly replaced.
    main(sys.argv[2:])
"""


@pytest.mark.parametrize("method", ["spawn"] + ["fork"] * (sys.platform == "linux"))
def test_workers_write_the_same_pages_as_one_process(course, method):
    course.randomise()
    students = [f"s{n}" for n in range(25)]
    course.handout(students)
    course.edit('"0.8 W/(m*K)"', '"0.9 W/(m*K)"')
    course.out = course.folder / "alone"
    course.grade([(student, "0.3", "500") for student in students])
    alone = course.files()
    assert "0.8 W/(m·K)" in course.read("students/s0.html").replace("\xa0", " ")
    script, course.out = course.folder / "pooled.py", course.folder / "pooled"
    script.write_text(SCRIPT)
    arguments = ["grade", course.set, course.folder / "answers.csv", "--out", course.out]
    subprocess.run([sys.executable, script, method, *arguments], check=True, capture_output=True)
    assert course.files() == alone


def test_a_solution_that_cannot_be_set_out_costs_only_itself(course, monkeypatch):
    monkeypatch.setattr("grader.reports.solution.Script.by_part", lambda *_: 1 / 0)
    assert course.grade([("s1", "0.125", "5")]).exit_code == 0
    page = words(course.read("students/s1.html"))
    assert "The worked solution could not be set out" in page
    assert "Key 618.4 W" in page


def test_one_students_solution_failing_leaves_the_others_theirs(course, monkeypatch):
    course.randomise()
    (unlucky,) = solve_problems(grader.load(course.set), "s1")
    by_part = Script.by_part

    def failing(script, students):
        if any(str(numbers.key.values) == str(unlucky.values) for numbers in students):
            raise ArithmeticError
        return by_part(script, students)

    monkeypatch.setattr(Script, "by_part", failing)
    course.grade([(f"s{n}", "0.125", "5") for n in range(4)])
    lacking = ["could not be set out" in course.read(f"students/s{n}.html") for n in range(4)]
    assert lacking == [False, True, False, False]
