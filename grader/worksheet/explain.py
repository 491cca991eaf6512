"""Why a step has no value, in words for the problem's author."""

from __future__ import annotations

import math

from grader.units import format_quantity, read_unit
from grader.worksheet.arithmetic import Values
from grader.worksheet.evaluate import chosen, solutions
from grader.worksheet.steps import Choice, Formula, Peak, Root, Step, Unknown


def show(step: Step, value: float) -> str:
    if not math.isfinite(value):
        return "no finite value"
    return format_quantity(value, read_unit(step.kind.unit, step.kind))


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
    if isinstance(rule, Unknown):
        return _unknown(step, rule, values)
    if isinstance(rule, Root | Peak):
        return (
            f"There is no steady state: no value of {step.name} balances the heat flows. "
            "Check their signs and sizes, and that any k(T) stays positive."
        )
    return f"{step.name} has no finite value. Look for a zero, or a value far out of range."


def _unknown(step: Step, rule: Unknown, values: Values) -> str:
    found = solutions(rule, list(values))
    condition = f"{rule.result.name} = {show(rule.result, values[rule.target.slot])}"
    if not found:
        advice = "Check the value in such_that and the other givens."
        if rule.between:
            low, high = (show(step, bound) for bound in rule.between)
            condition += f" between {low} and {high}"
            advice = "Widen between, or check the value in such_that."
        return f"No solution: no possible value of {step.name} gives {condition}. {advice}"
    if len(found) > 6:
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
