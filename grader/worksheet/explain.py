"""Why a step has no value, in words for the problem's author."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping

from grader.units import format_quantity, read_unit
from grader.units.kinds import Kind
from grader.worksheet import ranges
from grader.worksheet.arithmetic import Values, compile_expression
from grader.worksheet.evaluate import chosen, compile_steps, run, solutions, system_solutions
from grader.worksheet.expression import Expression, Operation
from grader.worksheet.functions import FunctionError, FunctionName
from grader.worksheet.steps import (
    Choice,
    Formula,
    Peak,
    Root,
    Step,
    System,
    Unknown,
    body,
    system_of,
)
from grader.worksheet.systems import MANY

_MET = 1e-9


def show(step: Step, value: float) -> str:
    return _in_kind(step.kind, value)


def _in_kind(kind: Kind, value: float) -> str:
    if not math.isfinite(value):
        return "no finite value"
    return format_quantity(value, read_unit(kind.unit, kind))


def origin(step: Step, values: Values) -> Step:
    """The earliest step that `step` owes its lack of a finite value to."""
    while not step.lacks:
        rule = step.rule
        sources = list(step.inputs)
        if isinstance(rule, Choice):
            branch = chosen(rule, values)
            sources = [branch] if branch else [item for item, _ in rule.branches[-1:] if item]
        elif isinstance(rule, Formula) and rule.valid:
            sources.insert(0, rule.valid)
        elif isinstance(rule, Root | Peak | Unknown):
            # A search may read conditions that only choose a branch; they explain nothing.
            sources = [item for item in sources if item.name != "condition" and not item.lacks]
        failed = [item for item in sources if not math.isfinite(values[item.slot])]
        if not failed:
            break
        step = failed[0]
    return step


def explain(step: Step, values: Values) -> str:
    step = origin(step, values)
    rule = step.rule
    if step.lacks:
        return " ".join(step.lacks)
    if step.reason and isinstance(rule, Formula):
        reason = step.reason
        for symbol, source in rule.symbols.items():
            reason = reason.replace(f"{{{symbol}}}", show(source, values[source.slot]))
        return reason
    if system := system_of(rule):
        return _system(step, system, values)
    if isinstance(rule, Unknown):
        return _unknown(step, rule, values)
    if isinstance(rule, Root):
        return _root(step, rule, values)
    if isinstance(rule, Peak):
        return f"{rule.objective.name} has no value for any {step.name} tried. Check the givens."
    calls = _failed_calls(rule.expression, rule, values) if isinstance(rule, Formula) else iter(())
    inputs = rule.symbols.values() if isinstance(rule, Formula) else ()
    shown = ", ".join(f"{item.name} = {show(item, values[item.slot])}" for item in inputs)
    advice = "Look for a zero, or a value far out of range." + (shown and f" It has {shown}.")
    advice = next(calls, advice)
    return f"{step.name} has no finite value. {advice}"


def unmet(
    warnings: Mapping[Step, Step | None], values: Values
) -> Iterator[tuple[Step, Step | None, str]]:
    """Each of a solution's `warnings` that applies: its condition, the given to blame, and why."""
    for condition, blame in warnings.items():
        failed = condition.has_value and values[condition.slot] != 1
        if failed and origin(condition, values) is condition:
            yield condition, blame, explain(condition, values)


def _failed_calls(node: Expression, rule: Formula, values: Values) -> Iterator[str]:
    """Why each of the plugin's functions in this formula has no value, innermost first."""
    if not isinstance(node, Operation):
        return
    for operand in node.operands:
        yield from _failed_calls(operand, rule, values)
    if isinstance(node.operator, FunctionName):
        function = node.operator.function
        slots = {symbol: source.slot for symbol, source in rule.symbols.items()}
        try:
            arguments = [compile_expression(operand, slots)(values) for operand in node.operands]
            if not math.isfinite(function.value(*arguments)):
                shown = ", ".join(map(_in_kind, function.takes, arguments))
                yield f"{function.name} has none at {shown}. {function.domain}".strip()
        except FunctionError as error:
            yield f"The plugin's function {error}."
        except (ArithmeticError, ValueError):
            return


