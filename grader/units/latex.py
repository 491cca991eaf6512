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
_WORDS = frozenset(
    [
        "watt",
        "joule",
        "metre",
        "meter",
        "kelvin",
        "second",
        "hour",
        "kilogram",
        "gram",
        "celsius",
        "degreeCelsius",
        "percent",
        "per",
        "square",
        "squared",
        "cubic",
        "cubed",
        "pi",
        "ln",
        "lambda",
        "alpha",
        "beta",
        "eta",
        "theta",
        "epsilon",
        "varepsilon",
        "delta",
        "phi",
        "Phi",
        "rho",
        "sigma",
        "deg",
    ]
)
_STYLES = frozenset(
    [
        "mathrm",
        "text",
        "textrm",
        "textnormal",
        "textbf",
        "textit",
        "mathit",
        "mathbf",
        "mathsf",
        "operatorname",
        "mbox",
        "rm",
        "bf",
        "boxed",
        "underline",
        "displaystyle",
        "left",
        "right",
        "dot",
        "bar",
        "overline",
        "si",
        "unit",
        "num",
        "ensuremath",
    ]
)

_COMMAND = re.compile(r"\\([A-Za-z]+) ?|\\(.)")
_TWO_ARGUMENTS = re.compile(r"\\([dt]?frac|SI|qty) ?\{([^{}]*)\} ?\{([^{}]*)\}")
# A group that is not an argument of one of the commands above.
_INNER_GROUP = re.compile(r"(?<!frac)(?<!\\SI)(?<!\\qty)(?<!\x00)\{([^{}]*)\}")
_FIRST_ARGUMENT = re.compile(r"(\\(?:[dt]?frac|SI|qty)\{[^{}]*\}) ?(?=\{)")
_SCRIPT = re.compile(r"([_^]) ?\{([^{}]*)\}")
_BARE_NUMBER = re.compile(r"[-+]?[\d.]+")
_MAX_DEPTH = 8


def from_latex(text: str) -> str:
    """Plain text for `text`. A command that is not known stays, and so is not read."""
    if text.count("$") - text.count("\\$") > 1:
        text = re.sub(r"(?<!\\)\$", "", text)
    text = _COMMAND.sub(_command, text)
    for _ in range(_MAX_DEPTH):
        if "{" not in text:
            break
        text = _SCRIPT.sub(_script, text)
        text = _TWO_ARGUMENTS.sub(_two_arguments, text)
        text = _FIRST_ARGUMENT.sub("\\1\x00", text)
        text = _INNER_GROUP.sub(_group, text).replace("\x00", "")
    return text


def _command(match: re.Match[str]) -> str:
    name, sign = match.groups()
    if sign:
        return " " if sign in ",;: " else "" if sign in "!()[]" else sign
    if name in _STYLES:
        return ""
    if name in _WORDS:
        return f" {name} "
    return _SYMBOLS.get(name, match[0].rstrip() if name.endswith("frac") else match[0])


def _script(match: re.Match[str]) -> str:
    mark, inside = match[1], match[2].strip()
    return f"^({inside})" if mark == "^" else f"_{inside}"


def _group(match: re.Match[str]) -> str:
    # The argument of a script is left for the next round, which brackets it.
    return match[0] if match.string[: match.start()].endswith("^") else match[1]


def _two_arguments(match: re.Match[str]) -> str:
    command, first, second = (part.strip() for part in match.groups())
    if not command.endswith("frac"):
        return f"{first} {second}"
    if _BARE_NUMBER.fullmatch(second):
        return f" {first}/{second} "
    return f" {first}/({second}) "
