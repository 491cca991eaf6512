"""One symbol for each quantity of a problem, the same on every line of every part.

A plugin's symbols belong to one formula: every layer's resistance is "R", and their sum is
"R_1 + R_2". Where two quantities would share a symbol, each takes a subscript from its name.
"""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Container, Iterator
from itertools import count

from grader.problems.names import PRIMES, is_symbol
from grader.reports.solution.decisions import Decisions
from grader.reports.solution.notation import Leaf, symbol
from grader.reports.solution.outline import Entry
from grader.reports.solution.searches import sought
from grader.units import kinds
from grader.worksheet.steps import Choice, Formula, Given, Step, Unknown

_LONGEST_SUBSCRIPT = 10
_SHORT = {"inside": "in", "outside": "out"}
_FILLERS = frozenset({"at", "from", "of", "outward", "per", "the", "to", "up"})
_RATES = {
    kinds.HEAT_RATE.dimension: "Q",
    kinds.HEAT_RATE_PER_LENGTH.dimension: "q′",
    kinds.HEAT_FLUX.dimension: "q″",
}
_BY_DIMENSION = {
    "Q": _RATES | {kinds.dimension(W=1, s=1, m=-1): "Q′", kinds.ENERGY_PER_AREA.dimension: "Q″"},
    "q": _RATES,
    "R": {kinds.RESISTANCE_PER_LENGTH.dimension: "R′", kinds.R_VALUE.dimension: "R″"},
    "A": {kinds.LENGTH.dimension: "A′"},
    "V": {kinds.AREA.dimension: "V′"},
}
"""A plugin writes one formula for a whole wall and for a unit of its length or area. As in the
textbooks, one prime means per length, and two per area."""

_AT = "at"

_Identity = tuple[str, bool]


class StepSymbols:
    """The symbols for the steps of `entries`, and for their inputs."""

    def __init__(self, decisions: Decisions, entries: Collection[Entry]) -> None:
        self._problem = problem = decisions.problem
        self._decisions = decisions
        self._unknowns = {step.name for step in problem.unknowns}
        self._wanted: dict[_Identity, tuple[Step, str]] = {}
        for part in problem.parts:
            for name, step in part.symbols.items():
                self._wanted.setdefault(self._identity(step), (step, name))
        chosen_by_author = set(self._wanted)
        asked = {part.step.name for part in problem.parts}
        asked |= {s.rule.result.name for s in problem.graph.steps if isinstance(s.rule, Unknown)}
        for step in problem.graph.steps:
            # The hottest of a wall's temperatures is T_max, whichever of them it is.
            is_choice = isinstance(step.rule, Choice) and step in decisions.numbers.worked
            if is_choice and step.symbol and step.name in asked:
                self._want(decisions.resolved(step), step.symbol)
            if isinstance(step.rule, Formula) and step.symbol:
                for name, source in step.rule.symbols.items():
                    if name.partition("_")[0] == "r" and _is_the_position(source):
                        self._want(source, "r")
        for entry in entries:
            self._want(entry.step, entry.step.symbol)
        for entry in entries:
            if entry.role == "formula" and not self.is_authored(entry):
                for name, source in entry.inputs:
                    self._want(source, name)
        self._want_the_rest(entries)
        self._symbols = _distinct(self._wanted, chosen_by_author)

    def has(self, step: Step) -> bool:
        return self._identity(step) in self._symbols

    def of(self, step: Step) -> str:
        """Its symbol, or its name if no formula gives it one."""
        if letter := self._symbols.get(self._identity(step)):
            return letter
        if step.signed and self.has(signed := self._decisions.resolved(step.signed)):
            return f"|{self.of(signed)}|"
        return re.sub(r"^(such_that|where)\.", "required ", step.name.replace("parts.", ""))

    def is_authored(self, entry: Entry) -> bool:
        return entry.role == "test" or (entry.role == "formula" and self._is_authors(entry.step))

    def leaves(self, entry: Entry) -> dict[str, Leaf]:
        """The symbol for each name in an entry's formula."""
        steps = {entry.step, *(step for _, step in entry.inputs)}
        if entry.role in ("trial", "search"):
            steps.discard(entry.step)
        everywhere = Counter(self.of(step) for step in steps)
        steps -= {step for name, step in entry.inputs if name.startswith("parts.")}
        uses = Counter(self.of(step) for step in steps)
        is_authored, is_asked = self.is_authored(entry), entry.role in ("symbolic", "key")
        letters: dict[str, str] = {}
        for name, step in entry.inputs:
            letter = self.of(step)
            if name.isdigit():
                letter += "_2" * (letter in letters.values())
            elif name.startswith("parts.") and self.has(step) and is_symbol(letter):
                # The same quantity in another part takes that part's name: Q_bare - Q.
                is_shared = everywhere[letter] > 1
                letter += f"_{name.removeprefix('parts.')}" * is_shared
            elif is_authored:
                has_symbol = self.has(step) or letter.startswith("|")
                is_clear = has_symbol and uses[letter] == 1 and not is_symbol(name)
                letter = letter if is_clear and letter not in dict(entry.inputs) else name
            elif is_asked or uses[letter] > 1:
                # Twins that meet in one formula keep the plugin's symbols, which tell them apart.
                letter = name if is_asked else _by_dimension(name, step)
            letters[name] = letter
        return {name: symbol(letter) for name, letter in letters.items()}

    def _is_authors(self, step: Step) -> bool:
        problem = self._problem
        if step.name.startswith("parts.") or step in problem.derived:
            return True
        return step in problem.results and not step.symbol and not problem.describe(step.name)

    def _want_the_rest(self, entries: Collection[Entry]) -> None:
        """A step in a rearranged formula or a search is called as the first formula calls it."""
        shown = [step for entry in entries for step in (entry.step, *dict(entry.inputs).values())]
        shown += [s for e in entries if e.is_of_a_system for s in sought(e.step).values()]
        lacking = {self._identity(step): step for step in shown}
        for step in lacking.values():
            self._want(step, step.symbol)
        for step in self._problem.graph.steps:
            if isinstance(step.rule, Unknown) and self._identity(step.rule.target) in lacking:
                result = step.rule.result.signed or step.rule.result
                stem = result.symbol.partition("_")[0] or "T" * result.kind.absolute
                self._want(step.rule.target, stem and f"{stem}_required")
            # A formula with no subject is a condition or a side calculation, with stand-in names.
            elif isinstance(step.rule, Formula) and step.symbol and not self._is_authors(step):
                for name, source in step.rule.symbols.items():
                    if self._identity(source) in lacking and not source.signed:
                        self._want(source, name)

    def _want(self, step: Step, letter: str) -> None:
        if letter and step.kind is kinds.POSITION:
            # The formula for a whole layer serves up to a point in it, under the layer's symbols.
            letter = letter.partition("_")[0] if _is_the_position(step) else letter
            letter = "x" if letter == "L" else letter
        if letter:
            self._wanted.setdefault(self._identity(step), (step, _by_dimension(letter, step)))

    def _identity(self, step: Step) -> _Identity:
        """A step's twins, on trial or under a part's `with`, share its name and its symbol."""
        if _is_the_position(step):
            return _AT, False
        return step.name, isinstance(step.rule, Given) and step.name not in self._unknowns


