"""Marks students' answers to one problem."""

from __future__ import annotations

from collections.abc import Sequence
from typing import cast

from grader.marking.attempt import Attempt, Charge, Verdict
from grader.marking.compare import is_right
from grader.marking.feedback import BLANK, CORRECT, INCORRECT, Feedback
from grader.marking.kinds import part_marker
from grader.marking.marks import Mark, Status, new_mark, right_mark
from grader.marking.naming import likeliest
from grader.marking.plausibility import impossibility
from grader.marking.slips import OTHER_PART
from grader.marking.toolkit import Toolkit
from grader.marking.typed import readings_of
from grader.problems.key import PartKey, ProblemKey
from grader.problems.plan import Plan
from grader.problems.problem_set import Part
from grader.problems.statements import in_words
from grader.units import AnswerReader, Reading
from grader.worksheet.step_graph import Slip

__all__ = ["Marker", "is_right", "marker_for"]

NO_COLUMN = "No answer to this part could be taken from the answer sheet."
NO_KEY = "This problem could not be solved for your numbers, so your instructor will mark it."
NOT_MARKED = "The grader could not mark this answer, so your instructor will."
_FAILED = "The grader failed while marking it."
_NO_UNIT = Feedback(reason="This part needs a unit with the number.")
_VERDICTS: dict[Status, str] = {"correct": CORRECT.verdict, "incorrect": INCORRECT.verdict}
_SAME_TEMPERATURE = 1e-6


