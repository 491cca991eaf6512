"""What each line of a solution is called."""

from __future__ import annotations

from typing import NamedTuple

from grader.problems.key import ProblemKey
from grader.problems.names import quantity_words
from grader.problems.problem_set import Case, Part
from grader.problems.statements import in_words
from grader.problems.wording import shown
from grader.reports.solution.decisions import Decisions
from grader.reports.solution.outline import Entry
from grader.reports.solution.rearranging import called
from grader.reports.solution.searches import sought
from grader.reports.solution.units import WorkingUnits
from grader.units.display import format_quantity
from grader.worksheet.expression import Name
from grader.worksheet.steps import Root, Step, dependencies

_Phrases = tuple[str | Step, ...]
_REMARKS = {"trial": ", by trial", "symbolic": ", in symbols", "key": ", in the symbols asked for"}


class Title(NamedTuple):
    """Words, and givens whose values stand among them."""

    phrases: _Phrases

    def plain_text(self) -> str | None:
        """The text, if it is the same for every student."""
        words = [phrase for phrase in self.phrases if isinstance(phrase, str)]
        return "".join(words) if len(words) == len(self.phrases) else None

    def text(self, key: ProblemKey) -> str:
        return "".join([p if isinstance(p, str) else _value(key, p) for p in self.phrases])


def _value(key: ProblemKey, step: Step) -> str:
    """A given that has a formula is shown even if it follows from an answer."""
    if step.has_value and not key.stated(step):
        unit = key.problem.prepared(WorkingUnits).authors(step.kind)
        return format_quantity(key.worked(step)[step.slot], unit)
    return shown(key, step, solution=True)


class Titles:
    def __init__(self, decisions: Decisions) -> None:
        self._problem, self._cases = decisions.problem, decisions.numbers.key.plan.cases
        self._written: dict[Case, frozenset[Step]] = {}
        self._known: dict[tuple[Entry, Part | None, Case | None], Title] = {}

    def of(self, entry: Entry, part: Part, asker: Part | None) -> Title:
        """A line that answers a part, `asker`, goes by that part's name for it."""
        if entry.is_of_a_system:
            asker = None
        step = asker.step if asker else entry.step
        case = self._changed_case(part, entry.within[-1] if entry.within else step)
        if (entry, asker, case) not in self._known:
            at = asker.case.givens.get("at") if asker and entry.role != "trial" else None
            subject = self._subject(entry, step, part)
            place = (" at ", at) if at and at is not step else ()
            self._known[entry, asker, case] = Title(
                (
                    subject.replace(" at the point", "") if place else subject,
                    *place,
                    *(_changes(case, step) if case else ()),
                    self._remark(entry) + entry.remark,
                )
            )
        return self._known[entry, asker, case]

    def _subject(self, entry: Entry, step: Step, part: Part) -> str:
        if entry.role == "check":
            return "Check that the method holds"
        if entry.role == "test":
            return (
                "Condition for a yes" if part.kind == "yes-no" else "Condition for the right choice"
            )
        steps = list(sought(entry.step).values()) if entry.is_of_a_system else [step]
        first, *others = [quantity_words(self._problem, step.name, step.kind) for step in steps]
        # Only the first word of a name is a word for certain: "h" and "k" keep their case.
        first = first[0].upper() + first[1:] if len(first.split()[0]) > 1 else first
        text = " and ".join([first, *(other[0].lower() + other[1:] for other in others)])
        return f"{text}, {step.context}" if step.context and not entry.within else text

    def _remark(self, entry: Entry) -> str:
        step, sources = entry.step, self._problem.sources
        if entry.role in _REMARKS:
            return _REMARKS[entry.role]
        if entry.within:
            return ", at that trial"
        if step in sources:
            return " (from a table)" if step in self._problem.look_up else " (given)"
        if entry.role == "rearranged" and isinstance(entry.expression, Name):
            return " (required)"
        if entry.role == "formula" and (function := called(entry.expression)):
            return " (from its table)" * function.is_table
        if isinstance(step.rule, Root) and " = " in step.rule.residual.name:
            return f", from {step.rule.residual.name}" * (entry.role != "value")
        return ""

    def _changed_case(self, part: Part, step: Step) -> Case | None:
        """The case that a step belongs to, if the problem's own givens lack it."""
        if self._has(self._problem.case, step):
            return None
        cases = (case for case in (part.case, *self._cases) if self._has(case, step))
        case = next(cases, part.case if step is part.step else None)
        return case if case and case.changed else None

    def _has(self, case: Case, step: Step) -> bool:
        if case not in self._written:
            steps = {*case.givens.values(), *case.solution.named.values()}
            # An author's step may use another part's answer, whose working is that part's.
            others = {part.step for part in self._problem.parts if part.case.changed} - steps
            self._written[case] = frozenset(dependencies(steps, lambda step: step not in others))
        return step in self._written[case]


def _changes(case: Case, step: Step) -> _Phrases:
    """Such as ", with wool thickness = 6 cm"."""
    phrases: list[str | Step] = []
    for path in case.changed:
        if case.givens.get(path) is not step:
            phrases.append(f"{' and' if phrases else ', with'} {in_words(path)} ")
            if path in case.givens:
                phrases += ["= ", case.givens[path]]
            else:
                phrases.append(case.settings.get(path, "changed"))
    return tuple(phrases)
