"""Marks one student's answers to one problem."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

from grader.marking.carry import Carrier, is_usable
from grader.marking.compare import agrees, within
from grader.marking.diagnosis import Diagnoser
from grader.marking.feedback import BLANK, CORRECT, INCORRECT, Feedback
from grader.marking.marks import Mark, Status, new_mark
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
    notes: Feedback
    diagnosis: str | None = None
    carried_from: tuple[str, ...] = ()


_CORRECT = _Verdict("correct", 1.0, CORRECT)
_INCORRECT = _Verdict("incorrect", 0.0, INCORRECT)
_NO_UNIT = _Verdict("incorrect", 0.0, Feedback(reason="This part needs a unit with the number."))


def is_right(part_key: PartKey, answer: float) -> bool:
    part, key, scale, either_sign, _ = part_key
    return agrees(part, abs(answer) if either_sign else answer, key, scale)


class PartMarker(Protocol):
    """Marks one part that is not a number."""

    def mark(
        self, key: ProblemKey, text: str, earlier: Mapping[int, float], wrong: set[int]
    ) -> Mark:
        """`earlier` holds the usable answers to earlier numeric parts, in SI units, by index."""


class Marker:
    def __init__(self, plan: Plan) -> None:
        parts = plan.problem.parts
        self._part_markers: list[PartMarker | None] = [None for index in range(len(parts))]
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
                notes = Feedback(reason=NO_COLUMN)
                marks.append(new_mark(part_key.part, "", "needs-review", notes, review=NO_COLUMN))
                continue
            if part_marker := self._part_markers[index]:
                marks.append(part_marker.mark(key, text, earlier, wrong))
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
                notes = Feedback(reason=words)
                return value, _Verdict("carried-forward", rules.carry_forward, notes, None, sources)
        verdict = _INCORRECT
        if credit:
            verdict = _Verdict(
                "partial", credit, Feedback(reason="Near, but outside the tolerance.")
            )
        for guess in (value,) if credit else readings:
            if slip := self._diagnosers[index].diagnose(key, guess, earlier.keys() - wrong):
                tells = slip.id == "other-part"
                notes = verdict.notes._replace(slip=slip.sentence, slip_tells_a_key=tells)
                return guess, _Verdict(verdict.status, credit, notes, slip.id)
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
        return new_mark(
            part,
            text,
            verdict.status,
            verdict.notes,
            share=verdict.share,
            diagnosis=verdict.diagnosis,
            review=review,
            read_as=shown,
            value=value,
            carried_from=verdict.carried_from,
        )

    def _copied(self, key: ProblemKey, part_key: PartKey, value: float) -> str | None:
        for step in self._given_temperatures:
            given = key.values[step.slot]
            if abs(value - given) < 1e-6 < abs(part_key.si - given):
                return f"It earns credit, but merely copies the given {in_words(step.name)}."
        return None


def marker_for(plan: Plan) -> Marker:
    """The plan's own marker, made on first use. It lives as long as the plan does."""
    # Kept as a cached property would be: a plan is made a layer below, and cannot name Marker.
    kept = vars(plan)
    marker: Marker = kept.get("marker") or kept.setdefault("marker", Marker(plan))
    return marker


def _band(part_key: PartKey, readings: Sequence[float]) -> tuple[float, float]:
    """The best part credit that a reading earns, and that reading."""
    for band, credit in part_key.part.rules.partial:
        for value in readings:
            size = abs(value) if part_key.either_sign else value
            if within(size, part_key.si, band.of(part_key.scale)):
                return credit, value
    return 0.0, readings[0]


def _unread(part: Part, text: str, reading: Reading) -> Mark:
    if reading.status == "blank":
        return new_mark(part, text, "blank", BLANK)
    notes = Feedback(reason=reading.note)
    if reading.status == "unreadable":
        return new_mark(part, text, "unreadable", notes, review="It could not be read.")
    return new_mark(part, text, "incorrect", notes, read_as=reading.shown)


def _keyless(part: Part, text: str | None) -> Mark:
    if text is not None and not text.strip():
        return new_mark(part, text, "blank", BLANK)
    notes = Feedback(reason=NO_KEY)
    return new_mark(part, text or "", "needs-review", notes, review="The problem has no key.")
