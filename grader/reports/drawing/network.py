"""A resistance network. It runs down the page, which leaves each label a line of its own."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from grader.problems.statements import in_words
from grader.reports.drawing.numbering import Numbering
from grader.reports.drawing.readings import Readings
from grader.reports.drawing.svg import (
    BADGE,
    HOT,
    INK,
    LEADING,
    MARGIN,
    WIDTH,
    Figure,
    Svg,
    listed,
    sentences,
    wrap,
)
from grader.worksheet.pictures import Network, Resistor
from grader.worksheet.steps import Step

_TRUNK, _ZIGZAG, _GAP = 20, 28, 14
_NAMED_COLUMN, _NUMBERED_COLUMN = 108, 38
"""The room that a branch needs for its labels, and for a number alone."""


@dataclass
class _Circuit:
    readings: Readings
    numbering: Numbering
    svg: Svg = field(default_factory=Svg)
    legend: dict[int, list[str]] = field(default_factory=dict)

    def chain(self, resistors: Sequence[Resistor], x: float, y: float, room: float) -> float:
        """Draw resistors in series, with the nodes between them. Returns where they end."""
        for index, resistor in enumerate(resistors):
            if index:
                y = self.node(resistors[index - 1].then, x, y, room)
            branched = resistor.branches and room / _columns([resistor]) >= _NUMBERED_COLUMN
            y = (self._parallel if branched else self._resistor)(resistor, x, y, room)
        return y

    def node(self, step: Step | None, x: float, y: float, room: float) -> float:
        self.svg.circle((x, y), 3.5, INK)
        text = self.readings.text(step)
        if text and room >= _NAMED_COLUMN:
            self.svg.label(x + _GAP, y, text, fill=HOT)
        return y

    def _resistor(self, resistor: Resistor, x: float, y: float, room: float) -> float:
        phrases = _phrases(self.readings, resistor)
        lines = wrap(phrases, room - _GAP - 10) if room >= _NAMED_COLUMN else []
        height = max(_ZIGZAG, LEADING * len(lines)) + 22
        middle = y + height / 2
        _zigzag(self.svg, x, y, height)
        if lines:
            self.svg.paragraph(x + _GAP, middle - LEADING * len(lines) / 2, lines)
        else:
            number, _ = self.numbering.of(resistor.name)
            if number in self.legend:  # Each path has films of its own, under the same names.
                number, _ = self.numbering.fresh(resistor.name)
            self.legend[number] = phrases
            self.svg.badge(number, [(x + 9 + BADGE, middle)])
        return y + height

    def _parallel(self, resistor: Resistor, x: float, y: float, room: float) -> float:
        svg, top = self.svg, y + 12
        if room >= _NAMED_COLUMN:
            lines = wrap(_phrases(self.readings, resistor, ", in parallel"), room - _GAP - 10)
            top = svg.paragraph(x + _GAP, top, lines) + 4
        column, ends, left = room / _columns([resistor]), [], x
        for branch in map(_present, resistor.branches):
            width = column * _columns(branch)
            ends.append((left, self.chain(branch, left, top, width)))
            left += width
        bottom = max(top + _GAP, *(end for _, end in ends))
        for left, end in ends:
            svg.line([(left, end), (left, bottom)], INK, 1.5)
        right = ends[-1][0]
        svg.line([(x, y), (x, top), (right, top)], INK, 1.5)
        svg.line([(right, bottom), (x, bottom), (x, bottom + 16)], INK, 1.5)
        return bottom + 16


def draw_network(network: Network, readings: Readings, numbering: Numbering) -> Figure | None:
    resistors = _present(network.resistors)
    if not any(readings.sign(step) for step in _resistances(resistors)):
        return None
    circuit, room, y = _Circuit(readings, numbering), WIDTH - _TRUNK, 12.0
    rows = [["Resistance network, in series from the inside"]]
    if network.flow and (flow := readings.sign(network.flow)):
        size = (readings.text(network.flow) or "").lstrip("−")
        name = network.flow.kind.name.capitalize()
        _flow_arrow(circuit.svg, flow > 0)
        phrases = [f"{name}:", size, "outward" if flow > 0 else "inward"]
        y = circuit.svg.paragraph(_TRUNK + _GAP, 6, wrap(phrases, room - _GAP - MARGIN)) + 20
        rows.append(phrases)
    circuit.node(network.start, _TRUNK, y, room)
    y = circuit.node(resistors[-1].then, _TRUNK, circuit.chain(resistors, _TRUNK, y, room), room)
    start = readings.text(network.start)
    rows += [[f"From {start}"]] * bool(start) + [[text] for text in _told(readings, resistors)]
    bottom = circuit.svg.legend(y + 14, sorted(circuit.legend.items()))
    return circuit.svg.figure("Resistance network", sentences(rows), bottom)


def _zigzag(svg: Svg, x: float, y: float, height: float) -> None:
    top = y + (height - _ZIGZAG) / 2
    teeth = [(x + (6, -6)[n % 2], top + _ZIGZAG * (n + 0.5) / 6) for n in range(6)]
    svg.line([(x, y), (x, top), *teeth, (x, top + _ZIGZAG), (x, y + height)], INK, 1.5)


def _flow_arrow(svg: Svg, outward: bool) -> None:
    ends = [(_TRUNK, 4.0), (_TRUNK, 26.0)]
    svg.arrow(ends if outward else ends[::-1], HOT)


def _present(resistors: Sequence[Resistor]) -> list[Resistor]:
    return [resistor for resistor in resistors if not resistor.resistance.is_zero]


def _columns(resistors: Sequence[Resistor]) -> int:
    return max([1, *(sum(map(_columns, resistor.branches)) for resistor in resistors)])


def _resistances(resistors: Sequence[Resistor]) -> Iterator[Step]:
    for resistor in resistors:
        yield resistor.resistance
        for branch in resistor.branches:
            yield from _resistances(branch)


def _phrases(readings: Readings, resistor: Resistor, note: str = "") -> list[str]:
    value = readings.text(resistor.resistance)
    return listed(in_words(resistor.name) + note, [value] if value else [])


def _told(readings: Readings, resistors: Sequence[Resistor], last: bool = True) -> Iterator[str]:
    """Each resistor in words. The `last` node of a branch is its parent's to tell."""
    for resistor in resistors:
        text = " ".join(_phrases(readings, resistor))
        if resistor.branches:
            paths = ["; ".join(_told(readings, path, False)) for path in resistor.branches]
            text += f", made of ({') in parallel with ('.join(paths)})"
        node = readings.text(resistor.then) if last or resistor is not resistors[-1] else None
        yield f"{text}, to {node}" if node else text
