"""One generated class goes through `serve`, its downloads, `grade` and the autograder.

Each score is also worked out here, from the rules in the docs. Q = k A ΔT / L for both slabs.
"""

import json
import random
import re
import zipfile
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from service.serving import BEARER, CLASS, link, post, results, rows

import grader
from grader.lms.gradescope.autograder import read_assignment
from grader.lms.gradescope.run import mark_submission

ZONE = "America/New_York"
DUE = datetime(2025, 10, 31, 20)  # The clocks go back two days later.
PROBLEM = """
[[problems]]
id = "{id}"
geometry = "plane"
statement = "The area is {{{{ area }}}} and k is {{{{ slab.k }}}}."
parts = [{{ id = "q", find = "heat_rate", unit = "W", points = 2 }}]
[problems.given]
area = {area}
inside = {{ surface_temperature = "50 degC" }}
outside = {{ surface_temperature = "10 degC" }}
layers = [{{ name = "slab", thickness = "10 cm", k = "{k} W/(m*K)" }}]
"""
AREAS = {"drawn": '{ from = "11 m^2", to = "99 m^2", step = "1 m^2" }', "fixed": '"3 m^2"'}
EXTENSIONS = {"": DUE, "2 days": DUE + timedelta(2), "2025-11-03 09:00": datetime(2025, 11, 3, 9)}


def set_text(rule, k):
    grading = f'due = {DUE.isoformat()}-04:00\nlate = {{ per_day = "10%" }}\nattempts = "{rule}"'
    top = f'format = 2\nid = "week"\n[grading]\n{grading}\nshow_solutions = "never"\n'
    return top + "".join(PROBLEM.format(id=id, area=area, k=k) for id, area in AREAS.items())


@dataclass
class Attempt:
    time: datetime
    corrected: bool
    right: dict
    typed: dict = field(default_factory=dict)


@dataclass
class Student:
    id: str
    extension: str
    attempts: list
    override: tuple | None = None
    """The answer to drawn.q that it is for, and the score."""

    def score(self, rule, overridden=True):
        total = 0
        for problem in AREAS:
            earned = []
            for attempt in self.attempts:
                if problem in attempt.right:
                    points = 2 * attempt.right[problem]
                    if problem == "drawn" and self.override and overridden:
                        points = self.points_with_override(attempt, points)
                    days = max(0, (attempt.time - EXTENSIONS[self.extension]).days + 1)
                    earned.append(points * (1 - 0.1 * days))
            earned = earned or [0]
            total += {"best": max(earned), "latest": earned[-1], "first": earned[0]}[rule]
        return pytest.approx(total)

    def points_with_override(self, attempt, points):
        answer, score = self.override
        own = next(one for one in self.attempts if one.typed.get("drawn") == answer)
        if own.right["drawn"]:  # It lowers the mark.
            return score if attempt.time >= own.time else min(points, score)
        return max(points, score) if attempt.time >= own.time else points


def generated_class(seed):
    rng, students = random.Random(seed), []
    for number in range(1, 13):
        # Half past the hour, so that an hour lost at the change of the clocks shows.
        hours = sorted(rng.sample([-30, -2, -1, 0, 23, 47, 48, 60, 61, 71, 72], rng.randint(1, 4)))
        correction = rng.randint(0, len(hours))
        attempts = [
            Attempt(
                DUE + timedelta(hours=hour, minutes=30),
                corrected=index >= correction,
                right={id: rng.random() < 0.6 for id in rng.sample(list(AREAS), rng.randint(1, 2))},
            )
            for index, hour in enumerate(hours)
        ]
        students.append(Student(f"s{number:02}", rng.choice(list(EXTENSIONS)), attempts))
    return students


def aware(time):
    return time.replace(tzinfo=ZoneInfo(ZONE)).isoformat()


def hand_in(client, student, corrected):
    """Each answer is worked from the numbers on the student's page, and is typed like no other."""
    home = link(client, student.id)
    for index, attempt in enumerate(student.attempts):
        if attempt.corrected == corrected:
            for problem, right in attempt.right.items():
                page = client.get(f"{home}/week/{problem}").text
                area, k = re.search(r"area is (\d+).*? k is ([\d.]+)", page).groups()
                heat = float(k) * float(area) * 40 / 0.1 * (1 if right else 1.37)
                attempt.typed[problem] = f"{heat:.{index + 1}f}"
            answers = {problem: {"q": text} for problem, text in attempt.typed.items()}
            reply = post(client, student.id, answers, submitted=aware(attempt.time))
            assert reply.status_code == 200, reply.text


