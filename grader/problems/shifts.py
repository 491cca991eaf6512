"""How a formula's value moves when every temperature is raised by the same amount.

A temperature moves with them, and a difference stays. The problem's own numbers are used, so that
(R1 * T2 + R2 * T1) / R is seen to be a temperature when R is R1 + R2.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property

from grader.problems.draws import Draw, Stated
from grader.worksheet.arithmetic import NAN, Values, compile_expression
from grader.worksheet.evaluate import compile_steps, run
from grader.worksheet.expression import Expression
from grader.worksheet.steps import Formula, Search, Step, dependencies

_SHIFTS = (37.0, 211.0)
_ROOM_TEMPERATURE = 300.0
_ROUNDING = 1e-7
_NEARLY = 0.2


@dataclass
class Shifts:
    symbols: Mapping[str, Step]
    sources: Mapping[Step, Stated | Draw]
    authored: Collection[Step]
    holding_temperatures: Collection[Step]

    def slope(self, node: Expression, absolute: Mapping[str, bool]) -> int | None:
        """1 if the formula moves with the temperatures, 0 if it stays, and None if neither.

        `absolute` says which symbols are temperatures. Radiation makes a difference move a little,
        so a formula that does neither is tried again with all the temperatures equal.
        """
        for level in (False, True):
            slopes = self._slopes(node, absolute, level=level)
            for whole in (0, 1):
                if all(abs(slope - whole) < _ROUNDING for slope in slopes):
                    return whole
        return None

    def nearly_follows(self, node: Expression, absolute: Mapping[str, bool]) -> bool:
        """Whether it all but moves with the temperatures, as (T1 - T2) / ln(T1 / T2) does."""
        return all(abs(slope - 1) < _NEARLY for slope in self._slopes(node, absolute, level=False))

    def _slopes(
        self, node: Expression, absolute: Mapping[str, bool], *, level: bool
    ) -> list[float]:
        own = {self.symbols[symbol]: is_absolute for symbol, is_absolute in absolute.items()}
        moved = [step for step in self._reach if own.get(step, step.kind.absolute)]
        reworked = [step for step in self._reach if self._is_reworked(step)]
        slots = {symbol: step.slot for symbol, step in self.symbols.items()}
        program = [*compile_steps(reworked), (-1, compile_expression(node, slots), None)]
        found = []
        for shift in (0, *_SHIFTS):
            values = self._sample.copy()
            for step in moved:
                values[step.slot] = (_ROOM_TEMPERATURE if level else values[step.slot]) + shift
            run(program, values)
            found.append(values[-1])
        return [(x - found[0]) / shift for x, shift in zip(found[1:], _SHIFTS, strict=True)]

    def _is_reworked(self, step: Step) -> bool:
        """An author's step, such as h1 * T1 + h2 * T2, is followed back to its temperatures."""
        return step in self.authored and isinstance(step.rule, Formula) and not step.kind.absolute

    @cached_property
    def _reach(self) -> list[Step]:
        reworked = dependencies(self.symbols.values(), self._is_reworked)
        inputs = (source for step in reworked for source in step.inputs)
        return sorted({*self.symbols.values(), *inputs}, key=lambda step: step.slot)

    @cached_property
    def _sample(self) -> Values:
        """Values that obey the worksheet's formulas, and a spare slot for a result."""
        steps = dependencies(self.symbols.values())
        values = [NAN] * (steps[-1].slot + 2)
        for step in steps:
            source = self.sources.get(step)
            # Scattered, so that two values are not equal by chance.
            scatter = 1 + abs(math.sin(1 + step.slot)) / 10
            if isinstance(source, Draw):
                values[step.slot] = source.options[len(source.options) // 2].si * scatter
            elif source:
                values[step.slot] = source.si
            elif not isinstance(step.rule, Search):
                run(compile_steps([step]), values)
            if not math.isfinite(values[step.slot]):
                values[step.slot] = scatter * (_ROOM_TEMPERATURE if step.kind.absolute else 1)
        return values
