"""What holds for any text and any value."""

import contextlib
import math

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from grader.units import (
    AnswerReader,
    QuantityError,
    format_number,
    format_quantity,
    kinds,
    read_quantity,
    read_unit,
    si_unit,
)

quick = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=200,
    suppress_health_check=[HealthCheck.too_slow],
)

KINDS = [kind for kind in vars(kinds).values() if isinstance(kind, kinds.Kind)]
READERS = [AnswerReader(kind, read_unit(kind.unit, kind)) for kind in KINDS]
PIECES = [
    *"0129 .,-+*/^()={}$%°'\"²⁻×·½±Δ_\\eEx",
    *("10", "400", "e308", "W", "kW", "m", "K", "C", "ft", "in", "Btu", "deg", "zero", "\\frac"),
    *(" or ", " per ", " inward", " loss", " thousand", " squared"),
]
NUMBERS = ["0", "-0", "+10", "-2.5", "120", "3e-7", "1,5", "1,500", "1,5000"]
endings = st.lists(st.sampled_from(PIECES), max_size=8).map("".join)
texts = st.text() | endings | endings.map("2.4".__add__)
values = st.floats(1e-30, 1e30) | st.floats(-1e30, -1e-30)


@quick
@given(st.sampled_from(READERS), texts)
def test_any_text_gives_a_status(reader, text):
    reading = reader.read(text)
    assert len(reading.values) in ((1, 2) if reading.status == "read" else (0,))
    assert all(map(math.isfinite, reading.values))
    assert bool(reading.note) == (reading.status in ("unreadable", "wrong-dimension"))


@quick
@given(st.sampled_from(READERS), texts)
def test_a_given_is_refused_or_read_as_an_answer_is(reader, text):
    with contextlib.suppress(QuantityError):
        si = read_quantity(text, reader.kind).si
        assert reader.read(text).values == (si,)


@quick
@given(st.sampled_from(READERS), st.sampled_from(NUMBERS), endings)
def test_the_short_cut_changes_nothing(reader, number, ending):
    # A leading space sends an answer the long way round.
    assert reader.read(number + ending) == reader.read(f" {number}{ending}")


@quick
@given(values, st.integers(1, 12))
def test_a_formatted_number_reads_back(value, figures):
    text = format_number(value, figures)
    assert text.isascii()
    assert read_quantity(text).si == float(text) == float(f"{value:.{figures - 1}e}")


@quick
@given(
    values,
    st.sampled_from(
        [kind.unit for kind in KINDS]
        + ["degF", "Δ°F", "%", "$", "$/kWh", "in", "µΩ·cm", "Btu·in/(h·ft²·°F)", "1/°F"]
    ),
)
def test_a_formatted_quantity_reads_back(value, written):
    unit = read_unit(written)
    quantity = read_quantity(format_quantity(value, unit, 12))
    assert quantity.unit.dimension == unit.dimension
    assert quantity.si == pytest.approx(value, rel=1e-10, abs=1e-10 * unit.offset)


@quick
@given(st.tuples(*[st.sampled_from([0, 0, 1, -1, 2, -2, 3, -3, 0.5, -1.5])] * 6))
def test_the_si_unit_of_any_dimension_reads_back(dimension):
    unit = read_unit(si_unit(dimension))
    assert (unit.dimension, unit.offset) == (dimension, 0)
    assert unit.scale == pytest.approx(1)


@pytest.mark.parametrize("piece", [*PIECES, "mK ", "(W/", "1 (", "1=", "a ", "\ufdfa", "\\frac{"])
def test_long_repeats_are_refused(piece):
    text = ("5 " + piece * 500)[:498] + "@"
    assert READERS[0].read(text).status == "unreadable"