def _root(step: Step, rule: Root, values: Values) -> str:
    where = ""
    if rule.between:
        low, high = (show(step, values[end.slot]) for end in rule.between)
        where = f" between {low} and {high}"
        if not rule.near and len(found := solutions(rule, list(values))) > 1:
            listed = ", ".join(show(step, root) for root in found[:MANY])
            return f"Several values of {step.name}{where} make {rule.residual.name} zero: {listed}."
    plain = f"No possible value of {step.name}{where} makes {rule.residual.name} zero."
    return step.reason or f"{plain} {next(_failed_at_limits(rule, values), 'Check the givens.')}"


def _failed_at_limits(rule: Root, values: Values) -> Iterator[str]:
    """Why a function has no value at a search's bound or guess: its table may end too soon."""
    steps, values = body(rule), list(values)
    for limit in filter(None, (*(rule.between or ()), rule.near)):
        values[rule.trial.slot] = values[limit.slot]
        run(compile_steps(steps), values)
        failed = origin(rule.residual, values).rule
        if isinstance(failed, Formula):
            yield from _failed_calls(failed.expression, failed, values)


def _system(step: Step, system: System, values: Values) -> str:
    found = system_solutions(system, list(values))
    names = " and ".join(trial.name for trial in system.trials)
    conditions = " and ".join(
        f"{left.name} = {show(left, values[right.slot]) if right and right.has_value else 0}"
        for left, right in system.equations
    )
    authored = isinstance(step.rule, Unknown)
    if not found:
        advice = "Check the values in such_that, and" if authored else "Check"
        advice += " any between." if system.between else " the givens."
        return step.reason or f"No solution: no possible {names} give {conditions}. {advice}"
    if len(found) >= MANY:
        advice = " Change a condition, so that each says something new." if authored else ""
        return f"Many values of {names} give {conditions}, so that does not fix them.{advice}"
    listed = "; or ".join(" and ".join(map(show, system.trials, point)) for point in found)
    advice = "Choose one with between on an unknown." if authored else "The plugin must give near."
    return f"There are {len(found)} solutions: {names} are {listed}. {advice}"


def _reached(rule: Unknown, values: Values) -> list[float]:
    """The values that the condition's result takes, as the unknown runs from least to greatest."""
    program, values, found = compile_steps(body(rule)), list(values), []
    kind = rule.trial.kind
    for trial in ranges.grid(kind, rule.between, ranges.like_values(kind, [rule.result], values)):
        values[rule.trial.slot] = trial
        run(program, values)
        if all(values[step.slot] == 1 for step in rule.requirements):
            found.append(values[rule.result.slot])
    return list(filter(math.isfinite, found))


def _unknown(step: Step, rule: Unknown, values: Values) -> str:
    found = solutions(rule, list(values))
    condition = f"{rule.result.name} = {show(rule.result, values[rule.target.slot])}"
    if not found:
        advice = "Check the value in such_that and the other givens."
        if rule.between:
            low, high = (show(step, bound) for bound in rule.between)
            condition += f" between {low} and {high}"
            advice = "Widen between, or check the value in such_that."
        if reached := _reached(rule, values):
            low, high = (show(rule.result, end) for end in (min(reached), max(reached)))
            advice += f" The values tried give from {low} to {high}." * (low != high)
        return f"No solution: no possible value of {step.name} gives {condition}. {advice}"
    if len(found) >= MANY:
        target = values[rule.target.slot]
        met = [math.isclose(value, target, rel_tol=_MET) for value in _reached(rule, values)]
        if met and met[0] != met[-1]:
            # Far enough out, the difference is lost in rounding.
            way = "grows" if met[-1] else "shrinks"
            return (
                f"{rule.result.name} only levels off at {show(rule.result, target)} as "
                f"{step.name} {way}, so no one {step.name} gives it. In such_that, ask for a "
                "value a little short of that."
            )
        return f"{condition} holds for any {step.name}, so it does not fix it. Use another result."
    middle = (found[0] + found[1]) / 2
    last = found[2] if len(found) > 2 else 2 * found[1] - middle
    bounds = ", ".join(f'"{show(step, bound)}"' for bound in (middle, (found[1] + last) / 2))
    count = "two" if len(found) == 2 else len(found)
    return (
        f"There are {count} solutions: {condition} when {step.name} is "
        f"{' or '.join(show(step, root) for root in found)}. "
        f"Choose one with between, such as {{ between = [{bounds}] }}."
    )
