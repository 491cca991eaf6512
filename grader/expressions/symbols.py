"""A part's symbols, the ways of typing each, and how a run such as πkL splits into them."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator
from itertools import islice, product
from typing import Literal, NamedTuple

from grader.expressions.spelling import GREEK, UnreadableError, plain

WORD = re.compile(r"[^\W\d_](?:[^\W_]|[∞']|_(?:[^\W_]|∞)+(?:,(?:[^\W_]|∞)+)*)*")
"""Letters with no space between them, and their digits, primes and subscripts."""

_FUNCTION_NAMES = (
    "sqrt ln log10 exp abs floor ceil sin cos tan cot sinh cosh tanh coth sech csch acosh erf erfc"
)
FUNCTIONS = {name: name for name in _FUNCTION_NAMES.split()} | {
    "log": "ln",
    "loge": "ln",
    "lg": "log10",
    "arcosh": "acosh",
    "arccosh": "acosh",
}
# As some textbooks write them. Where t and h are symbols, th is their product.
_SHORT_FUNCTIONS = {"sh": "sinh", "ch": "cosh", "th": "tanh"}

_NAMES = {letter: [name] for name, letter in GREEK.items()} | {
    "∞": ["inf", "infty", "infinity", "oo"],
    "Δ": ["Delta", "delta", "d"],
    "ε": ["epsilon", "eps"],
}
_LETTERS = GREEK | {"inf": "∞", "infty": "∞", "infinity": "∞", "eps": "ε"}
_MAX_SPELLINGS = 64
_MAX_NAME_LENGTH = 30
_UNKNOWN = re.compile(r".(?:_.+|[\d∞']*)")


class WordPiece(NamedTuple):
    """`text` is a symbol's name as the author wrote it, a function's name, or what was typed."""

    kind: Literal["symbol", "function", "pi", "e", "number", "unknown"]
    text: str


# A word is split in the cheapest way: into known names if it can be, and into few of them.
_KNOWN, _UNUSUAL, _NOT_KNOWN = 1, 100, 10_000
_PI = WordPiece("pi", "π")


def stem_and_index(name: str) -> tuple[str, str]:
    """A symbol as it is printed: "theta_b" is ("θ", "b"), "r2" is ("r", "2")."""
    stem, _, index = plain(name).replace(" ", "").partition("_")
    if ending := re.fullmatch(r"(\D+?)(\d+|∞|inf|infty)", stem):
        stem, index = ending[1], f"{ending[2]}_{index}"
    stem = re.sub(r"^(?:[Dd]elta|d)(?=T)|^Delta(?=.)", "Δ", stem)
    indices = [_LETTERS.get(item, item) for item in re.split("[_,]", index) if item]
    if stem in ("Delta", "delta") and indices[:1] == ["T"]:
        stem, indices = "ΔT", indices[1:]
    if indices[:1] == ["dot"]:
        stem, indices = f"{stem}dot", indices[1:]
    return _LETTERS.get(stem, stem), ",".join(indices)


def name_faults(names: Iterable[str]) -> Iterator[str]:
    """For an author: why students could not type these symbols, or tell them apart."""
    seen: dict[str, str] = {}
    for name in names:
        if not _can_be_typed(name):
            yield f'Students cannot type "{name}". Use a name such as k, r1, T_inf or theta_b.'
            continue
        spelling = _spellings(name)[0]
        if spelling in FUNCTIONS or spelling == "π":
            yield f'"{name}" already has a meaning in an expression. Rename the symbol.'
        elif seen.setdefault(spelling, name) != name:
            yield f'"{seen[spelling]}" and "{name}" are typed alike. Rename one of them.'


class Symbols:
    """The symbols of one part."""

    def __init__(self, names: Collection[str]) -> None:
        usable = [name for name in names if _can_be_typed(name)]
        self._names = {spelling: name for name in usable for spelling in _spellings(name)}
        self._names |= {_bare(plain(name)): name for name in usable}
        self._longest = max(map(len, [*self._names, *FUNCTIONS])) * 2

    def __contains__(self, spelling: str) -> bool:
        return spelling in self._names

    def split(self, word: str) -> list[WordPiece]:
        """The factors and functions that a `WORD` is made of."""
        best: dict[int, tuple[int, list[WordPiece]]] = {len(word): (0, [])}
        for start in reversed(range(len(word))):
            options = [
                (cost + best[end][0], [piece, *best[end][1]])
                for end, cost, piece in self._pieces(word, start)
                if end in best and _may_precede(piece, best[end][1])
            ]
            if options:
                best[start] = min(options, key=lambda option: option[0])
        return best[0][1] if 0 in best else [WordPiece("unknown", word)]

    def in_other_case(self, typed: str) -> str | None:
        """The symbol that differs from this only in its capitals."""
        wanted = _bare(typed).casefold()
        return next((name for own, name in self._names.items() if own.casefold() == wanted), None)

    def _pieces(self, word: str, start: int) -> Iterator[tuple[int, int, WordPiece]]:
        """Each piece that could begin here, the longest first, with its end and its cost."""
        if digits := re.match("[0-9]+", word[start:]):
            yield start + digits.end(), _UNUSUAL, WordPiece("number", digits[0])
        if not word[start].isalpha():
            return
        for end in range(min(len(word), start + self._longest), start, -1):
            typed = _bare(word[start:end])
            if word[end - 1] in "_,":
                continue
            if typed in self._names:
                yield end, _KNOWN, WordPiece("symbol", self._names[typed])
            elif typed.lower() in FUNCTIONS:
                yield end, _KNOWN, WordPiece("function", FUNCTIONS[typed.lower()])
            elif typed.lower() in ("π", "pi"):
                yield end, _KNOWN, _PI
            elif typed in _SHORT_FUNCTIONS:
                yield end, _UNUSUAL, WordPiece("function", _SHORT_FUNCTIONS[typed])
            elif typed == "e" and end == len(word):
                yield end, _UNUSUAL, WordPiece("e", "e")
        if unknown := _UNKNOWN.match(word, start):
            yield unknown.end(), _NOT_KNOWN, WordPiece("unknown", unknown[0])


def _may_precede(piece: WordPiece, rest: list[WordPiece]) -> bool:
    """A digit after a letter is a subscript: r3 is not 3 times r. But h2πr is h times 2πr."""
    if not rest or rest[0].kind != "number" or piece.kind == "function":
        return True
    return piece.kind == "symbol" and rest[0].text in ("2", "4") and rest[1:2] == [_PI]


def _can_be_typed(name: str) -> bool:
    try:
        return len(name) <= _MAX_NAME_LENGTH and bool(WORD.fullmatch(plain(name)))
    except UnreadableError:
        return False


def _bare(spelling: str) -> str:
    return re.sub("[_, ]", "", spelling)


def _spellings(name: str) -> list[str]:
    """With each Greek letter and ∞ as itself, which comes first, or by name."""
    letters = _bare("".join(stem_and_index(name)))
    ways = product(*([letter, *_NAMES.get(letter, ())] for letter in letters))
    return ["".join(way) for way in islice(ways, _MAX_SPELLINGS)]
