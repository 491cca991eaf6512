"""A program that is run for very many students, joined into one Python function.

That function is about five times as quick as the program's closures. It is built from the
formulas' trees and holds only slots, numbers and arithmetic, so no text ever becomes code.
"""

from __future__ import annotations

import ast
from types import CodeType, FunctionType
from typing import Any

from grader.worksheet.arithmetic import NAN, NOUGHT, Compute, Values, function_of
from grader.worksheet.evaluate import Program, worked
from grader.worksheet.expression import Expression, Name, Number
from grader.worksheet.steps import Choice, Formula, Rule, Step

RUNS_BEFORE_JOINING = 100
"""Joining a program takes about as long as running it this often."""

_OPERATORS: dict[str, ast.operator] = {
    "+": ast.Add(),
    "-": ast.Sub(),
    "*": ast.Mult(),
    "/": ast.Div(),
}
_PLACE: dict[str, Any] = {"lineno": 1, "col_offset": 0}
"""Python wants a place in the source for every node."""


class Replay:
    """`value(values)` is what the program would leave in `slot`. It does not change `values`."""

    __slots__ = ("_program", "_runs", "_slot", "value")

    def __init__(self, program: Program, slot: int) -> None:
        self._program, self._slot, self._runs = program, slot, 0
        self.value: Compute = self._by_closures

    def _by_closures(self, values: Values) -> float:
        self._runs += 1
        if self._runs == RUNS_BEFORE_JOINING:
            self.join()
        return worked(self._program, values)[self._slot]

    def join(self) -> None:
        """Join it now, if it is not joined already."""
        if self.value == self._by_closures:
            self.value = joined(self._program, self._slot)


def joined(program: Program, slot: int) -> Compute:
    """The same as `worked(program, values)[slot]`, to the last bit."""
    # A line that cannot be joined, such as a search, needs a list of all that is worked before it.
    cut = max((at + 1 for at, line in enumerate(program) if not _can_join(line[2], at)), default=0)
    writer, first = _Writer(), program[:cut]
    for line in program[cut:]:
        writer.add(*line)
    rest = writer.function(slot)
    return (lambda values: rest(worked(first, values))) if first else rest


def _can_join(rule: Rule | None, at: int) -> bool:
    """A subclass of Formula computes in its own way, from `values`, so it must come first."""
    return type(rule) in (Formula, Choice) or (isinstance(rule, Formula) and at == 0)


class _Writer:
    """Writes a function of `values` that keeps each slot that it works in a local variable."""

    def __init__(self) -> None:
        self._body: list[ast.stmt] = []
        self._locals: dict[int, ast.expr] = {}
        self._globals: dict[str, Any] = {"nought": NOUGHT, "failure": (ArithmeticError, ValueError)}

    def add(self, slot: int, compute: Compute, rule: Rule | None) -> None:
        functions = len(self._globals)
        value: ast.expr = _constant(NAN)
        if type(rule) is Formula:
            value = self._if(rule.valid, self._expression(rule.expression, rule), value)
        elif isinstance(rule, Choice):
            for condition, step in reversed(rule.branches):
                value = self._if(condition, self._read(step.slot), value)
        else:
            value = self._call(compute, [_variable("values")])
        name = f"slot_{slot}"
        line: ast.stmt = _assignment(name, value)
        if len(self._globals) > functions:  # Only a function can fail.
            undefined: list[ast.stmt] = [_assignment(name, _constant(NAN))]
            handler = ast.ExceptHandler(_variable("failure"), None, undefined, **_PLACE)
            line = ast.Try([line], [handler], [], [], **_PLACE)
        self._body.append(line)
        self._locals[slot] = _variable(name)

    def function(self, slot: int) -> Compute:
        module: Any = ast.parse("def replay(values): pass")
        module.body[0].body = [*self._body, ast.Return(self._read(slot), **_PLACE)]
        constants = compile(module, "<worksheet>", "exec").co_consts
        code = next(one for one in constants if isinstance(one, CodeType))
        return FunctionType(code, self._globals)

    def _read(self, slot: int) -> ast.expr:
        if slot in self._locals:
            return self._locals[slot]
        return ast.Subscript(_variable("values"), _constant(slot), ast.Load(), **_PLACE)

    def _if(self, condition: Step | None, value: ast.expr, otherwise: ast.expr) -> ast.expr:
        if condition is None:
            return value
        holds = ast.Compare(self._read(condition.slot), [ast.Eq()], [_constant(1)], **_PLACE)
        return ast.IfExp(holds, value, otherwise, **_PLACE)

    def _call(self, function: object, arguments: list[ast.expr]) -> ast.expr:
        name = f"function_{len(self._globals)}"
        self._globals[name] = function
        return ast.Call(_variable(name), arguments, [], **_PLACE)

    def _expression(self, expression: Expression, formula: Formula) -> ast.expr:
        if isinstance(expression, Number):
            return _constant(expression.value)
        if isinstance(expression, Name):
            return self._read(formula.symbols[expression.name].slot)
        operator = expression.operator
        operands = [self._expression(operand, formula) for operand in expression.operands]
        if operator not in _OPERATORS:
            return self._call(function_of(operator), operands)
        left, right = operands
        if operator == "/":
            right = ast.BoolOp(ast.Or(), [right, _variable("nought")], **_PLACE)
        return ast.BinOp(left, _OPERATORS[operator], right, **_PLACE)


def _constant(number: float) -> ast.expr:
    # Python takes no subclass of float, such as numpy's, for a constant.
    return ast.Constant(number if type(number) is int else float(number), **_PLACE)


def _variable(name: str) -> ast.expr:
    return ast.Name(name, ast.Load(), **_PLACE)


def _assignment(name: str, value: ast.expr) -> ast.stmt:
    return ast.Assign([ast.Name(name, ast.Store(), **_PLACE)], value, **_PLACE)
