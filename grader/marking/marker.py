"""Marks one student's answers to one problem."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from grader.marking.carry import Carrier, is_usable
from grader.marking.compare import agrees, within
from grader.marking.diagnosis import Diagnoser
from grader.marking.marks import Mark, Status
from grader.problems.key import PartKey, ProblemKey
from grader.problems.plan import Plan
from grader.problems.problem_set import Part
from grader.problems.statements import in_words
from grader.units import AnswerReader, Reading

NO_COLUMN = "No answer to this part could be taken from the answer sheet."
NO_KEY = "This problem could not be solved for your numbers, so your instructor will mark it."


class _Verdict(NamedTuple):
    status: Status
    share: float
    words: str
    diagnosis: str | None = None
    carried_from: tuple[str, ...] = ()


_CORRECT = _Verdict("correct", 1.0, "Correct.")
_INCORRECT = _Verdict("incorrect", 0.0, "Not correct.")
_NO_UNIT = _Verdict("incorrect", 0.0, "This part needs a unit with the number.")


def is_right(part_key: PartKey, answer: float) -> bool:
    part, key, scale, either_sign, _ = part_key
    return agrees(part, abs(answer) if either_sign else answer, key, scale)


class Marker:
    def __init__(self, plan: Plan) -> None:
        parts = plan.problem.parts
        self.readers = [AnswerReader(part.step.kind, part.unit) for part in parts]
        self._carrier = Carrier(plan)
        self._diagnosers = [Diagnoser(plan, index) for index in range(len(parts))]
        self._given_temperatures = [
            step
            for step in plan.problem.sources
            if step.kind.absolute and step in plan.eager and step.kind.minimum == 0
        ]

    def mark(self, key: ProblemKey, answers: Sequence[str | None]) -> list[Mark]:
        """`answers` are as typed, in the order of the parts; None where none was asked for."""
        if key.faults:
            return [
                _keyless(part, text) for part, text in zip(key.problem.parts, answers, strict=True)
            ]
        marks = []
        earlier: dict[int, float] = {}
        wrong: set[int] = set()
        for index, text in enumerate(answers):
            part_key = key.parts[index]
            if text is None:
                marks.append(_unmarked(part_key.part, "", "needs-review", NO_COLUMN, NO_COLUMN))
                continue
            reading = self.readers[index].read(text)
            for value in reading.values:
                # Most answers are plainly right, and are spared the call.
                if abs(value - part_key.si) <= part_key.margin or is_right(part_key, value):
                    mark = self._mark(key, part_key, text, reading, value, _CORRECT)
                    earlier[index] = value
                    break
            else:
                if reading.values:
                    value, verdict = self._missed(key, index, reading.values, earlier, wrong)
                    mark = self._mark(key, part_key, text, reading, value, verdict)
                    if is_usable(part_key, value):
                        earlier[index] = value
                        wrong.add(index)
                else:
                    mark = _unread(part_key.part, text, reading)
            marks.append(mark)
        return marks

    def _missed(
        self,
        key: ProblemKey,
        index: int,
        readings: Sequence[float],
        earlier: dict[int, float],
        wrong: set[int],
    ) -> tuple[float, _Verdict]:
        """The reading that does an answer most credit when none is right, and what it earns."""
        part_key = key.parts[index]
        rules = part_key.part.rules
        credit, value = _band(part_key, readings) if rules.partial else (0.0, readings[0])
        if earlier and rules.carry_forward > 0 and rules.carry_forward >= credit:
            followed = self._carrier.follow(key, index, readings, earlier, wrong)
            if followed:
                value, sources = followed
                words = f"It follows rightly from your own answer to {' and '.join(sources)}."
                return value, _Verdict("carried-forward", rules.carry_forward, words, None, sources)
        verdict = _INCORRECT
        if credit:
            verdict = _Verdict("partial", credit, "Near, but outside the tolerance.")
        for guess in (value,) if credit else readings:
            if slip := self._diagnosers[index].diagnose(key, guess, earlier.keys() - wrong):
                words = f"{verdict.words} {slip.sentence}"
                return guess, _Verdict(verdict.status, credit, words, slip.id)
        return value, verdict

    def _mark(
        self,
        key: ProblemKey,
        part_key: PartKey,
        text: str,
        reading: Reading,
        value: float,
        verdict: _Verdict,
    ) -> Mark:
        part, shown, review = part_key.part, reading.shown, None
        if not reading.has_unit and part.needs_unit:
            verdict = _NO_UNIT
        elif len(reading.values) > 1:
            review = f"It has two readings: {shown}."
        elif verdict.share and part.step.kind.absolute:
            review = self._copied(key, part_key, value)
        status, share, words, diagnosis, sources = verdict
        points, feedback = part.points, f"Read as {shown}. {words}"
        # Going round the named tuple's own constructor saves a tenth of a large class's time.
        return tuple.__new__(
            Mark,
            (part.problem, part.id, text, status, points * share, points, diagnosis, feedback,
             review, shown, value, sources, False),
        )  # fmt: skip

    def _copied(self, key: ProblemKey, part_key: PartKey, value: float) -> str | None:
        for step in self._given_temperatures:
            given = key.values[step.slot]
            if abs(value - given) < 1e-6 < abs(part_key.si - given):
                return f"It earns credit, but merely copies the given {in_words(step.name)}."
        return None


@lru_cache(maxsize=1024)
def marker_for(plan: Plan) -> Marker:
    return Marker(plan)


def _band(part_key: PartKey, readings: Sequence[float]) -> tuple[float, float]:
    """The best part credit that a reading earns, and that reading."""
    for band, credit in part_key.part.rules.partial:
        for value in readings:
            size = abs(value) if part_key.either_sign else value
            if within(size, part_key.si, band.of(part_key.scale)):
                return credit, value
    return 0.0, readings[0]


def _unmarked(
    part: Part, text: str, status: Status, feedback: str, review: str | None = None
) -> Mark:
    return Mark(part.problem, part.id, text, status, 0.0, part.points, None, feedback, review)


def _unread(part: Part, text: str, reading: Reading) -> Mark:
    if reading.status == "blank":
        return _unmarked(part, text, "blank", "No answer.")
    if reading.status == "unreadable":
        return _unmarked(part, text, "unreadable", reading.note, "It could not be read.")
    feedback = f"Read as {reading.shown}. {reading.note}"
    return _unmarked(part, text, "incorrect", feedback)._replace(read_as=reading.shown)


def _keyless(part: Part, text: str | None) -> Mark:
    if text is not None and not text.strip():
        return _unmarked(part, text, "blank", "No answer.")
    return _unmarked(part, text or "", "needs-review", NO_KEY, "The problem has no key.")
