"""A conductivity that is linear in temperature, for any geometry that can take one.

Çengel and Ghajar, Heat and Mass Transfer, 5th edition, section 2-7.
"""

from __future__ import annotations

from typing import Annotated, Any

from pydantic import Discriminator, Tag, model_validator

from grader.plugin.givens import Conductivity, GivenError, Givens, Quantity
from grader.units import kinds
from grader.worksheet.sheet import Worksheet
from grader.worksheet.steps import Step

_SLOPE = kinds.Kind("change of k per degree", kinds.dimension(W=1, m=-1, K=-2), "W/(m*K^2)")


class LinearConductivity(Givens):
    """k = value (1 + beta (T - reference)), or k = a + b (T - reference)."""

    value: Conductivity | None = None
    """The conductivity at the reference temperature; goes with `beta`."""
    beta: Annotated[Step, Quantity(kinds.TEMPERATURE_COEFFICIENT)] | None = None
    """The relative change in conductivity per degree."""
    a: Conductivity | None = None
    """The conductivity at the reference temperature; goes with `b`."""
    b: Annotated[Step, Quantity(_SLOPE)] | None = None
    """The change in conductivity per degree."""
    reference: Annotated[Step, Quantity(kinds.REFERENCE_TEMPERATURE)]
    """The temperature at which the conductivity is `value`, or `a`."""

    @model_validator(mode="after")
    def _one_form(self) -> LinearConductivity:
        given = {key for key in ("value", "beta", "a", "b") if getattr(self, key)}
        if given not in ({"value", "beta"}, {"a", "b"}):
            raise GivenError(
                "Give value and beta, for k = value (1 + beta (T - reference)), "
                "or a and b, for k = a + b (T - reference)."
            )
        return self

    @property
    def at_reference(self) -> Step:
        """k at the reference temperature, in whichever form the law was written."""
        k = self.value or self.a
        assert k
        return k

    def relative_slope(self, sheet: Worksheet, name: str) -> Step:
        """beta, in whichever form the law was written. If it must be worked out, it has `name`."""
        if self.beta:
            return self.beta
        assert self.a and self.b
        return sheet.step(name, kinds.TEMPERATURE_COEFFICIENT, "beta = b / a", a=self.a, b=self.b)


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
    law, constants = _law(k, "T")
    local = sheet.step(name, kinds.CONDUCTIVITY, f"k = {law}", T=temperature, **constants)
    slope = "b" if k.b else "beta"
    reason = f"k(T) falls to {{k}}, and must stay positive. Check {slope} and reference."
    sheet.require("k > 0", reason, constants[slope], k=local)
    return local


def mean_conductivity(
    sheet: Worksheet, name: str, k: Step | LinearConductivity, first: Step, second: Step
) -> Step:
    """The k that gives the exact heat rate between two isothermal faces, in any shape."""
    if isinstance(k, Step):
        return k
    conductivity_at(sheet, f"{name}_at_first_face", k, first)
    conductivity_at(sheet, f"{name}_at_second_face", k, second)
    law, constants = _law(k, "(T_1 + T_2) / 2")
    return sheet.step(name, kinds.CONDUCTIVITY, f"k_m = {law}", T_1=first, T_2=second, **constants)


def _law(k: LinearConductivity, temperature: str) -> tuple[str, dict[str, Step]]:
    """The formula for k at `temperature`, in the author's form, and the givens that it names."""
    if k.b:
        constants = {"a": k.at_reference, "b": k.b, "T_ref": k.reference}
        return f"a + b * ({temperature} - T_ref)", constants
    assert k.beta
    constants = {"k_0": k.at_reference, "beta": k.beta, "T_ref": k.reference}
    return f"k_0 * (1 + beta * ({temperature} - T_ref))", constants
