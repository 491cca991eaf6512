"""Rewriting formulas: putting numbers in, and making another symbol the subject."""

from __future__ import annotations

from collections.abc import Mapping

from grader.worksheet.expression import Expression, Name, Number, Operation, names, operation
from grader.worksheet.functions import Function, FunctionName

ZERO, ONE = Number(0.0), Number(1.0)


def substitute(expression: Expression, numbers: Mapping[str, float]) -> Expression:
    """Replace names by numbers, and drop the terms and factors that 0 and 1 make idle."""
    if isinstance(expression, Name) and expression.name in numbers:
        return Number(float(numbers[expression.name]))
    if not isinstance(expression, Operation):
        return expression
    operands = tuple(substitute(operand, numbers) for operand in expression.operands)
    a, b = operands[0], operands[-1]
    match expression.operator:
        case "*" | "/" | "neg" | "abs" if a == ZERO:
            return ZERO
        case "*" if b == ZERO:
            return ZERO
        case "^" if a == ZERO and isinstance(b, Number) and b.value > 0:
            return ZERO
        case "*" | "/" if b == ONE:
            return a
        case "+" | "-" if b == ZERO:
            return a
        case "*" if a == ONE:
            return b
        case "+" if a == ZERO:
            return b
        case "-" if a == ZERO:
            return operation("neg", b)
    return Operation(expression.operator, operands)


def with_functions(expression: Expression, functions: Mapping[str, Function]) -> Expression:
    """Tie each call of one of these symbols to its function."""
    if not isinstance(expression, Operation):
        return expression
    function = functions.get(expression.operator)
    operands = tuple(with_functions(operand, functions) for operand in expression.operands)
    return Operation(FunctionName(function) if function else expression.operator, operands)


def rearrange(expression: Expression, subject: str, result: Expression) -> Expression | None:
    """Solve `result = expression` for `subject`, if it stands once among + - * and /."""
    if list(names(expression)).count(subject) != 1:
        return None
    while isinstance(expression, Operation):
        a, b = expression.operands[0], expression.operands[-1]
        on_left = subject in names(a)
        other = b if on_left else a
        match expression.operator:
            case "neg":
                result = operation("neg", result)
            case "+":
                result = operation("-", result, other)
            case "*":
                result = operation("/", result, other)
            case "-":
                result = operation("+", result, b) if on_left else operation("-", a, result)
            case "/":
                result = operation("*", result, b) if on_left else operation("/", a, result)
            case _:
                return None
        expression = a if on_left else b
    return result
