"""What must never earn credit, and what a reading tells the student."""

import pytest

from grader.units import MAX_ANSWER_LENGTH, AnswerReader, kinds, read_unit


def read(text, kind=kinds.HEAT_RATE):
    return AnswerReader(kind, read_unit(kind.unit, kind)).read(text)


UNREADABLE = r"""
=A1 | $A$1 | AN12
2400 W or 2500 W | 2400 or 2420 | 2400, 2500
2400 2500 | 2400-2500 | 2400 to 2500 W | 2400 W 2500 W
2400 W (2.5 kW) | 2400 W (2400 kW) | 2400 W = 9000 Btu/h | 2500 = 2400 | 2400 W (2450 W) | 2400 (2)
2400 W (2400 J) | 2400 W (-2.4 kW) | Q = 2500 W or Q = 2400 W | 2 kW = 2400 W = 1700 W | 1:60
2400 W = 2 kW = 2.2 kW | 2400 W (2000 W) | between 2300 and 2500 | 2400 W / 2500 W | ±2400 W
> 2400 | <2400 W | Q >= 2400 | Q ≤ 2400
Q != 2400 | Q ≠ 2400 | not 2400 | Q is not 2400 | -Q = 2400
less than 2400 | 2400 W less | 2400 W at most | 2400 W or more | --2400 | +-2400 | 2400- | 2400 -W
60*40 | 2400+0 | 2400 W * 2 | 2400 W/2 | 49^2 | 49² | 2.4x103 | 2.4x10e3 | 2.4e3.5 | 2.4e | 1/0
1/2x10^3 | 2.4.0 | 2,40,0 | 24,00.0 | 2. 4 kW | 0x960 | 12/21/2026 | ②400 | 24OO | 2400 1 | 1e-999
1e308 kW | ∞ | -inf | NaN W | #DIV/0! | W | - | . | ? | () | Q = | N/A | \sqrt{2400} | \frac{2400}
2400 W/ | 2400 (W | 2400 W) | 2400 W^
2400 W^0 | 2400 TW^99 | 2400 MBtu/h | 2400 sharks | 2400 fish
__import__('os') | {{7*7}} | =SUM(A1:A9) | 2400 {W | 24\00
"""


@pytest.mark.parametrize(
    "text", [text for line in UNREADABLE.strip().split("\n") for text in line.split(" | ")]
)
def test_unreadable(text):
    reading = read(text)
    assert (reading.status, reading.values, reading.shown) == ("unreadable", (), "")
    assert reading.note.endswith((".", "?"))


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        (kinds.TEMPERATURE, "10 °C below zero"),
        (kinds.TEMPERATURE, "10 °C above ambient"),
        (kinds.TEMPERATURE, "-10 °C (283 K)"),
        (kinds.TEMPERATURE_DIFFERENCE, "40 °C (313 K)"),
        (kinds.COEFFICIENT, "6 W/(m2 K) for h = 10"),
        (kinds.POSITION, "5 cm from the outside"),
    ],
)
def test_words_that_change_the_value_are_not_skipped(kind, text):
    assert read(text, kind).status == "unreadable"


@pytest.mark.parametrize(
    ("kind", "texts"),
    [
        (kinds.HEAT_RATE, "1 W (kW) | 1 Wh | 1 Btu | 1 Ws | 1 in | 1 k | 1% | 1° | 1 W/m·m"),
        (kinds.HEAT_FLUX, "1 W/mm | 1 W/m | 1 Wm2 | 1 W/m^-2"),
        (kinds.CONDUCTIVITY, "1 W/cm | 1 w/cm | 1 W/km | 1 (W/m)K | 1 W/(m)*K | 1 W/(m/K) | 1 WmK"),
        (kinds.COEFFICIENT, "1 (W/m^2)*K | 1 W/(mK)^2 | 1 W/mK^2 | 1 w/mk | 1 W*K/m2"),
        (kinds.CONDUCTANCE, "1 W/mK | 1 K/W"),
        (kinds.RESISTANCE, "1 m K/W | 1 kW | 1 W/K | 1 ohm"),
        (kinds.RESISTANCE_PER_LENGTH, "1 K/(W·m) | 1 K/mW | 1 (K/W)/m | 1 K/W"),
        (kinds.TEMPERATURE, "1 Δ°C | 1 delta_degF | 1 °C/m | 1 °C·W/W"),
        (kinds.NUMBER, "1 W"),
    ],
)
def test_wrong_dimension(kind, texts):
    for text in texts.split(" | "):
        reading = read(text, kind)
        assert (reading.status, reading.values) == ("wrong-dimension", ()), text
        assert "expected" in reading.note


@pytest.mark.parametrize(
    ("text", "watts"),
    [
        ("2400 mw", 2.4),
        ("2400 MW", 2.4e9),
        ("2.400 W", 2.4),
        ("10³ W", 1000),
        ("2400 W inward", -2400),
        ("-2400 W heat loss", -2400),
        ("Q (kW) = 2400", 2.4e6),
        ("2.4 kW (2440 W)", 2440),
        ("2412.7 W ≈ 2400 W", 2412.7),
    ],
)
def test_nothing_is_bent_to_fit(text, watts):
    assert read(text).values == pytest.approx((watts,))


def test_two_readings_come_likelier_first():
    reading = read("-1,983 kW")
    assert reading.values == pytest.approx((-1983000, -1983))
    assert reading.shown == "-1983 kW or -1.983 kW"


def test_notes_name_the_cause():
    assert read("5 W/m2").note == "A heat rate (W) is expected, but W/m² measures a heat flux."
    assert 'Did you mean "kilowatts"?' in read("5 kilowats").note


def test_only_a_named_unit_counts_as_one():
    texts = ("5", "5°", "5 at the surface", "5 C", "T (K) = 5")
    found = [read(text, kinds.TEMPERATURE).has_unit for text in texts]
    assert found == [False, False, False, True, True]


@pytest.mark.parametrize("text", ["", " \t\r\n", "\u00a0\u200b", "'", " " * 9999])
def test_blank(text):
    assert read(text).status == "blank"


def test_length_limit():
    assert read("5".rjust(MAX_ANSWER_LENGTH, "0")).values == (5,)
    assert "500 characters" in read("5".rjust(MAX_ANSWER_LENGTH + 1, "0")).note
