"""A problem set as a file for another system: a question bank, or an autograder."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

from grader.course.cohort import read_class_list
from grader.course.deadlines import Calendar
from grader.course.issued import numbers_for, read_record, record_path
from grader.course.record import StudentRecord, mark_record
from grader.files import is_same_file, write_whole
from grader.finding_codes import Code
from grader.findings import Finding, InputError, has_errors
from grader.lms.gradescope.autograder import Assignment, autograder_zip
from grader.lms.quizzes.losses import loss
from grader.lms.quizzes.variants import draw_variants
from grader.problems.problem_set import ProblemSet


def export_quiz(
    problem_set: ProblemSet, system: str, out: Path, variants: int
) -> tuple[int, list[Finding]]:
    """Write Moodle XML or a Canvas zip. Returns how many variants it holds, and findings."""
    from grader.lms.quizzes.canvas import canvas_qti
    from grader.lms.quizzes.moodle import moodle_xml

    _refuse_input(problem_set, out)
    bank, findings = draw_variants(problem_set, variants)
    findings = [*problem_set.findings, *findings]
    if not bank:
        raise InputError(*findings)
    data, losses = {"moodle": moodle_xml, "canvas": canvas_qti}[system](problem_set, bank)
    write_whole(out, data)
    return sum(map(len, bank)), [*findings, *losses]


def export_autograder(
    problem_set: ProblemSet, out: Path, rosters: Sequence[Path] = (), timezone: str | None = None
) -> list[Finding]:
    """Write a Gradescope autograder zip."""
    _refuse_input(problem_set, out, rosters)
    if has_errors(problem_set.findings):
        # Without its plugin, a problem would give the whole class zero.
        raise InputError(*problem_set.findings)
    roster = read_class_list(problem_set, rosters, timezone)
    calendar = Calendar.of(problem_set.policy.due, timezone)
    issued = read_record(record_path(problem_set.source.file))
    assignment = Assignment(problem_set, calendar, roster, issued)
    findings = list(problem_set.findings)
    if roster:
        findings += [*roster.findings, *calendar.early_deadlines(roster.students)]
    findings += _try_the_class(assignment)
    findings += [loss(problem_set, None, code, text) for code, text in _cautions(assignment)]
    write_whole(out, autograder_zip(assignment))
    return findings


def _refuse_input(problem_set: ProblemSet, out: Path, rosters: Sequence[Path] = ()) -> None:
    set_file = Path(problem_set.source.file)
    pictures = [set_file.parent / address for address in problem_set.pictures]
    for path in (set_file, record_path(set_file), *pictures, *rosters, *problem_set.registry.files):
        if is_same_file(out, path):
            message = "This is one of the export's own inputs. Give --out another name."
            raise InputError(Finding("error", "output-is-input", message, str(out)))
    if out.is_dir():
        message = "This is a folder. Give --out the name of a file."
        raise InputError(Finding("error", "file-error", message, str(out)))


def _try_the_class(assignment: Assignment) -> list[Finding]:
    """What is wrong with any student's numbers, found now and not when they submit."""
    roster, issued = assignment.roster, assignment.issued
    students = [entry.student for entry in roster.students] if roster else list(issued)
    records = [StudentRecord(one, numbers=numbers_for(issued, one)) for one in students]
    marked = [mark_record(assignment.problem_set, record) for record in records]
    return list(dict.fromkeys(finding for one in marked for finding in one.findings))


def _cautions(assignment: Assignment) -> Iterator[tuple[Code, str]]:
    problem_set, roster = assignment.problem_set, assignment.roster
    policy = problem_set.policy
    if policy.late_per_day and assignment.calendar.zone is None:
        yield (
            "missing-timezone",
            "The deadline has no time zone, so it will be read on Gradescope's clock, which may "
            "be hours from yours. Name the zone with --timezone.",
        )
    addressed = roster and all(e.email or "@" in e.username for e in roster.students)
    if problem_set.randomised and not addressed:
        yield (
            "ids-assumed",
            "Gradescope knows students by email address. Give a --roster with everyone's id and "
            "email, or some may be marked against other numbers than those they were given.",
        )
    if policy.max_attempts and "max_attempts" in problem_set.source.document.get("grading", {}):
        yield "no-policy", "The autograder does not keep max_attempts: every submission is marked."
    if policy.show_marks not in ("at-once", "after-due"):
        yield "no-policy", "Marks are hidden until you publish the grades in Gradescope."