class Marker:
    """Marks any student's answers to one problem."""

    def __init__(self, plan: Plan) -> None:
        self._parts = parts = plan.problem.parts
        self._part_markers = [part_marker(plan, index) for index in range(len(parts))]
        self.readers = [AnswerReader(part.step.kind, part.unit) for part in parts]
        self.toolkit = Toolkit(plan)
        self._given_temperatures = [
            step
            for step in plan.problem.sources
            if step.kind.absolute and step in plan.eager and step.kind.minimum == 0
        ]

    def mark(self, key: ProblemKey, answers: Sequence[str | None]) -> list[Mark]:
        """`answers` are as typed, in the order of the parts; None where none was asked for."""
        return self.mark_all([key], [answers])[0]

    def mark_all(
        self, keys: Sequence[ProblemKey], sheets: Sequence[Sequence[str | None]]
    ) -> list[list[Mark]]:
        """As `mark`, for several students. The same answers on the same key are marked once."""
        handed_in = list(zip(keys, map(tuple, sheets), strict=True))
        distinct = list(dict.fromkeys(handed_in))
        marks = dict(zip(distinct, self._mark_each(distinct), strict=True))
        return [marks[one].copy() for one in handed_in]

    def _mark_each(
        self, work: Sequence[tuple[ProblemKey, Sequence[str | None]]]
    ) -> list[list[Mark]]:
        """Doing one job for all of them before the next keeps it in the processor's cache, which
        saves a third of the time."""
        # Until a miss has its mark, its place in the row is held by its reading.
        rows: list[list[Mark | Reading]] = [[] for _ in work]
        students = [
            (Attempt(self.toolkit, key), answers, row)
            for (key, answers), row in zip(work, rows, strict=True)
        ]
        judged = []
        for index, part in enumerate(self._parts):
            misses = []
            for attempt, answers, row in students:
                text = answers[index]
                try:
                    look = self._first_look(attempt, index, text)
                except Exception:  # A fault of ours, or of a plugin's, costs only this answer.
                    look = _for_review(part, text, NOT_MARKED, _FAILED)
                row.append(look)
                if not isinstance(look, Mark):
                    misses.append((row, attempt, text or "", look))
            for row, attempt, text, reading in misses:
                try:
                    verdict = attempt.missed(index, readings_of(reading, part.unit))
                    judged.append((row, attempt, index, text, reading, verdict))
                except Exception:
                    row[index] = _for_review(part, text, NOT_MARKED, _FAILED)
        # A mistake is named last, since the parts after it tell which slip it was.
        for row, attempt, index, text, reading, verdict in judged:
            row[index] = self._missed(attempt, index, text, reading, verdict)
        return cast("list[list[Mark]]", rows)

    def _first_look(self, attempt: Attempt, index: int, text: str | None) -> Mark | Reading:
        """The mark, or else the reading of a number that misses its key."""
        key, part = attempt.key, self._parts[index]
        if key.faults:
            return _keyless(part, text)
        if text is None:
            return _for_review(part, text, NO_COLUMN, NO_COLUMN)
        if kind_marker := self._part_markers[index]:
            return kind_marker.mark(key, text, attempt)
        part_key, reading = key.parts[index], self.readers[index].read(text)
        for value in reading.values:
            if abs(value - part_key.si) <= part_key.margin or is_right(part_key, value):
                attempt.earlier[index] = value
                if not reading.has_unit and part.needs_unit:
                    return _without_unit(part, text, reading, value)
                review = self._review(key, part_key, reading, value, 1.0)
                return right_mark(part, text, review, reading.shown, value)
        return reading if reading.values else _unread(part, text, reading)

    def _missed(
        self, attempt: Attempt, index: int, text: str, reading: Reading, verdict: Verdict
    ) -> Mark:
        key = attempt.key
        part_key, value = key.parts[index], verdict.typed.value
        part = part_key.part
        if not reading.has_unit and part.needs_unit:
            return _without_unit(part, text, reading, value)
        try:
            slip, remark = self._explained(key, attempt, index, verdict)
        except Exception:  # The mark is settled, and stands without its explanation.
            slip, remark = None, ""
        notes = Feedback(
            verdict=_VERDICTS.get(verdict.status, ""),
            reason=verdict.reason,
            slip=slip.sentence if slip else "",
            remark=remark,
            slip_tells_a_key=slip is not None and slip.id == OTHER_PART,
        )
        return new_mark(
            part,
            text,
            verdict.status,
            notes,
            share=verdict.share,
            diagnosis=slip.id if slip else None,
            review=self._review(key, part_key, reading, value, verdict.share) or verdict.review,
            read_as=reading.shown,
            value=value,
            carried_from=verdict.carried_from,
        )

    def _explained(
        self, key: ProblemKey, attempt: Attempt, index: int, verdict: Verdict
    ) -> tuple[Slip | None, str]:
        """The likely slip, and what else can be said."""
        value = verdict.typed.value
        slip = self._slip(key, attempt, verdict.charge) if verdict.charge else None
        remark = impossibility(key, key.parts[index], value)
        if not (remark or verdict.reason) and (not slip or slip.id == OTHER_PART):
            answered = verdict.charge.earlier if verdict.charge else {}
            remark = self.toolkit.remarks[index].about(key, value, answered, attempt.wrong)
        return slip, remark

    def _slip(self, key: ProblemKey, attempt: Attempt, charge: Charge) -> Slip | None:
        if charge.matches and (matches := charge.named):
            right = attempt.earlier.keys() - attempt.wrong
            return likeliest(self.toolkit, key, matches, right=right)
        return self.toolkit.rounding_slips[charge.index].find(
            key, key.parts[charge.index], charge.typed
        )

    def _review(
        self, key: ProblemKey, part_key: PartKey, reading: Reading, value: float, share: float
    ) -> str | None:
        if len(reading.values) > 1:
            return f"It has two readings: {reading.shown}."
        if share and part_key.part.step.kind.absolute:
            for step in self._given_temperatures:
                given = key.values[step.slot]
                if abs(value - given) < _SAME_TEMPERATURE < abs(part_key.si - given):
                    return f"It earns credit, but merely copies the given {in_words(step.name)}."
        return None


def marker_for(plan: Plan) -> Marker:
    """The plan's own marker, made on first use. It lives as long as the plan does."""
    # Kept as a cached property would be: a plan is made a layer below, and cannot name Marker.
    kept = vars(plan)
    marker: Marker = kept.get("marker") or kept.setdefault("marker", Marker(plan))
    return marker


def _unread(part: Part, text: str, reading: Reading) -> Mark:
    if reading.status == "blank":
        return new_mark(part, text, "blank", BLANK)
    notes = Feedback(reason=reading.note)
    if reading.status == "unreadable":
        return new_mark(part, text, "unreadable", notes, review="It could not be read.")
    return new_mark(part, text, "incorrect", notes, read_as=reading.shown)


def _without_unit(part: Part, text: str, reading: Reading, value: float) -> Mark:
    return new_mark(part, text, "incorrect", _NO_UNIT, read_as=reading.shown, value=value)


def _keyless(part: Part, text: str | None) -> Mark:
    if text is not None and not text.strip():
        return new_mark(part, text, "blank", BLANK)
    return _for_review(part, text, NO_KEY, "The problem has no key.")


def _for_review(part: Part, text: str | None, to_student: str, to_instructor: str) -> Mark:
    notes = Feedback(reason=to_student)
    return new_mark(part, text or "", "needs-review", notes, review=to_instructor)
