"""Chooses which slip to name, of those that fit a wrong answer."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from grader.marking.compare import is_right
from grader.marking.diagnosis import CLOSEST_MATCH, Match
from grader.marking.slips import LIKELY, OTHER_PART
from grader.marking.toolkit import Toolkit
from grader.problems.key import ProblemKey
from grader.worksheet.step_graph import Slip

MAX_COMPARED = 12
# What counts against a slip, in ranks.
LOOSER_FIT = 2.5
SPOILS_A_RIGHT_ANSWER = 1.5


def likeliest(
    toolkit: Toolkit, key: ProblemKey, matches: Sequence[Match], *, right: Collection[int]
) -> Slip:
    """The commonest slip that fits closely and would leave the parts in `right` right.

    If another is as likely, the sentence mentions that too.
    """
    matches = sorted(matches, key=lambda match: match.candidate.rank)[:MAX_COMPARED]
    if len({match.slip for match in matches}) == 1:
        return matches[0].slip
    closest = min(match.miss for match in matches)

    def doubt(match: Match) -> float:
        candidate = match.candidate
        total = candidate.rank + LOOSER_FIT * (match.miss > closest + 2 * CLOSEST_MATCH)
        if candidate.is_local or not right:
            return total
        values = toolkit.slipped(key, candidate.alteration)
        kept = all(is_right(key.parts[at], values[key.parts[at].part.step.slot]) for at in right)
        return total if kept else total + SPOILS_A_RIGHT_ANSWER

    (least, first), *rest = sorted(((doubt(m), m) for m in matches), key=lambda pair: pair[0])
    for rival_doubt, match in rest:
        slip, rival = first.slip, match.slip
        # A slip in writing the answer says little, so a likely cause of it is worth adding.
        is_likely = rival_doubt <= max(least, LIKELY if first.candidate.alteration.rewrites else 0)
        is_other = rival.id != slip.id and rival.sentence != slip.sentence
        if is_likely and is_other and OTHER_PART not in (slip.id, rival.id):
            otherwise = rival.sentence[0].lower() + rival.sentence[1:]
            joint = "Or," if otherwise.startswith("in ") else "Or"
            return Slip(slip.id, f"{slip.sentence} {joint} {otherwise}")
    return first.slip
