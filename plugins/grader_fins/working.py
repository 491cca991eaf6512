"""What every shape of fin writes on: the steps so far, by the symbols that formulas use."""

from __future__ import annotations

from dataclasses import dataclass, field

from grader.plugin import Function, Kind, Method, Slip, Step, Worksheet, kinds
from grader_fins.givens import FinGivens

EFFECTIVENESS = Kind("effectiveness", kinds.DIMENSIONLESS, "1", positive=True)
ONE_FIN = "heat_rate_of_one_fin"
LARGE = 300
"""Past this argument, products of hyperbolic or Bessel functions can overflow."""

CORRECTED_LENGTH = Method("corrected-length", "the corrected length")
CONVECTIVE_TIP = Method("convective-tip", "the exact solution for a convective tip")

Input = Step | float | Function


@dataclass
class Fin:
    """A worksheet that remembers each step by its symbol, for later formulas to name."""

    given: FinGivens
    sheet: Worksheet
    symbols: dict[str, Input] = field(default_factory=dict)

    def __getitem__(self, symbol: str) -> Step:
        step = self.symbols[symbol]
        assert isinstance(step, Step)
        return step

    @property
    def area(self) -> Kind:
        return kinds.THICKNESS if self.given.wide else kinds.AREA

    @property
    def rate(self) -> Kind:
        return kinds.HEAT_RATE_PER_LENGTH if self.given.wide else kinds.HEAT_RATE

    @property
    def resistance(self) -> Kind:
        return kinds.RESISTANCE_PER_LENGTH if self.given.wide else kinds.RESISTANCE

    def per_width(self, name: str) -> str:
        return f"{name}_per_width" if self.given.wide else name

    def step(self, name: str, kind: Kind, formula: str, **inputs: Input) -> Step:
        """Write "symbol = ...", and remember the step as that symbol."""
        step = self.sheet.step(name, kind, self._worded(formula), **self.symbols | inputs)
        self.symbols[formula.partition(" =")[0]] = step
        return step

    def either(self, size: str, name: str, kind: Kind, usual: str, large: str) -> Step:
        """The `usual` formula, or where `size` is so large that it would overflow, the other."""
        forms = self._worded(usual), self._worded(large)
        step = self.sheet.either(name, kind, f"{size} < {LARGE}", *forms, **self.symbols)
        self.symbols[usual.partition(" =")[0]] = step
        return step

    def _worded(self, formula: str) -> str:
        """A unit width of a straight fin has a section of t and a perimeter of 2."""
        if self.given.wide and self.given.shape == "straight":
            return formula.replace("A_c", "t").replace("h * P", "2 * h")
        return formula

    def route(self, symbol: str, formula: str, **inputs: Input) -> None:
        self.sheet.route(self[symbol], formula, **self.symbols | inputs)

    def slip(self, slip: Slip, symbol: str, formula: str, **inputs: Input) -> None:
        self.sheet.slip(slip, self[symbol], formula, **self.symbols | inputs)

    def approximation(self, method: Method, symbol: str, formula: str, **inputs: Input) -> None:
        self.sheet.approximation(method, self[symbol], formula, **self.symbols | inputs)

    def publish(self, name: str, step: Step) -> None:
        """Name a result both whole and per unit width, as far as the givens determine each."""
        sheet, width = self.sheet, self.given.width
        is_rate = step.kind == self.rate
        whole, each = (
            (kinds.HEAT_RATE, kinds.HEAT_RATE_PER_LENGTH)
            if is_rate
            else (kinds.RESISTANCE, kinds.RESISTANCE_PER_LENGTH)
        )
        named = sheet.magnitude if is_rate else sheet.name
        if self.given.wide:
            sheet.missing(name, whole, f"Give width, or find {name}_per_width.")
            named(f"{name}_per_width", step)
            return
        named(name, step)
        if not width:
            reason = f"Only a straight fin or a triangular one has a width. Find {name}."
            sheet.missing(f"{name}_per_width", each, reason)
            return
        formula = "q = Q / w" if is_rate else "R_w = R * w"
        scaled = sheet.step(f"{name}_per_width", each, formula, Q=step, R=step, w=width)
        named(f"{name}_per_width", scaled)
