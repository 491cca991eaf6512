"""k(T), for any geometry that can take it."""

from __future__ import annotations

from typing import Annotated, Any

from pydantic import Discriminator, Tag

from grader.plugin.givens import Conductivity, Givens, Quantity
from grader.units import kinds
from grader.worksheet.sheet import Worksheet
from grader.worksheet.steps import Step


class LinearConductivity(Givens):
    """k = value (1 + beta (T - reference))."""

    value: Conductivity
    """The conductivity at the reference temperature."""
    beta: Annotated[Step, Quantity(kinds.TEMPERATURE_COEFFICIENT)]
    """The relative change in conductivity per degree."""
    reference: Annotated[Step, Quantity(kinds.REFERENCE_TEMPERATURE)]
    """The temperature at which the conductivity is `value`."""


def _form(raw: Any) -> str:
    return "[constant]" if isinstance(raw, Step) else "[k(T)]"


VaryingConductivity = Annotated[
    Annotated[Conductivity, Tag("[constant]")] | Annotated[LinearConductivity, Tag("[k(T)]")],
    Discriminator(_form),
]


def conductivity_at(
    sheet: Worksheet, name: str, k: Step | LinearConductivity, temperature: Step
) -> Step:
    """The conductivity at one temperature, where it must be positive."""
    if isinstance(k, Step):
        return k
    local = sheet.step(
        name,
        kinds.CONDUCTIVITY,
        "k = k_0 * (1 + beta * (T - T_ref))",
        k_0=k.value,
        beta=k.beta,
        T=temperature,
        T_ref=k.reference,
    )
    reason = "k(T) falls to {k}, and must stay positive. Check beta and reference."
    sheet.require("k > 0", reason, k.beta, k=local)
    return local


def mean_conductivity(
    sheet: Worksheet, name: str, k: Step | LinearConductivity, first: Step, second: Step
) -> Step:
    """The k that gives the exact heat rate between two isothermal faces, in any shape."""
    if isinstance(k, Step):
        return k
    conductivity_at(sheet, f"{name}_at_first_face", k, first)
    conductivity_at(sheet, f"{name}_at_second_face", k, second)
    return sheet.step(
        name,
        kinds.CONDUCTIVITY,
        "k_m = k_0 * (1 + beta * ((T_1 + T_2) / 2 - T_ref))",
        k_0=k.value,
        beta=k.beta,
        T_1=first,
        T_2=second,
        T_ref=k.reference,
    )
