"""What flat and round cross-sections share: the legend, the scale and how layers are filled."""

from __future__ import annotations

from dataclasses import dataclass, field

from grader.problems.statements import in_words
from grader.reports.drawing.numbering import Numbering
from grader.reports.drawing.readings import Readings
from grader.reports.drawing.scales import share_out
from grader.reports.drawing.svg import GREY, HOT, Point, Svg, listed
from grader.worksheet.pictures import Band

_FILLS = {"joint": GREY, "heater": HOT, "source": "#f6d3bd"}
_NOTES = {
    "source": "generates heat",
    "heater": "thin heater",
    "negligible": "negligible resistance",
}


@dataclass
class Cut:
    """The drawing so far."""

    readings: Readings
    numbering: Numbering
    svg: Svg = field(default_factory=Svg)
    rows: list[tuple[int | None, list[str]]] = field(default_factory=list)
    to_scale: bool = True

    def enter(self, band: Band, path: str = "") -> tuple[int, str]:
        """Add a layer to the legend. Returns its number and its fill."""
        notes = [_NOTES.get(band.style), path not in ("", band.name) and f"in {in_words(path)}"]
        note = ", ".join(note for note in notes if note)
        head = in_words(band.name) + f" ({note})" * bool(note)
        number, fill = self.numbering.fresh(band.name, _FILLS.get(band.style))
        self.rows.append((number, listed(head, self.readings.givens(band.labels))))
        return number, fill

    def share(self, sizes: list[float | None], least: list[float], room: float) -> list[float]:
        if len(sizes) == 1:
            return [room]
        lengths, exact = share_out(sizes, least, room)
        self.to_scale &= exact
        return lengths

    def size(self, band: Band) -> float | None:
        return 0.0 if is_sheet(band) else self.readings.si(band.thickness)


def sparks(svg: Svg, points: list[Point]) -> None:
    """Small crosses: heat is generated here."""
    if points:
        svg.path("".join(f"M{x - 3:.1f} {y:.1f}h6m-3 -3v6" for x, y in points), HOT)


def is_sheet(band: Band) -> bool:
    """It takes no room, and is drawn as a thick line."""
    return band.style in ("joint", "heater")
