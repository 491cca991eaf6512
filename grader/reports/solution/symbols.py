"""One symbol for each quantity of a problem, the same on every line.

A plugin's symbols belong to one formula: every layer's resistance is "R", and their sum is
"R_1 + R_2". Where two quantities would share a symbol, each takes a subscript from its name.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import lru_cache

from grader.problems.model import Problem
from grader.reports.solution.notation import is_symbol
from grader.worksheet.steps import Choice, Formula, Given, Peak, Root, Step, Unknown

_LONGEST_SUBSCRIPT = 10
_Identity = tuple[str, bool]


class Symbols:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._wanted: dict[_Identity, str] = {}
        steps = _reachable([part.step for part in problem.parts])
        for step in steps:
            if step.symbol:
                self._wanted.setdefault(self._identity(step), step.symbol)
        for step in steps:
            self._learn_from(step)
        for step in reversed(steps):
            self._pass_on(step)
        self._symbols = _distinct(self._wanted)

    def of(self, step: Step) -> str:
        """Its symbol, or its name if no formula gives it one."""
        name = step.name.removeprefix("parts.")
        return self._symbols.get(self._identity(step)) or name.replace("such_that.", "required ")

    def is_authored(self, step: Step) -> bool:
        return step.name.startswith("parts.") or step in self._problem.derived

    def _identity(self, step: Step) -> _Identity:
        """A step's twins, on trial or under a part's `with`, share its name and its symbol."""
        unknown = self._problem.unknown
        return step.name, isinstance(step.rule, Given) and not (
            unknown and unknown.name == step.name
        )

    def _learn_from(self, step: Step) -> None:
        if isinstance(step.rule, Formula) and not self.is_authored(step):
            for symbol, source in step.rule.symbols.items():
                self._wanted.setdefault(self._identity(source), symbol)
        if isinstance(step.rule, Unknown):
            result = step.rule.result.signed or step.rule.result
            if stem := self._wanted.get(self._identity(result), "").partition("_")[0]:
                self._wanted.setdefault(self._identity(step.rule.target), f"{stem}_required")

    def _pass_on(self, step: Step) -> None:
        """A branch with no symbol of its own takes that of the choice."""
        symbol = self._wanted.get(self._identity(step))
        if symbol and isinstance(step.rule, Choice):
            for _, branch in step.rule.branches:
                self._wanted.setdefault(self._identity(branch), symbol)


@lru_cache(maxsize=256)
def symbols_of(problem: Problem) -> Symbols:
    return Symbols(problem)


def _reachable(goals: list[Step]) -> list[Step]:
    """All that a solution may show, whichever branches are taken; conditions are left out."""
    seen: set[Step] = set()
    while goals:
        step = goals.pop()
        if step in seen or step.lacks:
            continue
        seen.add(step)
        match step.rule:
            case Formula(symbols=symbols):
                goals += symbols.values()
            case Choice(branches=branches):
                goals += [branch for _, branch in branches]
            case Root(residual=goal) | Peak(objective=goal):
                goals.append(goal)
            case Unknown(result=result, target=target):
                goals += [result, target]
    return sorted(seen, key=lambda step: step.slot)


def _distinct(wanted: dict[_Identity, str]) -> dict[_Identity, str]:
    families: dict[str, dict[_Identity, str]] = defaultdict(dict)
    for identity, symbol in wanted.items():
        families[symbol.partition("_")[0]][identity] = symbol
    symbols: dict[_Identity, str] = {}
    for family in families.values():
        uses = Counter(family.values())
        crowded = len(uses) < len(family)
        # In a crowded family, r_1 would suggest an order that its neighbours no longer follow.
        renamed = [
            identity
            for identity, symbol in family.items()
            if uses[symbol] > 1 or (crowded and symbol.partition("_")[2].isdigit())
        ]
        taken = {symbol for identity, symbol in family.items() if identity not in renamed}
        symbols |= family
        for identity in renamed:
            options = _qualified(family[identity], identity[0])
            symbols[identity] = next(option for option in options if option not in taken)
            taken.add(symbols[identity])
    return symbols


def _qualified(symbol: str, name: str) -> Iterator[str]:
    """Ways to tell this quantity from others of its symbol, best first."""
    stem, _, index = symbol.partition("_")
    base = stem if index.isdigit() else symbol
    owner, _, rest = name.rpartition(".")
    words = rest.split("_")
    if not is_symbol(symbol):
        yield name
    elif owner:
        short = owner.rpartition(".")[2].replace("_", " ")
        fitting = [short, *short.split()[::-1]]
        for subscript in [text for text in fitting if len(text) <= _LONGEST_SUBSCRIPT][:1]:
            yield f"{base}_{subscript}"
            yield f"{base}_{subscript}_{words[0]}"
    elif words[1:] and len(words[0]) <= _LONGEST_SUBSCRIPT:
        yield f"{base}_{words[0]}"
    else:
        yield base
    count = 0
    while True:
        count += 1
        yield f"{base}_{count}"
