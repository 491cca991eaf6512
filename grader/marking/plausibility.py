"""Whether a wrong answer is one that the problem's physics allows."""

from __future__ import annotations

from grader.problems.key import ProblemKey


def is_plausible(key: ProblemKey, index: int, answer: float) -> bool:
    """Whether this answer to the part at `index`, in SI units, is physically possible."""
    return key.parts[index].part.step.kind.allows(answer)
