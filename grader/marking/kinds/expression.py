"""Marks an expression by comparing it with the worksheet's key at several sets of givens."""

from __future__ import annotations

from functools import cached_property, lru_cache

from grader.expressions import ExpressionReader
from grader.expressions.display import show
from grader.marking.attempt import Attempt
from grader.marking.feedback import CORRECT, INCORRECT, Feedback
from grader.marking.kinds.base import KindMarker, Preview
from grader.marking.kinds.comparison import TypedFormula, has_decimals, points
from grader.marking.kinds.expression_key import ExpressionKey
from grader.marking.kinds.expression_slips import ONLY_THESE_NUMBERS
from grader.marking.kinds.variation import Regime, Sample, Variation
from grader.marking.marks import Mark, new_mark
from grader.problems.key import ProblemKey
from grader.problems.plan import Plan
from grader.units import describe_dimension
from grader.units.kinds import DIMENSIONLESS
from grader.worksheet.dimensions import dimension_of
from grader.worksheet.expression import Expression, FormulaError, names
from grader.worksheet.step_graph import Slip
from grader.worksheet.steps import dependencies

_REMEMBERED_ANSWERS = 1024
_REMEMBERED_REGIMES = 32
_DIAGNOSED_READINGS = 4
_SECOND_POSITION = 0.8

_STRAINED = "It is right only if what follows a / is all denominator, even after a * sign."
_NO_FAIR_KEY = "The key cannot be written in the part's symbols: `grader check` says why."


class ExpressionMarker(KindMarker):
    """Each distinct answer is compared with the key once, whatever numbers its students have."""

    def __init__(self, plan: Plan, index: int) -> None:
        super().__init__(plan, index)
        self._dimensions = {name: step.kind.dimension for name, step in self.part.symbols.items()}
        self._reader = ExpressionReader(self._dimensions, self.part.step.kind.dimension)
        self._keys: dict[Regime, ExpressionKey] = {}
        self._judged = lru_cache(_REMEMBERED_ANSWERS)(self._judge)

    def read(self, key: ProblemKey, text: str) -> Preview:
        reading = self._reader.read(text)
        return Preview(reading.status, reading.shown, reading.note, reading.mathml)

    def mark(self, key: ProblemKey, text: str, attempt: Attempt) -> Mark:
        if not text.strip():
            return self.unread(text, "")
        mark, unexplained = self._judged(self._key_for(key), text)
        if unexplained and not self._has_look_up and self._fits_own_numbers(key, unexplained):
            return self._incorrect(text, unexplained.tree, ONLY_THESE_NUMBERS)
        return mark

    @cached_property
    def _variation(self) -> Variation:
        return Variation(self.plan, self.part)

    @cached_property
    def _has_look_up(self) -> bool:
        """If so, to say that an answer fits the student's numbers would confirm a hidden one."""
        steps = dependencies([self.part.step, *self.part.symbols.values()])
        return not self.plan.problem.look_up.isdisjoint(steps)

    def _key_for(self, key: ProblemKey) -> ExpressionKey:
        variation, typical = self._variation, self.plan.typical_values
        regime = variation.regime_of(key.values)
        found = self._keys.get(regime)
        if found is None:
            # Numbers that are no one student's, so that no mark depends on who is marked first.
            own = variation.own(typical) if variation.regime_of(typical) == regime else []
            if len(self._keys) >= _REMEMBERED_REGIMES:
                self._keys.clear()
            found = ExpressionKey(self.plan, variation, own or variation.own(key.values))
            self._keys[regime] = found
        return found

    def _judge(self, key: ExpressionKey, text: str) -> tuple[Mark, TypedFormula | None]:
        """The mark; and if the answer is wrong by no known slip, its likeliest reading."""
        part, reading = self.part, self._reader.read(text)
        if not reading.trees:
            return self.unread(text, reading.note), None
        answers = [TypedFormula(tree, part.symbols) for tree in reading.trees]
        strained = [TypedFormula(tree, part.symbols) for tree in reading.strained]
        for candidates, review in ((answers, None), (strained, _STRAINED)):
            if right := key.right(candidates):
                answer, method = right
                notes = CORRECT._replace(reason=f"It follows {method.name}." if method else "")
                shown = show(answer.tree).text
                mark = new_mark(part, text, "correct", notes, share=1, read_as=shown, review=review)
                return mark, None
        if not key.is_fair:
            notes, shown = Feedback(reason="Your instructor will mark this."), reading.shown
            mark = new_mark(part, text, "needs-review", notes, read_as=shown, review=_NO_FAIR_KEY)
            return mark, None
        for answer in answers[:_DIAGNOSED_READINGS]:
            if slip := key.slip(answer):
                return self._incorrect(text, answer.tree, slip), None
        return self._incorrect(text, answers[0].tree, None), answers[0]

    def _fits_own_numbers(self, key: ProblemKey, answer: TypedFormula) -> bool:
        variation = self._variation
        own = variation.own(key.values)
        if variation.position:
            again = [Sample(one.values.copy(), one.stretch, _SECOND_POSITION) for one in own]
            own += map(variation.worked, again)
        return any(answer.matches(scale) for scale in points(variation, own))

    def _incorrect(self, text: str, tree: Expression, slip: Slip | None) -> Mark:
        # Numbers typed in place of symbols upset the dimension, but that is not the mistake.
        reason = "" if slip is ONLY_THESE_NUMBERS else self._dimension_fault(tree)
        if reason and has_decimals(tree):
            reason += " Use the symbols, and not their values."
        if not reason and not slip:
            has_dimension = self.part.step.kind.dimension != DIMENSIONLESS and any(names(tree))
            reason = "Its dimension is right. " * has_dimension + "Check each term and its sign."
        notes = INCORRECT._replace(reason=reason, slip=slip.sentence if slip else "")
        diagnosis, shown = slip.id if slip else None, show(tree).text
        return new_mark(self.part, text, "incorrect", notes, diagnosis=diagnosis, read_as=shown)

    def _dimension_fault(self, tree: Expression) -> str:
        wanted = self.part.step.kind.dimension
        try:
            found = dimension_of(tree, self._dimensions)
        except FormulaError as error:
            return f"Its dimensions do not agree. {error}"
        if found is None or found == wanted:
            return ""
        gives, needs = describe_dimension(found), describe_dimension(wanted)
        return f"Its dimension is wrong: it gives {gives}, and the answer is {needs}."
