"""The made-up, model-labelled marking cases, as far as reading decides them."""

import csv
from pathlib import Path

import pytest

from grader.units import AnswerReader, kinds, read_unit

CASES = Path(__file__).parents[1] / "data" / "answers" / "cases.tsv"
with CASES.open(encoding="utf-8", newline="") as file:
    ROWS = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))

# Kind, unit, SI key and SI tolerance, worked out from the givens in cases.toml.
PARTS = {
    "wall.q": (kinds.HEAT_RATE, "W", 2400, 24),
    "wall.q_unit": (kinds.HEAT_RATE, "W", 2400, 24),
    "wall.q_10": (kinds.HEAT_RATE, "W", 2400, 240),
    "wall.q_band": (kinds.HEAT_RATE, "W", 2400, 120),
    "wall.u": (kinds.COEFFICIENT, "W/(m^2*K)", 6, 0.06),
    "wall.r": (kinds.RESISTANCE, "K/W", 1 / 60, 0.01 / 60),
    "wall.k": (kinds.CONDUCTIVITY, "W/(m*K)", 0.9, 0.009),
    "wall.drop": (kinds.TEMPERATURE_DIFFERENCE, "K", 40, 0.4),
    "wall.slope": (kinds.GRADIENT, "K/m", -800 / 3, 8 / 3),
    "wall.t_zero": (kinds.TEMPERATURE, "degC", 273.15, 0.4),
    "wall.t_out": (kinds.TEMPERATURE, "degC", 263.15, 0.4),
    "gain.q": (kinds.HEAT_RATE, "W", 37.5, 0.375),
    "gain.q_signed": (kinds.HEAT_RATE, "W", -37.5, 0.375),
    "gain.t": (kinds.TEMPERATURE, "degC", 308.35, 0.3),
    "gain.film": (kinds.R_VALUE, "m^2*K/W", 3e-10, 3e-12),
}


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['column']}:{row['typed']}")
def test_case(row):
    column, status = row["column"], row["status"]
    kind, unit, key, tolerance = PARTS[column]
    reading = AnswerReader(kind, read_unit(unit, kind)).read(row["typed"])
    if status in ("blank", "unreadable"):
        assert reading.status == status
        return
    assert reading.status in ("read", "wrong-dimension")
    values = map(abs, reading.values) if column == "gain.q" else reading.values
    is_near = any(abs(value - key) <= tolerance * (1 + 1e-9) for value in values)
    has_what_it_needs = reading.has_unit or column != "wall.q_unit"
    assert (is_near and has_what_it_needs) == (status in ("correct", "partial"))
    assert (len(reading.values) == 2) == row["why"].startswith("two readings")
