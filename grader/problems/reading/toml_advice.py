"""The likely cause of a text that is not TOML, and its fix, for someone new to TOML."""

from __future__ import annotations

import re
from collections.abc import Iterator

_LONGEST_LINE = 2000
_LONGEST_EXAMPLE = 60
_DATES = ("due", "opens", "show_marks", "show_solutions")
_TRUTHS = {"true": "true", "yes": "true", "on": "true", "false": "false", "no": "false"}
_TEXT_OR_COMMENT = re.compile(
    r'''"""(?:\\.|[^\\])*?"{3,5}|'{3}.*?'{3,5}|(?P<long>(?:"{3}|'{3}).*)'''
    r"""|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|(?P<short>["'][^\n]*)|#[^\n]*""",
    re.DOTALL,
)
"""The named groups are texts that are never closed."""
_PAIR = re.compile(r"([\w.-]+)\s*=\s*([^=,{}\[\]#]*)")
_VALID_BARE = re.compile(r"true|false|[-+]?\d+(\.\d+)?([eE][-+]?\d+)?|\d{4}-\d\d-\d\d[-+:.\dTZ ]*")
_CLOSERS = {"[": "]", "{": "}"}


def advice(text: str, error: str) -> tuple[int, str]:
    """The line at fault, and what to do there. `error` is what the TOML reader said."""
    found = re.search(r"at line (\d+), column (\d+)", error)
    number = int(found[1]) if found else text.count("\n") + 1
    line = "".join(text.split("\n")[number - 1 : number])[:_LONGEST_LINE].rstrip()
    column = int(found[2]) - 1 if found else 0
    if "\xa0" in line:
        return number, "The line has a no-break space; type an ordinary one."
    if re.search("[“”‘’]", _blanked(line)):
        return number, 'Use straight quotes ("), not curly ones.'
    if ("string" in error and "\\" in error) or "hex value" in error:
        return number, "For a backslash, as in maths, use 'single quotes'."
    if earlier := _left_open(text, number, error):
        return earlier
    fixes = (*_repeats(line, error), *_headings(line), *_quotes(line, column), *_pairs(line))
    return number, next(iter(fixes), 'Each line is a [heading], or name = "value".')


def _blanked(text: str) -> str:
    """With ~ for each character of a string and a space for each of a comment."""

    def blank(found: re.Match[str]) -> str:
        filler = " " if found[0].startswith("#") else "~"
        return found[0] if found.lastgroup else re.sub(".", filler, found[0])

    return _TEXT_OR_COMMENT.sub(blank, text)


def _left_open(text: str, number: int, error: str) -> tuple[int, str] | None:
    """A bracket or a long text that is never closed is noticed only some lines later."""
    opened: list[tuple[str, int]] = []
    for index, line in enumerate(_blanked(text).split("\n"), 1):
        if (quotes := re.search("\"{3}|'{3}", line)) and index <= number:
            return index, f"The text that begins on this line needs {quotes[0]} at its end."
        if re.match(r"\s*\[+[\w. -]+\]*\s*$", line):
            continue
        for bracket in re.findall(r"[\[\]{}]", line):
            if bracket in _CLOSERS:
                opened.append((bracket, index))
            elif opened and _CLOSERS[opened[-1][0]] == bracket:
                opened.pop()
    unclosed = [(bracket, index) for bracket, index in opened if index <= number]
    if not unclosed or not ("Unclosed" in error or unclosed[-1][1] < number):
        return None
    bracket, index = unclosed[-1]
    return index, f"A {bracket} on this line is never closed. Add {_CLOSERS[bracket]} at its end."


