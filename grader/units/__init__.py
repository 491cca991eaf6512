"""Text that people type, read as SI floats: authors' givens and students' answers alike."""

from grader.units.answers import MAX_ANSWER_LENGTH, AnswerReader, Reading
from grader.units.display import describe_dimension, format_number, format_quantity, si_unit
from grader.units.quantities import read_quantity, read_unit
from grader.units.unit import Measure, QuantityError, Unit

__all__ = [
    "MAX_ANSWER_LENGTH",
    "AnswerReader",
    "Measure",
    "QuantityError",
    "Reading",
    "Unit",
    "describe_dimension",
    "format_number",
    "format_quantity",
    "read_quantity",
    "read_unit",
    "si_unit",
]
