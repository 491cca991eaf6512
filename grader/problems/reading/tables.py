"""The keys of a problem set, as pydantic models. They are the source of its JSON Schema."""

from __future__ import annotations

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, WithJsonSchema

from grader.plugin.givens import NAME_PATTERN

FORMAT = 2
MAX_PROBLEMS = 500
MAX_PARTS = 200
MAX_STEPS = 200
MAX_BODIES = 20
MAX_CHOICES = 26
MAX_SYMBOLS = 30
ID_PATTERN = r"^[A-Za-z0-9_-]+$"

AnyQuantity = Annotated[Any, WithJsonSchema({"x-units": []})]
# JSON has no date-time, so the schema leaves the type open and `policy` checks it.
Moment = Annotated[Any, WithJsonSchema({})]
Attempts = Annotated[Any, WithJsonSchema({"type": ["integer", "string"], "minimum": 1})]
Formula = Annotated[
    Any,
    WithJsonSchema(
        {
            "type": ["string", "object"],
            "properties": {
                "formula": {"type": "string"},
                "kind": {"enum": ["temperature", "difference"]},
            },
            "required": ["formula"],
            "additionalProperties": False,
        }
    ),
]
Conditions = Annotated[
    Any,
    WithJsonSchema(
        {
            "type": ["object", "array"],
            "items": {
                "type": "object",
                "properties": {
                    "find": {"type": "string", "description": "A result, a step or parts.<id>."},
                    "at": {"x-units": [], "description": "The position at which it is taken."},
                    "equals": {"x-units": [], "description": "The value that it must have."},
                },
                "required": ["find", "equals"],
                "additionalProperties": False,
            },
        }
    ),
]
Share = Annotated[float, Field(ge=0, le=1)]


class StrictTable(BaseModel):
    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True, defer_build=True)


class BandTable(StrictTable):
    """Part of the points for an answer that is near."""

    within: str | float
    """A percentage or a quantity, as for `tolerance`."""
    credit: Share
    """The share of the points."""


class MarkingTable(StrictTable):
    tolerance: str | float | None = None
    """A percentage, by default "1%", or a quantity such as "0.5 K"."""
    partial: list[BandTable] | None = None
    """Bands of part credit outside the tolerance."""
    require_unit: bool | None = None
    """Whether a bare number is wrong. By default it is read in the part's unit."""
    carry_forward: Share | None = None
    """Share of the points for right work on the student's own earlier answers; default 1."""
    repeated_slip: Share | None = None
    """Share of the points where the only slip was charged earlier; default 1 (format 1: 0)."""
    carry_needs_evidence: bool | None = None
    """Whether carried credit needs signs of real work; default true (format 1: false)."""


class LateTable(StrictTable):
    per_day: str
    """The share of the marks earned that each day begun costs, such as "10%"."""


class GradingTable(MarkingTable):
    """Marking rules for the whole set, and class policy."""

    opens: Moment = None
    """When served: a TOML date-time before which students see nothing of the set."""
    due: Moment = None
    """The deadline, as a TOML date-time."""
    late: LateTable | None = None
    """The penalty for work handed in after `due`."""
    attempts: Literal["best", "latest", "first"] = "best"
    """Which attempt at each problem counts."""
    max_attempts: Attempts = None
    """When served: how often a student may submit each problem, or "unlimited"; default 10
    (unlimited in format 1, and when solutions are shown at once)."""
    check_steps: bool = True
    """When served: whether a student with a wrong answer may check their intermediate values."""
    show_marks: Moment = None
    """When served: "at-once" (the default), "after-due", "never" or a date-time."""
    show_solutions: Moment = None
    """When served: "after-due" (the default), "at-once", "never" or a date-time."""


class ChoiceTable(StrictTable):
    """One answer that a student may choose."""

    text: str = Field(min_length=1)
    """What the student reads: Markdown, as in a prompt."""
    when: str | bool = False
    """The condition under which it is right; true if it always is. By default it never is."""


class BodyTable(StrictTable):
    """A further body. Its name stands in front of its givens and results."""

    geometry: str
    """The plugin that solves it."""
    given: dict[str, Any]
    """The givens that the geometry takes."""


class PartTable(MarkingTable):
    """One thing to ask."""

    id: str = Field(pattern=NAME_PATTERN, max_length=64)
    """A letter, then letters, digits and _."""
    find: str | None = None
    """A result of the geometry, or a given's path."""
    formula: str | None = None
    """In place of `find`: arithmetic over results, givens, constants and parts.<id>."""
    yes_if: str | None = None
    """Asks for yes or no: the condition under which the answer is yes."""
    choices: list[ChoiceTable] | None = Field(None, min_length=2, max_length=MAX_CHOICES)
    """Asks for a choice. Exactly one must be right for each student."""
    symbols: dict[str, str] | None = Field(None, min_length=1, max_length=MAX_SYMBOLS)
    """Asks for an expression: each symbol, and its given, constant, result or "at"."""
    written: bool = False
    """Asks for a written answer, which a person marks."""
    where: dict[str, Any] | None = None
    """With find = "position": the result, and its value, at the place to find."""
    unit: str | None = None
    """The unit of the key and of a bare number; by default SI, with degC for temperatures."""
    points: float = Field(1, ge=0, le=1e6)
    """What the part is worth."""
    prompt: str | None = None
    """What the student is asked; by default the result's description."""
    at: AnyQuantity = None
    """A position: the distance from the inside face, or the radius."""
    changes: dict[str, Any] = Field(default_factory=dict, alias="with")
    """Givens changed for this part only, by path."""
    published: str | float | None = None
    """A book's answer, for `grader check` to compare with the key."""


class ProblemTable(MarkingTable):
    """The givens of one problem, and what to find."""

    id: str = Field(pattern=ID_PATTERN, max_length=64)
    """Letters, digits, - and _."""
    geometry: str | None = None
    """The plugin that solves it; `grader plugins` lists them."""
    title: str | None = None
    """A heading for the problem."""
    statement: str | None = None
    """Markdown, with $maths$ and {{ path }} for a given. By default the givens are listed."""
    given: dict[str, Any] = Field(default_factory=dict)
    """The givens that the geometry takes."""
    constants: dict[str, AnyQuantity] = Field(default_factory=dict)
    """Other quantities, for formulas and the statement."""
    steps: dict[str, Formula] = Field(default_factory=dict, max_length=MAX_STEPS)
    """Named formulas, each of which can be used as a result is."""
    bodies: dict[str, BodyTable] = Field(default_factory=dict, max_length=MAX_BODIES)
    """Further bodies, by name."""
    such_that: Conditions = None
    """What fixes the unknown givens: a table of results and their values, or a list of
    { find, at, equals }."""
    look_up: list[str] = Field(default_factory=list)
    """The givens that students find in a table, by path."""
    parts: list[PartTable] = Field(min_length=1, max_length=MAX_PARTS)
    """What to find, in the order that students work."""


class SetTable(StrictTable):
    """A conduction-grader problem set."""

    format: Literal[1, 2]
    """The version of the file format. Write 2: it differs from 1 only in three defaults."""
    id: str = Field(pattern=ID_PATTERN, max_length=64)
    """Letters, digits, - and _."""
    title: str | None = None
    """A heading for the set."""
    seed: int = 0
    """Changes every student's drawn numbers."""
    grading: GradingTable = Field(default_factory=lambda: GradingTable.model_validate({}))
    problems: list[ProblemTable] = Field(min_length=1, max_length=MAX_PROBLEMS)
    """The problems."""
