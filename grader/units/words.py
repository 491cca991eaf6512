"""What one run of letters can mean: a unit, that unit in the wrong case, or several joined."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from grader.findings import closest
from grader.units.kinds import Dimension
from grader.units.registry import size_of
from grader.units.vocabulary import DEFINITIONS, JOINABLE, PREFIXES, SHORTHANDS, Definition

# How far a meaning is from what was typed. Among those that fit, the nearest wins.
WRONG_CASE = 1
JOINED = 2
UNLIKELY = 4

_MAX_JOINED = 4
_MAX_LETTERS = 24


class Atom(NamedTuple):
    """A unit with its prefix, if any."""

    definition: Definition
    prefix: str = ""

    @property
    def symbol(self) -> str:
        return self.prefix + self.definition.symbol

    @property
    def size(self) -> tuple[float, Dimension]:
        scale, dimension = self.definition.size or size_of(self.definition.pint)
        return scale * (PREFIXES[self.prefix][1] if self.prefix else 1.0), dimension


class Meaning(NamedTuple):
    cost: int
    atoms: tuple[Atom, ...]


@lru_cache(maxsize=2048)
def meanings(word: str) -> tuple[Meaning, ...]:
    """Every meaning of `word`, nearest first."""
    if len(word) > _MAX_LETTERS:
        return ()
    found = []
    whole = _single(word)
    if whole:
        # In this subject mK is nearly always a metre-kelvin.
        unlikely = UNLIKELY if whole.atoms[0].symbol == "mK" else 0
        found.append(Meaning(whole.cost + unlikely, whole.atoms))
    # A word that is a unit as it stands is not recased into others: cm is never °C·m.
    recase = whole is None or whole.cost > 0 or word.isupper()
    for cost, atoms in _splits(word, _MAX_JOINED):
        # Like units are not run together: mm is never m·m.
        distinct = len({atom.size[1] for atom in atoms}) == len(atoms)
        if len(atoms) > 1 and distinct and (recase or not cost):
            found.append(Meaning(cost + JOINED * (len(atoms) - 1), atoms))
    return tuple(sorted(found, key=lambda meaning: meaning.cost))


@lru_cache(maxsize=512)
def nearest_spelling(word: str) -> str | None:
    exact, _ = _spellings()
    names = [
        name
        for name, atom in exact.items()
        if len(name) > 2 and not name.endswith("ss") and not _is_hybrid(name, atom)
    ]
    return closest(word, [*names, "degrees", "celsius", "fahrenheit", "rankine"])


def _is_hybrid(name: str, atom: Atom) -> bool:
    """Such as "dmetres", with a prefix's symbol on a unit's name. It is read, but never offered."""
    return (
        bool(atom.prefix) and name != atom.symbol and not name.startswith(PREFIXES[atom.prefix][0])
    )


def _splits(word: str, most: int) -> Iterator[Meaning]:
    if not word:
        yield Meaning(0, ())
    elif most:
        for end in range(len(word), 0, -1):
            first = _single(word[:end])
            if first and first.atoms[0].symbol in JOINABLE:
                for rest in _splits(word[end:], most - 1):
                    yield Meaning(first.cost + rest.cost, first.atoms + rest.atoms)


def _single(word: str) -> Meaning | None:
    exact, folded = _spellings()
    if word in exact:
        return Meaning(0, (exact[word],))
    atoms = folded.get(word.lower())
    if not atoms:
        return None
    if len(atoms) > 1 and word != "MM":
        # Only its case tells milli from mega, so the prefix stays as typed: mw is mW, Mw is MW.
        atoms = [atom for atom in atoms if atom.prefix == word[0]] or atoms
    return Meaning(WRONG_CASE, (atoms[0],))


@cache
def _spellings() -> tuple[dict[str, Atom], dict[str, list[Atom]]]:
    """Each spelling as it is, and in lower case."""
    exact: dict[str, Atom] = {}
    for definition in DEFINITIONS:
        names = definition.names.split()
        words = [name for name in names if len(name) > 1 and name.islower()]
        words += [f"{word}s" for word in words]
        for spelling in (definition.symbol, *names, *words):
            exact[spelling] = Atom(definition)
        for prefix in definition.prefixes:
            # Cleaning turns the micro sign into a Greek mu; keyboards without either give u.
            for short in ("μ", "u") if prefix == "µ" else (prefix,):
                for spelling in (definition.symbol, *words):
                    exact.setdefault(short + spelling, Atom(definition, prefix))
            for spelling in (definition.symbol, *words):
                exact[PREFIXES[prefix][0] + spelling] = Atom(definition, prefix)
    by_symbol = {atom.symbol: atom for atom in exact.values()}
    exact.update({word: by_symbol[symbol] for word, symbol in SHORTHANDS.items()})
    folded: dict[str, list[Atom]] = {}
    for spelling, atom in exact.items():
        if atom not in folded.setdefault(spelling.lower(), []):
            folded[spelling.lower()].append(atom)
    return exact, folded