def _repeats(line: str, error: str) -> Iterator[str]:
    if not re.search("twice|overwrite|Duplicate|immutable|redefine", error):
        return
    if heading := re.match(r"\s*\[+([\w.]*(?:problems|parts|layers))\]", line):
        yield (
            f"Head every one of them [[{heading[1]}]], with double brackets, and do not also "
            f"write {heading[1].rpartition('.')[2]} = [...]."
        )
    elif line.lstrip().startswith("["):
        yield (
            "This table is already written above. Join the two, or put [[problems]] before a "
            "new problem."
        )
    else:
        yield (
            "This name already has a value above. Remove one, or put [[problems.parts]] before a "
            "new part."
        )


def _headings(line: str) -> Iterator[str]:
    if line.lstrip().startswith("[") and "=" not in line and "," not in line:
        yield (
            "A heading has no spaces, and as many brackets after it as before: [[problems]], "
            "[problems.given]."
        )


def _quotes(line: str, column: int) -> Iterator[str]:
    blanked = _blanked(line)
    if not re.search("[\"']", blanked) and not re.search(r"~\s*\w[^=]*~", blanked):
        return
    if blanked[:column].endswith("~") or re.match(r"\s*\w+\s*=\s*~+\s*\w", blanked):
        yield "A quotation mark within the text ends it early. Put ''' before and after the text."
    else:
        yield "A quotation mark is missing. Text of several lines has ''' before and after it."


def _pairs(line: str) -> Iterator[str]:
    blanked = _blanked(line)
    if re.search(r"(^|\s)(//|%|;)", blanked) and not re.search(r"\d\s*%", blanked):
        yield "A comment begins with #."
    if colon := re.search(r"(?:^|[{,])\s*([A-Za-z][\w.]*)\s*:", blanked):
        yield f"Write = in place of the colon: {colon[1]} = ..."
    if spaced := re.search(r"(?:^|[{,])\s*([A-Za-z]\w*(?: +\w+)+)\s*=", blanked):
        yield f"A name has no spaces: {'_'.join(spaced[1].split())}."
    if re.search(r"(?:^|[{,])\s*[\w.]*[^\x00-\x7f][\w.]*\s*=", blanked):
        yield "A name has only English letters, digits and _, such as rho or T_1."
    if re.search(r"[~}\]]\s+[\w.]+\s*=|}\s*{|~\s+~", blanked):
        yield "Put a comma between the entries in { } or [ ]. Outside them, begin a new line."
    if decimal := re.match(r"\s*([\w.]+)\s*=\s*(-?\d*)[,.](\d+)\s*$", blanked):
        yield f"Write a number with a point: {decimal[1]} = {decimal[2] or 0}.{decimal[3]}."
    for pair in _PAIR.finditer(blanked):
        value = line[pair.start(2) : pair.start(2) + len(pair[2].rstrip())]
        is_table = not value and blanked[pair.end() :].startswith(("{", "["))
        if not (is_table or pair[2].startswith("~") or _VALID_BARE.fullmatch(value)):
            yield _bare_value(pair[1], value[:_LONGEST_EXAMPLE])
    if re.search(r"\[\s*[^\s~{\[\]]", blanked):
        yield 'Each text or quantity in a list has its own quotes: ["1 m", "2 m"].'
    if re.match(r"\s*[\w.]+\s*=.*,\s*$", blanked):
        yield "Remove the comma at the end of the line."
    if blanked.rstrip().endswith(("}", "]")) and blanked.lstrip().startswith("{"):
        yield "Put a comma after the entry on the line above."
    if "=" not in blanked and blanked.strip():
        yield "Put # before a comment, or ''' before and after a text of several lines."


def _bare_value(key: str, value: str) -> str:
    if not value:
        return f"{key} has no value. Write one after the =, or remove the line."
    if key in _DATES and value[0].isdigit():
        return f"Write the year first, and a 24-hour time: {key} = 2026-10-23T17:00:00."
    if truth := _TRUTHS.get(value.lower()):
        return f"Write true or false, in small letters: {key} = {truth}."
    what = "A quantity" if re.match(r"[-+.\d]", value) else "Text"
    return f'{what} goes in quotes: {key} = "{value}".'