def override(client, student):
    answer = results(client)[student.id]["parts"][0]["answer"]
    if answer:
        student.override = (answer, 0.5)
        form = {"student": student.id, "problem": "drawn", "part": "q", "score": "0.5"}
        assert client.post(f"{CLASS}/override", data=form, headers=BEARER).status_code == 303


def autograder_score(student, sources, folder):
    earlier = []
    (folder / "submission").mkdir(parents=True)
    for attempt in student.attempts:
        answers = {problem: {"q": text} for problem, text in attempt.typed.items()}
        (folder / "submission" / "a.json").write_text(json.dumps({"answers": answers}))
        facts = {"created_at": aware(attempt.time), "users": [{"email": f"{student.id}@x.example"}]}
        facts["previous_submissions"] = earlier
        (folder / "submission_metadata.json").write_text(json.dumps(facts))
        document = mark_submission(sources[attempt.corrected], folder)
        earlier = [{"submission_time": one["submission_time"]} for one in earlier]
        earlier.append({"submission_time": facts["created_at"], "results": document})
    return document["score"]


@pytest.mark.parametrize(("seed", "rule"), [(1, "best"), (2, "best"), (3, "latest"), (4, "first")])
def test_the_marks_agree(seed, rule, serve, run, tmp_path):
    students, path, assignments = generated_class(seed), tmp_path / "week.toml", {}
    roster = "student,email,extension\n"
    roster += "".join(f"{one.id},{one.id}@x.example,{one.extension}\n" for one in students)
    class_options = ("--roster", tmp_path / "roster.csv", "--timezone", ZONE)
    for corrected, k in ((False, 0.5), (True, 0.6)):
        path.write_text(set_text(rule, k))
        (tmp_path / f"{corrected}.toml").write_text(set_text(rule, k))
        client = serve(roster=roster, timezone=ZONE)
        for student in students:
            hand_in(client, student, corrected)
        for student in students[corrected::4]:
            override(client, student)
        run("export", path, "--to", "gradescope", "--out", tmp_path / "a.zip", *class_options)
        zipfile.ZipFile(tmp_path / "a.zip").extractall(tmp_path / f"source-{corrected}")
        assignments[corrected] = read_assignment(tmp_path / f"source-{corrected}")
    expected = {student.id: student.score(rule) for student in students}
    served = results(client)
    assert {id: one["score"] for id, one in served.items()} == expected

    gradebook = rows(client.get(f"{CLASS}/gradebook.csv", headers=BEARER).text)
    assert {row["student"]: float(row["score"]) for row in gradebook} == expected

    download = tmp_path / "download.csv"
    download.write_bytes(client.get(f"{CLASS}/answers.csv", headers=BEARER).content)
    for options in ((), class_options):
        graded = run("grade", path, download, "--json", *options)
        assert graded.exit_code == 0, graded.output
        assert {one["student"]: one for one in json.loads(graded.stdout)["students"]} == served

    # A plain sheet has no room for numbers, so it holds those who saw only one version of the set.
    for corrected in (False, True):
        own = [one for one in students if {a.corrected for a in one.attempts} == {corrected}]
        assert own
        sheet, overrides = "student,submitted,drawn.q,fixed.q\n", "student,part,answer,score\n"
        for one in own:
            for attempt in one.attempts:
                typed = [attempt.typed.get(problem, "") for problem in AREAS]
                sheet += ",".join([one.id, str(attempt.time), *typed]) + "\n"
            overrides += "{},drawn.q,{},{}\n".format(one.id, *one.override) if one.override else ""
        (tmp_path / "sheet.csv").write_text(sheet)
        (tmp_path / "overrides.csv").write_text(overrides)
        files = {name: tmp_path / f"{name}.csv" for name in ("roster", "overrides")}
        problem_set = grader.load(tmp_path / f"{corrected}.toml")
        graded = grader.grade(problem_set, tmp_path / "sheet.csv", timezone=ZONE, **files)
        scores = {one.student: one.score for one in graded.students if one.attempts}
        assert scores == {one.id: expected[one.id] for one in own}

    for student in students:  # Gradescope has no overrides of ours.
        score = autograder_score(student, assignments, tmp_path / student.id)
        assert score == student.score(rule, overridden=False), student
