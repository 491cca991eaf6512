"""The likely fix for an author's formula that cannot be read, or whose dimensions disagree."""

from __future__ import annotations

import re

_AS_CONSTANT = 'Name it under [problems.constants], as in limit = "{}", and use that name here.'
_FIXES = {
    r"\{\{": "Write the name alone. {{ }} is only for statements and prompts.",
    r"^\s*[\w.]+\s*=(?!=)": "Write only what follows the =.",
    r"[\\$]": "A formula is not LaTeX. Write it as on a calculator: a / (b * c).",
    r"[\[\]{}]": "Use round brackets.",
    r"%": "Write a percentage as a fraction, such as 0.05.",
    r"\d,\d": "Write a number with a point, and no commas.",
}
_WITH_UNIT = re.compile(r"(?<![\w.^])\d+(?:\.\d+)? *(?!(?:and|or|pi)\b|[eE][-+\d])[A-Za-z°][\w/^]*")
_QUANTITY_FIXES = {
    r"\d.*(\sto\s|\.\.|\s[-–]\s).*\d": (
        'To draw it for each student, write { from = "...", to = "...", step = "..." }.'
    ),
    r"^\s*[\d.]+\s*[*/]\s*[A-Za-z]{4}|^\s*[A-Za-z][\w.]+\s*[-*/+]|^\s*[A-Za-z]\w*[._][a-z]": (
        'To work it out from other givens, write { formula = "..." }.'
    ),
}


def unreadable(text: str, complaint: str) -> str:
    """The reader's complaint, with its fix."""
    if not complaint.startswith(("Unexpected", "Expected", "There is no function")):
        return complaint
    if call := re.match(r'There is no function "(\w{1,2}|\w+[._]\w+)"', complaint):
        return f"{complaint} To multiply, write {call[1]} * (...)."
    cause = complaint.partition(" Write *")[0]
    fixes = [fix for pattern, fix in _FIXES.items() if re.search(pattern, text)]
    if text.count("(") != text.count(")"):
        fixes.append(f"It has {text.count('(')} of ( and {text.count(')')} of ). Pair them up.")
    if re.search("[<>]", text) and (quantity := _WITH_UNIT.search(text)):
        fixes.append(f"A formula holds no units. {_AS_CONSTANT.format(quantity[0])}")
    return f"{cause} {fixes[0]}" if fixes else complaint


def mismatched(complaint: str) -> str:
    if not complaint.startswith("The formula adds or compares"):
        return complaint
    if "a pure number" not in complaint:
        return f"{complaint} Look for a missing factor, or a wrong name."
    example = "45 degC" if "temperature" in complaint else "..."
    return f"{complaint} A number in a formula has no unit. {_AS_CONSTANT.format(example)}"


def not_a_quantity(text: str, complaint: str) -> str:
    """The complaint, with what to write if the text looks like a range or a formula."""
    fixes = [fix for form, fix in _QUANTITY_FIXES.items() if re.search(form, text[:200])]
    return f'"{text[:200]}" is not one quantity. {fixes[0]}' if fixes else complaint
