"""Quantities in the words that students read, in place of the names that an author types."""

from __future__ import annotations

import re
from collections.abc import Mapping

from grader.expressions.display import symbol_text
from grader.problems.problem_set import Case, Problem
from grader.problems.statements import givens_shown, in_words
from grader.units.display import NAMED_DIMENSIONS
from grader.units.kinds import DIMENSIONLESS, LENGTH, NUMBER, Kind
from grader.worksheet.expression import FUNCTIONS
from grader.worksheet.pictures import Curve
from grader.worksheet.steps import Step

_NAME = re.compile(r"(?<![\w.])[A-Za-z]\w*(?:\.[A-Za-z]\w*)*")
_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi rho sigma tau phi chi psi "
    "omega Gamma Delta Theta Lambda Sigma Phi Psi Omega"
)
GREEK = dict(zip(_GREEK_NAMES.split(), "αβγδεζηθκλμνξρστφχψωΓΔΘΛΣΦΨΩ", strict=True))
PRIMES = "′″"
_USUAL_NUMBERS = {
    "Bi": "Biot number",
    "Fo": "Fourier number",
    "Gr": "Grashof number",
    "NTU": "number of transfer units",
    "Nu": "Nusselt number",
    "Pe": "Péclet number",
    "Pr": "Prandtl number",
    "Ra": "Rayleigh number",
    "Re": "Reynolds number",
    "St": "Stanton number",
}
_SURNAMES = {words.split()[0] for words in _USUAL_NUMBERS.values()}


def is_symbol(name: str) -> bool:
    """Whether it reads as mathematics (k, T_inf, dTdx, rho, Bi) and not as words (latent_heat)."""
    stem = name.partition("_")[0].rstrip("0123456789" + PRIMES)
    short = len(stem) == 1 or (len(stem) == 2 and not stem.islower())
    return "." not in name and (short or stem in GREEK or bool(re.fullmatch(r"d[A-Z]d\w", stem)))


def quantity_words(problem: Problem, name: str, kind: Kind) -> str:
    """What the given, result or step of this name is called, such as "outer radius of wool"."""
    if described := _described(problem, name):
        return described
    body, _, rest = name.partition(".")
    if rest and body in problem.bodies:
        return f"{_humanised(rest, kind)} ({in_words(body)})"
    return _humanised(name, kind)


def formula_words(problem: Problem, formula: str) -> str:
    """A derived given's formula. Givens are called as the list of givens calls them."""

    def words(found: re.Match[str]) -> str:
        name = found[0]
        if name in FUNCTIONS or name == "pi":
            return name.replace("pi", "π")
        if name in problem.case.givens:
            return in_words(name)
        step = problem.case.solution.named.get(name)
        return with_article(problem, name, step.kind if step else NUMBER)

    spaced = re.sub(r"\s*([*/])\s*", r" \1 ", formula.replace("**", "^").strip())
    return _NAME.sub(words, spaced.replace("*", "×"))


def symbol_meanings(
    problem: Problem, case: Case, names: Mapping[str, str], steps: Mapping[str, Step]
) -> str:
    """A sentence of Markdown that says what each symbol stands for.

    `names` and `steps` are by symbol. It holds no value that the statement does not show.
    """
    clauses = []
    for symbol, step in steps.items():
        name, letter = names[symbol].strip(), symbol_text(symbol)
        meaning = _position(case) if name == "at" else with_article(problem, name, step.kind)
        if name in case.givens and step in problem.authored and is_symbol(name):
            # Its name says little, so it is told apart as the student has met it.
            if problem.statement and step in problem.sources and step in givens_shown(problem):
                meaning += f" ({{{{ {name} }}}})"
            elif symbol_text(name) != letter:
                meaning += f" {symbol_text(name)}"
        clauses.append(f"{letter} is {meaning}")
    listed = " and ".join(filter(None, [", ".join(clauses[:-1]), *clauses[-1:]]))
    return listed and f"Here {listed}."


def with_article(problem: Problem, name: str, kind: Kind) -> str:
    if name.startswith("parts."):
        return f'the answer to part "{name.removeprefix("parts.")}"'
    words = quantity_words(problem, name, kind)
    first = words.split()[0]
    if first.istitle() and first not in _SURNAMES and not is_symbol(first.partition("-")[0]):
        words = words[0].lower() + words[1:]
    return f"the {words}"


def _position(case: Case) -> str:
    """In the words of the curve that a geometry draws along it."""
    curves = (picture for picture in case.solution.pictures if isinstance(picture, Curve))
    labels = {curve.x_label.lower() for curve in curves if curve.x.name == "at"}
    return f"the {labels.pop() if len(labels) == 1 else 'position'}"


def _described(problem: Problem, name: str) -> str | None:
    """The plugin's words for this result, or for the result that it is a case of."""
    if name.startswith(("parts.", "such_that.")):
        return None
    describe = problem.describe
    if name.count(".") != 2 or name.partition(".")[0] in problem.bodies:
        return describe(name)
    owner, middle, what = name.split(".")
    if middle in ("inside", "outside"):
        text, ending = describe(f"{middle}.{what}"), f"on {owner}"
    else:
        text, ending = describe(f"{owner}.{what}"), middle
    return describe(name) or (text and f"{text} {in_words(ending)}")


def _humanised(name: str, kind: Kind) -> str:
    if name.startswith("parts."):
        own = name.removeprefix("parts.")
        if re.match(r"[a-z]{3}", own):
            return in_words(own)
        return _meaning(own, kind) or f"part {own}, from its formula"
    if name.startswith(("such_that.", "where.")):
        return f"required {in_words(name.partition('.')[2])}"
    if name == "at":
        return "position"
    if name.lower() == "lmtd":
        return "log mean temperature difference"
    if is_symbol(name) or name in _USUAL_NUMBERS:
        return _meaning(name, kind) or f"value of {name}"
    owner, _, what = name.rpartition(".")
    what = "rate of heat generation" if what == "generation" else what
    if owner and (len(what) <= 2 or what in ("value", "beta")):
        owner, what = owner.removesuffix(".k"), kind.name
    owner, what = in_words(owner), in_words(what).replace("r value", "R-value")
    if not owner:
        return what
    if owner.endswith(("inside", "outside")):
        return f"{owner} {what}"
    return f"{what} {'in' if re.search(' (at|from|of) ', what) else 'of'} {owner}"


def _meaning(letter: str, kind: Kind) -> str | None:
    """Words for a step that its author named only by a symbol."""
    if kind.dimension == DIMENSIONLESS:
        return _USUAL_NUMBERS.get(letter.partition("_")[0])
    if kind.dimension == LENGTH.dimension:
        return "length"
    return kind.name if kind.dimension in NAMED_DIMENSIONS else None
