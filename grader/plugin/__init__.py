"""All that a geometry plugin imports. docs/plugins.md is the guide."""

from grader.plugin.conductivity import (
    LinearConductivity,
    VaryingConductivity,
    conductivity_at,
    mean_conductivity,
)
from grader.plugin.geometry import API_VERSION, Geometry, Result, hookimpl
from grader.plugin.givens import (
    Area,
    Coefficient,
    Conductivity,
    Count,
    Density,
    Fraction,
    GivenError,
    Givens,
    HeatFlux,
    HeatRate,
    Length,
    Named,
    Quantity,
    Radius,
    SpecificHeat,
    Temperature,
    Thickness,
    Time,
)
from grader.units import kinds
from grader.units.kinds import Kind
from grader.worksheet import pictures
from grader.worksheet.functions import Function
from grader.worksheet.sheet import Worksheet
from grader.worksheet.step_graph import Method, Slip
from grader.worksheet.steps import Step

__all__ = [
    "API_VERSION",
    "Area",
    "Coefficient",
    "Conductivity",
    "Count",
    "Density",
    "Fraction",
    "Function",
    "Geometry",
    "GivenError",
    "Givens",
    "HeatFlux",
    "HeatRate",
    "Kind",
    "Length",
    "LinearConductivity",
    "Method",
    "Named",
    "Quantity",
    "Radius",
    "Result",
    "Slip",
    "SpecificHeat",
    "Step",
    "Temperature",
    "Thickness",
    "Time",
    "VaryingConductivity",
    "Worksheet",
    "conductivity_at",
    "hookimpl",
    "kinds",
    "mean_conductivity",
    "pictures",
]
