"""Unicode and LaTeX to one plain spelling: ^ for a power, _ for a subscript, Greek as letters."""

from __future__ import annotations

import re
import unicodedata
from itertools import groupby

MAX_EXPRESSION_LENGTH = 500

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi chi "
    "psi omega Gamma Delta Theta Lambda Sigma Phi Psi Omega"
)
GREEK = dict(zip(_GREEK_NAMES.split(), "αβγδεζηθκλμνξπρστφχψωΓΔΘΛΣΦΨΩ", strict=True))

_SIGNS = str.maketrans(
    dict.fromkeys("−–—‐‒", "-")
    | dict.fromkeys("×·⋅∙•∗", "*")
    | dict.fromkeys("÷⁄∕", "/")
    | dict.fromkeys("′’", "'")
    | dict.fromkeys('"”', "''")
    | dict.fromkeys("$~`", " ")
    | {"ˆ": "^", "∆": "Δ", "≈": "=", "√": " sqrt", "【": "[", "】": "]"}
)
_COMMANDS = (
    GREEK
    | {f"var{name}": GREEK[name] for name in ("epsilon", "theta", "rho", "phi")}
    | dict.fromkeys(("cdot", "times", "ast"), "*")
    | dict.fromkeys(("vert", "lvert", "rvert"), "|")
    | dict.fromkeys(("left", "right", "big", "Big", "bigg", "Bigg", "rm", "displaystyle"), "")
    | dict.fromkeys(("bigl", "bigr", "Bigl", "Bigr", "biggl", "biggr", "!"), "")
    | dict.fromkeys(("quad", "qquad", ",", ";", ":", " ", "(", ")", "[", "]"), " ")
    | dict.fromkeys(("frac", "dfrac", "tfrac", "cfrac"), "\\")
    | {"div": "/", "infty": "∞", "prime": "'", "ell": "l", "approx": "=", "{": "(", "}": ")"}
)
FRACTION = "\\"
"""Stands for LaTeX's \\frac, once every other command is gone."""

_PROGRAMMING = re.compile(r"\b(?:[Mm]ath|np|numpy)\.(?=[A-Za-z])|(?<=\b[Pp][Ii])\(\)")
_ROOT_POWER = re.compile(r"\^ ?(-?1/[2-9])(?![\d.])")
"""Nobody raises to the power 1, so x^1/2 is a root."""
_COMMAND = re.compile(r"\\([A-Za-z]+|.?)")
_FONT = re.compile(r"\\(?:text(?:rm|it)?|math(?:rm|it|bf)|operatorname) ?\{([^{}]*)\}")
_DOTTED = re.compile(r"\\dot ?(?:\{ ?(\w) ?\}|(\w))")
_NTH_ROOT = re.compile(r"\\sqrt ?\[ ?(\d) ?\]")
_BARE_FRACTION = re.compile(r"\\ ?(?:(\w) ?(\w)|(\w)(?= ?\{))")
_BRACED_LETTER = re.compile(r"\{([^\W\d])\}(?=_)")
_RAISED_PRIMES = re.compile(r"\^(?:\{ ?('[' ]*)\}|('+))")
_BRACED_INDEX = re.compile(r" ?_ ?[{(]([\w∞, ]+)[})]")
_POWER_THEN_INDEX = re.compile(r"(\^(?:\d|\{\d\}|\(\d\)))(_(?:[^\W_]+ |[^\W_]|∞))")
_INDEX_THEN_PRIMES = re.compile(r"(_[^\W_]+|_∞) ?('+)")


class UnreadableError(ValueError):
    """The text is not an expression. The message is for the student."""


def plain(text: str) -> str:
    """`text` in the plain spelling, with single spaces. Raises UnreadableError."""
    text = _short(" ".join(text.split()))
    if not text.isascii():
        text = _short(_from_unicode(text))
    text = text.translate(_SIGNS).replace("**", "^")
    text = _ROOT_POWER.sub(r"^(\1)", _PROGRAMMING.sub("", text))
    if "\\" in text:
        text = _from_latex(text)
    text = _BRACED_LETTER.sub(r"\1", text)
    text = _RAISED_PRIMES.sub(lambda match: (match[1] or match[2]).replace(" ", ""), text)
    text = _BRACED_INDEX.sub(lambda match: f"_{match[1].replace(' ', '')} ", text)
    text = _POWER_THEN_INDEX.sub(r"\2\1 ", text)
    text = _INDEX_THEN_PRIMES.sub(r"\2\1 ", text)
    return re.sub(r"(Δ|[Dd]elta) (?=[A-Za-z])", r"\1", " ".join(text.split()))


def _short(text: str) -> str:
    if len(text) > MAX_EXPRESSION_LENGTH:
        raise UnreadableError(f"This is longer than {MAX_EXPRESSION_LENGTH} characters.")
    return text


def _from_unicode(text: str) -> str:
    pieces = []
    visible = (character for character in text if unicodedata.category(character) != "Cf")
    for form, characters in groupby(visible, key=_form):
        run = "".join(characters)
        # Unicode's own folding would turn r² into r2, and a circled digit into a number.
        folded = run if form == "<circle>" else unicodedata.normalize("NFKD", run)
        layout = {"<super>": "^({})", "<sub>": "_{{{}}}", "<fraction>": "({})"}.get(form, "{}")
        pieces.append(layout.format(folded))
    return "".join(pieces).replace("\N{COMBINING DOT ABOVE}", "dot")


def _form(character: str) -> str:
    """Such as "<super>" for a raised character."""
    return unicodedata.decomposition(character).partition(" ")[0]


def _from_latex(text: str) -> str:
    if _NTH_ROOT.search(text):
        raise UnreadableError("Write a root other than a square root as a power, such as x^(1/3).")
    text = _FONT.sub(r"\1", _DOTTED.sub(lambda match: f"{match[1] or match[2]}dot", text))
    # The name of a function, such as \ln, needs only to lose its backslash.
    text = _COMMAND.sub(lambda match: _COMMANDS.get(match[1], f" {match[1]} "), text)
    return _BARE_FRACTION.sub(
        lambda match: FRACTION + "".join(f"{{{one}}}" for one in match.groups() if one), text
    )