def _is_the_position(step: Step) -> bool:
    """Whether it is a part's `at`, or the position that a part asks for."""
    rule = step.rule
    return (rule.trial if isinstance(rule, Unknown) else step).name == _AT


def _by_dimension(letter: str, step: Step) -> str:
    stem, bar, index = letter.partition("_")
    return _BY_DIMENSION.get(stem, {}).get(step.kind.dimension, stem) + bar + index


def _distinct(
    wanted: dict[_Identity, tuple[Step, str]], fixed: Container[_Identity]
) -> dict[_Identity, str]:
    families: dict[str, dict[_Identity, str]] = defaultdict(dict)
    for identity, (_, letter) in wanted.items():
        families[letter.partition("_")[0]][identity] = letter
    symbols: dict[_Identity, str] = {}
    for family in families.values():
        uses = Counter(family.values())
        numbered = [letter for letter in uses if letter.partition("_")[2].lstrip("0").isdigit()]
        # Beside others of its letter, r_2 would suggest an order that they do not follow.
        in_order = len(numbered) == len(family)
        renamed = [
            identity
            for identity, letter in family.items()
            if identity not in fixed and (uses[letter] > 1 or (letter in numbered and not in_order))
        ]
        taken = {letter for identity, letter in family.items() if identity not in renamed}
        symbols |= family
        for identity in renamed:
            options = _qualified(*wanted[identity])
            symbols[identity] = next(option for option in options if option not in taken)
            taken.add(symbols[identity])
    return symbols


def _qualified(step: Step, letter: str) -> Iterator[str]:
    """Ways to tell this quantity from others of its symbol, best first."""
    stem, _, index = letter.partition("_")
    base = stem if index.lstrip("0").isdigit() else letter
    *owners, rest = re.sub(r"^(such_that|where)\.", "", step.name).split(".")
    owned = [word for owner in owners if owner != stem and (word := _subscript(owner))]
    if owned[1:] and owned[-1][0] == index and owners[-1] in _SHORT:
        owned.pop()  # T_i says "inside" already.
    implied = {stem.rstrip(PRIMES).lower(), stem, *step.kind.name.lower().replace("-", " ").split()}
    telling = _subscript(rest, implied) if "_" in rest else ""
    if not is_symbol(letter):
        yield step.name
    if step.name.endswith(f".{_AT}"):
        yield from (f"{stem}_{number}" for number in count(1))
    if owned or not telling:
        yield "_".join([base, *owned])
    if telling:
        yield "_".join([base, *owned, telling])
    yield from ("_".join([base, *owned, str(number)]) for number in count(2))


def _subscript(name: str, implied: set[str] | None = None) -> str:
    """The one word of a name that says most: "inner" of inner_radius, "peak" of size_of_peak."""
    words = name.split("_")
    if implied is None and len(name) <= _LONGEST_SUBSCRIPT:
        return _SHORT.get(name, " ".join(words))
    words = re.split("_(?:of|for)_", name)[-1].split("_")
    telling = [word for word in words if word and word not in _FILLERS | (implied or set())]
    word = telling[0] if telling else ""
    return word if len(word) <= _LONGEST_SUBSCRIPT else word[:4]
