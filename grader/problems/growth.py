"""Foresees that a problem's working will be too long, before the time is spent to write it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable

from grader.problems.draft import Draft
from grader.problems.questions import Question, Questions
from grader.problems.reading.given_tree import flatten
from grader.problems.reading.tables import PartTable
from grader.worksheet.step_graph import MAX_STEPS


def ask_all(questions: Questions) -> dict[str, Question]:
    """Each part's question, by its id. Raises OverflowError as soon as they cannot all fit.

    Parts that differ only in the values in `at` and `with` each add about as many steps.
    """
    draft, asked = questions.draft, {}
    steps = draft.shared.graph.steps
    to_come: dict[Hashable, set[str]] = defaultdict(set)
    for table, _ in draft.parts.values():
        to_come[_form(draft, table)].add(_values(table))
    added: dict[Hashable, list[int]] = defaultdict(list)
    for part_id, (table, _) in draft.parts.items():
        before, form = len(steps), _form(draft, table)
        asked[part_id] = questions.question(part_id)
        if _values(table) in to_come[form]:
            to_come[form].remove(_values(table))
            added[form].append(len(steps) - before)
        # The first of a form may also write steps that the rest share.
        foreseen = sum(min(added[f][1:], default=0) * len(to_come[f]) for f in added)
        if len(steps) + foreseen > MAX_STEPS:
            raise OverflowError
    return asked


def _form(draft: Draft, table: PartTable) -> Hashable:
    changed = frozenset(path for path, _, _ in flatten(table.changes, ()))
    return draft.body_of(table.find or ""), table.at is None, changed


def _values(table: PartTable) -> str:
    return repr((table.at, table.changes))
