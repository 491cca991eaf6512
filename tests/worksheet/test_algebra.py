import pytest

from grader.worksheet.algebra import rearrange, substitute
from grader.worksheet.arithmetic import compile_expression
from grader.worksheet.expression import Name, parse

SLOTS = {"a": 0, "b": 1, "c": 2, "y": 3}


@pytest.mark.parametrize("formula", ["a - b * c", "-(a + b) / c", "1 / (1 / a + 1 / b) - c"])
@pytest.mark.parametrize("subject", ["a", "b", "c"])
def test_a_formula_turned_round_gives_back_its_input(formula, subject):
    values = [2.0, 3.0, 7.0]
    values.append(compile_expression(parse(formula), SLOTS)(values))
    turned = rearrange(parse(formula), subject, Name("y"))
    assert compile_expression(turned, SLOTS)(values) == pytest.approx(values[SLOTS[subject]])


@pytest.mark.parametrize("formula", ["a * a", "abs(a)", "a^2", "b"])
def test_what_has_no_single_inverse_is_not_turned(formula):
    assert rearrange(parse(formula), "a", Name("y")) is None


def test_zero_and_one_drop_out():
    assert substitute(parse("A * (h * a + e * b^4) - q"), {"A": 1, "e": 0, "q": 0}) == parse(
        "h * a"
    )
