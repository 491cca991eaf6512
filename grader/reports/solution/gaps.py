"""Text that is made once with gaps in it, and filled with each student's digits."""

from __future__ import annotations

import re
from operator import itemgetter

_FIRST_GAP = 0xF0000
"""Gap n is a run of the private character n places after this."""
_GAP = re.compile("([\U000f0000-\U000ffffd])\\1*")


def gap(number: int, width: int = 1) -> str:
    """What stands for that number's digits. In a picture it is as wide as `width` digits."""
    return chr(_FIRST_GAP + number) * width


class Gapped:
    def __init__(self, text: str, count: int) -> None:
        """`count` is how many numbers there are. A gap beyond them is the author's own text."""
        pieces = _GAP.split(text)
        self._pieces, order = tuple(pieces), list(range(count, count + len(pieces)))
        for index in range(1, len(pieces), 2):
            if (number := ord(pieces[index]) - _FIRST_GAP) < count:
                order[index] = number
        self._in_order = itemgetter(*order)

    def filled(self, digits: tuple[str, ...]) -> str:
        return "".join(self._in_order(digits + self._pieces))
