"""Explains the wrong answers in one student's attempt at a problem, with the fewest slips.

A wrong answer is first tried against the student's own earlier answers, then against the slips
already charged to them. Only then is it a new mistake. Where several slips could be that mistake,
all are kept, and the later parts decide between them.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product

from grader.marking.carry import Followed, is_usable, with_answers
from grader.marking.compare import follows, is_like, is_right, within
from grader.marking.diagnosis import Match, reach_of, size_of
from grader.marking.evidence import (
    Doubt,
    Original,
    WorkShown,
    bears_out,
    copied,
    doubt_about,
    doubt_if_impossible,
    doubt_of_choice,
    is_mere_copy,
    needs_no_work,
    work_shown,
)
from grader.marking.feedback import about_parts
from grader.marking.marks import Status
from grader.marking.slip_fit import (
    is_rewritten_rightly,
    is_same_habit,
    may_be_rough_key,
    shows_slip,
)
from grader.marking.slips import LIKELY, NAMED, PLAIN
from grader.marking.toolkit import Toolkit
from grader.marking.typed import FULL_FIGURES, Typed
from grader.problems.key import PartKey, ProblemKey
from grader.worksheet.arithmetic import Values
from grader.worksheet.evaluate import run, worked

MAX_CHARGES = 6
"""A wrong answer is compared with this many of the latest mistakes before it."""
MAX_UNEXPLAINED = 12
"""After this many mistakes in one problem that no slip gives, no more slips are sought."""
FOLLOWS = "It follows rightly from your own answer to {}."


@dataclass(eq=False, slots=True)
class Charge:
    """One mistake. It costs the part where it first shows."""

    index: int
    typed: Typed
    matches: list[Match]
    """The slips that it could be."""
    earlier: Mapping[int, float]
    repeats: list[int] = field(default_factory=list)
    """The later parts that show it again."""

    @property
    def named(self) -> list[Match]:
        """Two parts that agree on a slip are evidence for it, where one alone may not be."""
        if not self.matches:
            return []
        if not self.repeats:
            sure = [match for match in self.matches if match.is_sure]
            # A rare slip may fit exactly by luck, where a common one also rounds to the answer.
            best = min((match.candidate.rank for match in sure), default=PLAIN)
            return sure + [
                match
                for match in self.matches
                if match.candidate.rank < best and not (match.is_sure or match.miss)
            ]
        # One cause for both is a better account than the same slip of the pen twice.
        causes = [match for match in self.matches if match.candidate.rank == NAMED]
        return causes or self.matches


@dataclass(slots=True)
class Verdict:
    """What an answer that misses its key earns, and why."""

    typed: Typed
    status: Status
    share: float = 0.0
    reason: str = ""
    charge: Charge | None = None
    carried_from: tuple[str, ...] = ()
    review: str | None = None


class Attempt:
    """Is told of a student's numeric answers in the order of the parts."""

    def __init__(self, toolkit: Toolkit, key: ProblemKey) -> None:
        self._toolkit, self.key = toolkit, key
        self.earlier: dict[int, float] = {}
        """The usable answers so far, in SI units, by the index of their part."""
        self.wrong: set[int] = set()
        self._charges: list[Charge] = []
        self._unexplained = 0
        self._origins: dict[int, list[Charge]] = {}
        """For each wrong answer, the mistakes that it stems from."""
        self._unrounded: dict[int, float] = {}
        """What each carried answer was on the student's calculator."""

    def missed(self, index: int, readings: Sequence[Typed]) -> Verdict:
        """The verdict on an answer none of whose readings is within the tolerance of the key."""
        part_key = self.key.parts[index]
        if verdict := self._by_approximation(part_key, readings):
            self.earlier[index] = verdict.typed.value
            return verdict
        credit, typed = _band(part_key, readings)
        verdict = self._excused(index, readings) if self.earlier or self._charges else None
        if verdict is None:
            charge = self._new_mistake(index, [typed] if credit else readings)
            verdict = self._in_hindsight(charge) if charge.matches and self.wrong else None
            verdict = verdict or Verdict(charge.typed, "incorrect", 0.0, "", charge)
        if credit > verdict.share:
            near = "Near, but outside the tolerance."
            verdict = Verdict(typed, "partial", credit, near, verdict.charge)
        if is_usable(part_key, verdict.typed.value):
            self.earlier[index] = verdict.typed.value
            self.wrong.add(index)
        return verdict

    def doubt_of(self, index: int) -> Doubt | None:
        """A reason not to trust a choice that follows from the wrong answer to this part."""
        return doubt_of_choice(self.key, index, self.earlier[index], self._work(index))

    def _by_approximation(self, part_key: PartKey, readings: Sequence[Typed]) -> Verdict | None:
        for method, program in self._toolkit.methods(part_key.part.step):
            values = worked(program, self.key.values)
            for typed in readings:
                if follows(part_key, typed.value, values):
                    return Verdict(typed, "correct", 1.0, f"It is the answer by {method.name}.")
        return None

    def _excused(self, index: int, readings: Sequence[Typed]) -> Verdict | None:
        """The better verdict of the two that need no new mistake, if either applies."""
        carried = self._carried(index, readings) if self.earlier else None
        if carried and carried.share >= self.key.parts[index].part.rules.repeated_slip:
            return carried
        repeated = self._repeated(index, readings)
        if repeated and (not carried or repeated.share > carried.share):
            return repeated
        return carried or self._by_shortcut(index, readings)

    def _carried(self, index: int, readings: Sequence[Typed]) -> Verdict | None:
        key, values = self.key, [typed.value for typed in readings]
        follow = self._toolkit.carrier.follow
        followed = follow(key, index, values, self.earlier, self.wrong)
        if followed is None and self._unrounded:
            followed = follow(key, index, values, self.earlier | self._unrounded, self.wrong)
        if followed is None:
            return None
        rules = key.parts[index].part.rules
        if not (rules.carry_forward or followed.sources & self.wrong):
            return None
        typed, sources = readings[values.index(followed.answer)], self._ids(followed)
        self._origins[index] = self._behind(followed.sources)
        if abs(followed.expected - typed.value) <= typed.rounding:
            self._unrounded[index] = followed.expected
        if not rules.carry_forward:
            words = "It follows from your own answer to {}, but this part is marked on its own."
            return Verdict(typed, "incorrect", reason=about_parts(words, sources))
        work = {at: self._work(at) for at in followed.sources & self.wrong}
        doubt = doubt_about(key, index, typed, followed, self.earlier, work)
        review = doubt.review(sources) if doubt else None
        if doubt and doubt.denies and rules.carry_needs_evidence:
            reason = about_parts(doubt.verdict, sources)
            return Verdict(typed, "incorrect", 0, reason, review=None if doubt.is_clear else review)
        reason, share = about_parts(FOLLOWS, sources), rules.carry_forward
        return Verdict(typed, "carried-forward", share, reason, carried_from=sources, review=review)

    def _by_shortcut(self, index: int, readings: Sequence[Typed]) -> Verdict | None:
        """A shortcut that is sound for the right numbers, such as one term of a series, is no
        second mistake when only the student's first has spoiled it."""
        key, part_key = self.key, self.key.parts[index]
        step, share = part_key.part.step, part_key.part.rules.carry_forward
        if not (self.wrong and share and self._toolkit.methods(step)):
            return None
        used = self.wrong.intersection(self._toolkit.remarks[index].parts_used)
        if not used or any(self._work(at) < WorkShown.CALCULATED for at in used):
            return None
        diagnoser = self._toolkit.diagnoser(index)
        # The student may have gone on from their right answers as they rounded them.
        starts = self._own(index, self.wrong), self._own(index, self.earlier)
        for typed, own in product(readings, starts):
            if needs_no_work(key, index, typed, self.earlier):
                continue
            for match in diagnoser.second_slips(part_key, typed, own):
                alteration = match.candidate.alteration
                if alteration.rank == NAMED and is_right(
                    part_key, self._toolkit.slipped(key, alteration)[step.slot]
                ):
                    self._origins[index] = self._behind(used)
                    ids = tuple(key.problem.parts[at].id for at in sorted(used))
                    reason = about_parts(FOLLOWS, ids)
                    return Verdict(typed, "carried-forward", share, reason, carried_from=ids)
        return None

    def _repeated(self, index: int, readings: Sequence[Typed]) -> Verdict | None:
        for charge in self._charges[-MAX_CHARGES:]:
            for typed in readings if charge.matches else ():
                if found := self._showing_again(charge, index, typed):
                    charge.matches = list(found)
                    return self._charged_already(charge, index, typed, min(found.values(), key=len))
        return None

    def _in_hindsight(self, new: Charge) -> Verdict | None:
        """A slip that is plain in this answer may be an earlier mistake that was too rounded,
        or that was made in another formula."""
        named = [m for m in new.named if not m.candidate.alteration.rewrites]
        if (
            not named
            or new.typed.figures < FULL_FIGURES
            or self._work_of(new) < WorkShown.EXPLAINED
        ):
            return None
        for charge in self._charges[-MAX_CHARGES:-1]:
            known, work = charge.named, self._work_of(charge)
            matches = [m for m in known if any(is_same_habit(m, other) for other in named)]
            if work < (WorkShown.ESTIMATE if matches else WorkShown.ROUGH):
                continue
            if not (matches or charge.repeats):
                matches = [m for m in named if self._would_give(m, charge)]
            if matches and self._bears_out(charge, new.index, new.typed):
                charge.matches = matches
                self._charges.remove(new)
                return self._charged_already(charge, new.index, new.typed, frozenset())
        return None

    def _would_give(self, match: Match, charge: Charge) -> bool:
        """To displace a slip that is already named, it must give the very figures typed."""
        part_key, typed = self.key.parts[charge.index], charge.typed
        values = self._toolkit.slipped(self.key, match.candidate.alteration)
        is_close = abs(values[part_key.part.step.slot] - typed.value) <= typed.rounding
        return follows(part_key, typed.value, values) and (is_close or not charge.named)

    def _charged_already(
        self, charge: Charge, index: int, typed: Typed, sources: frozenset[int]
    ) -> Verdict:
        """For an answer that shows this mistake again, and is worked from these wrong answers."""
        parts = self.key.problem.parts
        charge.repeats.append(index)
        self._origins[index] = [charge, *self._behind(sources)]
        rules, first = parts[index].rules, parts[charge.index].id
        share = min(rules.repeated_slip, rules.carry_forward if sources else 1)
        if not share:
            reason = about_parts("It has the same slip as your answer to {}.", [first])
            return Verdict(typed, "incorrect", reason=reason, charge=charge)
        words = "It is right but for the slip in your answer to {}, which costs you only once."
        doubt = doubt_if_impossible(self.key, index, typed)
        reason, review = about_parts(words, [first]), doubt.review([first]) if doubt else None
        return Verdict(typed, "carried-forward", share, reason, charge, (first,), review)

    def _showing_again(
        self, charge: Charge, index: int, typed: Typed
    ) -> dict[Match, frozenset[int]]:
        """Each of a mistake's slips that gives this answer too, and the wrong answers it uses."""
        original = copied(self.key, index, typed.value, self.earlier)
        found = {
            match: sources
            for match in charge.matches
            if (sources := self._replay_giving(charge, match, index, typed, original)) is not None
        }
        return found if found and self._bears_out(charge, index, typed) else {}

    def _bears_out(self, charge: Charge, index: int, typed: Typed) -> bool:
        work = self._work_of(charge)
        return bears_out(self.key, index, typed, self.earlier, first=charge.typed, work=work)

    def _replay_giving(
        self, charge: Charge, match: Match, index: int, typed: Typed, original: Original | None
    ) -> frozenset[int] | None:
        """The wrong answers from which this slip gives this answer; None if it does not."""
        part_key, slot = self.key.parts[index], self.key.parts[index].part.step.slot
        answer = abs(typed.value) if part_key.either_sign else typed.value
        near = reach_of(part_key, typed, answer)
        if not is_rewritten_rightly(part_key, typed, match):
            return None
        for values, sources in self._replays(charge, match, index):
            if not (match.is_sure or charge.repeats or abs(answer - values[slot]) <= near):
                continue
            if original and is_mere_copy(typed, original, values[slot]):
                continue
            if shows_slip(part_key, typed, values):
                return sources & self.wrong
        return None

    def _replays(
        self, charge: Charge, match: Match, index: int
    ) -> Iterator[tuple[Values, frozenset[int]]]:
        """The worksheets of a student who makes this slip again: afresh, or from their answers."""
        key, alteration = self.key, match.candidate.alteration
        step = key.problem.parts[index].step
        if alteration.rewrites:
            if is_like(step, key.problem.parts[charge.index].step):
                (factor, offset), values = alteration.rewrites, key.values.copy()
                values[step.slot] = values[step.slot] * factor + offset
                yield values, frozenset()
            return
        slipped = self._toolkit.slipped(key, alteration)
        yield slipped, frozenset()
        if self.earlier:
            yield from self._toolkit.carrier.under_slip(
                key, index, self.earlier, self.wrong, alteration=alteration, slipped=slipped
            )

    def _new_mistake(self, index: int, readings: Sequence[Typed]) -> Charge:
        charge = Charge(index, readings[0], self._matches(index, readings[0]), self.earlier.copy())
        for typed in readings[1:]:
            other = Charge(index, typed, self._matches(index, typed), charge.earlier)
            charge = other if other.named and not charge.named else charge
        self._charges.append(charge)
        self._unexplained += not (charge.matches and charge.named)
        self._origins[index] = [charge]
        return charge

    def _matches(self, index: int, typed: Typed) -> list[Match]:
        key, part_key = self.key, self.key.parts[index]
        if typed.value in (0, part_key.part.unit.offset) or self._unexplained >= MAX_UNEXPLAINED:
            return []
        diagnoser = self._toolkit.diagnoser(index)
        if matches := diagnoser.matches(key, part_key, typed):
            matches = [match for match in matches if is_rewritten_rightly(part_key, typed, match)]
        if matches and part_key.part.step.kind.absolute and copied(key, index, typed.value, {}):
            # Very many slips leave a temperature near a given one, so its last figures must fit.
            most = typed.rounding / (size_of(part_key, typed.value) or 1)
            matches = [match for match in matches if match.miss <= most]
        if typed.value == 1:
            # Many a formula leaves a bare 1 when a factor is dropped, but so does a guess.
            return [match for match in matches if match.candidate.rank <= NAMED]
        if matches and self.earlier:
            if not self.wrong and not any(match.is_sure for match in matches):
                # The student may have gone on from their right answers as they rounded them.
                matches = diagnoser.refitted(
                    part_key, typed, matches, self._own(index, self.earlier)
                )
            matches = [self._weighed(match) for match in matches]
        # Answers that no slip explains are too loose a start from which to seek a second one.
        if self.wrong and self._is_all_explained():
            own = self._own(index, self.wrong)
            if not is_right(part_key, own[part_key.part.step.slot]):
                matches = diagnoser.second_slips(part_key, typed, own) + matches
        if matches and may_be_rough_key(part_key, typed):
            return [match._replace(is_sure=match.is_sure and match.is_exact) for match in matches]
        return matches

    def _is_all_explained(self) -> bool:
        for at in self.wrong:
            for charge in self._origins.get(at, ()):
                if not charge.named:
                    return False
        return True

    def _own(self, index: int, parts: Iterable[int]) -> Values:
        """The worksheet as far as this part, worked rightly from the answers to these."""
        values = with_answers(self.key, {at: self.earlier[at] for at in parts})
        run(self._toolkit.plain_working(index), values)
        return values

    def _weighed(self, match: Match) -> Match:
        """A slip that would have spoiled an earlier answer that is right must fit exactly."""
        if match.candidate.is_local or not match.is_sure or match.is_exact or not match.miss:
            return match
        values = self._toolkit.slipped(self.key, match.candidate.alteration)
        right = [self.key.parts[at] for at in self.earlier if at not in self.wrong]
        spoils = any(not is_right(one, values[one.part.step.slot]) for one in right)
        return match._replace(is_sure=not spoils)

    def _behind(self, parts: frozenset[int] | set[int]) -> list[Charge]:
        return list(dict.fromkeys(c for at in parts for c in self._origins.get(at, ())))

    def _work(self, index: int) -> WorkShown:
        return min(map(self._work_of, self._origins[index]), default=WorkShown.EXPLAINED)

    def _work_of(self, charge: Charge) -> WorkShown:
        # A round number is too easily hit by chance, unless a likely slip gives it closely.
        figures = charge.typed.figures
        is_round = figures < FULL_FIGURES and not charge.repeats
        explained = any(
            not is_round or (match.candidate.rank <= LIKELY and (figures > 1 or not match.miss))
            for match in charge.named
        )
        return work_shown(self.key, charge.index, charge.typed, charge.earlier, explained=explained)

    def _ids(self, followed: Followed) -> tuple[str, ...]:
        named = sorted(followed.sources & self.wrong or followed.sources)
        return tuple(self.key.problem.parts[at].id for at in named)


def _band(part_key: PartKey, readings: Sequence[Typed]) -> tuple[float, Typed]:
    """The best part credit that a reading earns, and that reading."""
    for band, credit in part_key.part.rules.partial:
        for typed in readings:
            size = abs(typed.value) if part_key.either_sign else typed.value
            if within(size, part_key.si, band.of(part_key.scale)):
                return credit, typed
    return 0.0, readings[0]
