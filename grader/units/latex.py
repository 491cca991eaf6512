"""LaTeX from an equation editor, rewritten as the plain text it displays."""

from __future__ import annotations

import re

_SYMBOLS = {
    "times": "*",
    "cdot": "*",
    "cdotp": "*",
    "ast": "*",
    "bullet": "*",
    "div": "/",
    "circ": "°",
    "degree": "°",
    "textdegree": "°",
    "approx": "≈",
    "simeq": "≈",
    "cong": "≈",
    "sim": "~",
    "pm": "±",
    "mu": "μ",
    "textmu": "μ",
    "Omega": "Ω",
    "Delta": "Δ",
    "infty": "∞",
    "prime": "'",
    "to": "→",
    "rightarrow": "→",
    "Rightarrow": "→",
    "implies": "→",
    "therefore": "",
    "quad": " ",
    "qquad": " ",
    "space": " ",
    "thinspace": " ",
    # siunitx spells out its units, and the unit grammar knows those words.
    "kilo": " kilo",
    "mega": " mega",
    "centi": " centi",
    "milli": " milli",
    "micro": " micro",
}
_WORDS = re.compile(
    "watt|joule|metre|meter|kelvin|second|hour|kilogram|gram|celsius|degreeCelsius|percent|per|"
    "squared?|cubic|cubed|deg|pi|ln|lambda|alpha|beta|eta|theta|(?:var)?epsilon|delta|[pP]hi|rho"
)
_STYLES = re.compile(
    "(?:math|text)?(?:rm|bf|it|sf|tt|normal)|text|operatorname|mbox|boxed|underline|overline|"
    "displaystyle|left|right|dot|bar|si|unit|num|ensuremath"
)

_COMMAND = re.compile(r"\\([A-Za-z]+) ?|\\(.)")
# A tilde is a space, except before a number, where it means "about".
_TIE = re.compile(r"~(?! ?[-+.=\d])")
_BRACE = re.compile(r"([{}])")
_TAKES_TWO = re.compile(r"\\([dt]?frac|SI|qty) ?\x00([^\x00]*)\x00 ?$")
_AWAITS_TWO = re.compile(r"\\(?:[dt]?frac|SI|qty) ?$")
_BARE_NUMBER = re.compile(r"[-+]?[\d.]+")


def from_latex(text: str) -> str:
    """Plain text for `text`. A command that is not known stays, and so is not read."""
    if text.count("$") - text.count("\\$") > 1:
        text = re.sub(r"(?<!\\)\$", "", text)
    text = _TIE.sub(" ", text)
    groups = [""]
    for piece in _BRACE.split(_COMMAND.sub(_command, text.replace("\x00", "\ufffd"))):
        if piece == "{":
            groups.append("")
        elif piece == "}" and len(groups) > 1:
            inside = groups.pop()
            groups[-1] = _close(groups[-1], inside)
        else:
            groups[-1] += piece
    return "{".join(groups)


def _command(match: re.Match[str]) -> str:
    name, sign = match.groups()
    if sign:
        if sign in ",;: ":
            return " "
        return sign if sign in "%$" else "" if sign in "!()[]" else match[0]
    if _STYLES.fullmatch(name):
        return ""
    if _WORDS.fullmatch(name):
        return f" {name} "
    return _SYMBOLS.get(name, match[0])


def _close(before: str, inside: str) -> str:
    """`before` followed by a group in braces."""
    if _AWAITS_TWO.search(before):
        return f"{before}\x00{inside.strip()}\x00"  # Fenced off until the second argument comes.
    if command := _TAKES_TWO.search(before):
        start, first, second = before[: command.start()], command[2], inside.strip()
        if not command[1].endswith("frac"):
            return f"{start}{first} {second}"
        if not _BARE_NUMBER.fullmatch(second):
            second = f"({second})"
        return f"{start} {first}/{second} "
    if before.rstrip().endswith("^"):
        return f"{before}({inside.strip()})"
    return before + inside
