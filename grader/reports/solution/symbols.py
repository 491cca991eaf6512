"""One symbol for each quantity of a problem, the same on every line of every part.

A plugin's symbols belong to one formula: every layer's resistance is "R", and their sum is
"R_1 + R_2". Where two quantities would share a symbol, each takes a subscript from its name.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import count

from grader.problems.problem_set import Problem
from grader.reports.solution.notation import is_symbol
from grader.reports.solution.outline import Inputs
from grader.worksheet.steps import Formula, Given, Step, Unknown

_LONGEST_SUBSCRIPT = 10
_SHORT = {"inside": "in", "outside": "out"}
_FILLERS = frozenset({"at", "from", "of", "outward", "per", "the", "to", "up"})
_Identity = tuple[str, bool]


class Symbols:
    """`lines` are the steps that the solutions show, each with its inputs."""

    def __init__(self, problem: Problem, lines: tuple[tuple[Step, Inputs], ...]) -> None:
        self.problem = problem
        self._wanted: dict[_Identity, tuple[Step, str]] = {}
        for step, _ in lines:
            self._want(step, step.symbol)
        for step, inputs in lines:
            # The sides of a search's equation have only stand-in names.
            if isinstance(step.rule, Formula) and not self.is_authored(step):
                for name, source in inputs:
                    self._want(source, name)
        for step, inputs in lines:
            if isinstance(step.rule, Unknown):
                result = step.rule.result.signed or step.rule.result
                stem = result.symbol.partition("_")[0]
                self._want(step.rule.target, stem and f"{stem}_required")
            if not self.is_authored(step) or isinstance(step.rule, Unknown):
                for name, source in inputs:
                    self._want(source, name)
        self._symbols = _distinct(self._wanted)

    def has(self, step: Step) -> bool:
        return self._identity(step) in self._symbols

    def of(self, step: Step) -> str:
        """Its symbol, or its name if no formula gives it one."""
        return self._symbols.get(self._identity(step)) or step.name.removeprefix("parts.")

    def is_authored(self, step: Step) -> bool:
        """An author's formula keeps the author's names."""
        return step.name.startswith("parts.") or step in self.problem.derived

    def _want(self, step: Step, symbol: str) -> None:
        if symbol:
            self._wanted.setdefault(self._identity(step), (step, symbol))

    def _identity(self, step: Step) -> _Identity:
        """A step's twins, on trial or under a part's `with`, share its name and its symbol."""
        unknown = self.problem.unknown
        is_unknown = unknown is not None and unknown.name == step.name
        return step.name, isinstance(step.rule, Given) and not is_unknown


symbols_for = lru_cache(maxsize=256)(Symbols)


def _distinct(wanted: dict[_Identity, tuple[Step, str]]) -> dict[_Identity, str]:
    families: dict[str, dict[_Identity, str]] = defaultdict(dict)
    for identity, (_, symbol) in wanted.items():
        families[symbol.partition("_")[0]][identity] = symbol
    symbols: dict[_Identity, str] = {}
    for family in families.values():
        uses = Counter(family.values())
        numbered = [symbol for symbol in uses if symbol.partition("_")[2].isdigit()]
        # Beside others of its letter, r_2 would suggest an order that they do not follow.
        in_order = len(numbered) == len(family)
        renamed = [
            identity
            for identity, symbol in family.items()
            if uses[symbol] > 1 or (symbol in numbered and not in_order)
        ]
        taken = {symbol for identity, symbol in family.items() if identity not in renamed}
        symbols |= family
        for identity in renamed:
            options = _qualified(*wanted[identity])
            symbols[identity] = next(option for option in options if option not in taken)
            taken.add(symbols[identity])
    return symbols


def _qualified(step: Step, symbol: str) -> Iterator[str]:
    """Ways to tell this quantity from others of its symbol, best first."""
    stem, _, index = symbol.partition("_")
    base = stem if index.isdigit() else symbol
    *owners, rest = step.name.removeprefix("such_that.").split(".")
    owned = [word for owner in owners if (word := _subscript(owner))]
    telling = _subscript(rest, {stem, *step.kind.name.split()}) if "_" in rest else ""
    if not is_symbol(symbol):
        yield step.name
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
    words = words[words.index("of") :] if "of" in words else words
    telling = [word for word in words if word and word not in _FILLERS | (implied or set())]
    word = telling[0] if telling else ""
    return word if len(word) <= _LONGEST_SUBSCRIPT else word[:4]
