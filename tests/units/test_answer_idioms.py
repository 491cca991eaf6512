"""Spellings from other trades and languages, and slips that only look like units."""

import math

import pytest

from grader.units import AnswerReader, kinds, read_quantity, read_unit

# NIST Special Publication 811, appendix B.
BTU_PER_HOUR, FOOT, POUND, ENGLISH_R_VALUE = 0.2930711, 0.3048, 0.4535924, 0.1761102


def read(text, kind):
    return AnswerReader(kind, read_unit(kind.unit, kind)).read(text)


SPELLINGS = [
    (kinds.HEAT_RATE, 2400, "1. 2400 W | 2. 2.4 kW | Q1. 2400 | Part a 2400 W | #1 2400 W"),
    (kinds.HEAT_RATE, 2400, "2,4 КВТ | 2400 ваттов | 2.4 キロワット | 2400 와트 | 2,4 quilowatts"),
    (kinds.HEAT_RATE, 2400, "environ 2400 W | 2400 W per fin | 2400 W removed | 2.4 kW_th"),
    (kinds.TEMPERATURE, 323.15, "50 Grad | 50 градусов Цельсия | 50 Â°C | 50 C at 2.5 cm"),
    (kinds.COEFFICIENT, 6, "6 W/(m^2 K)) | 6 W/qmK | 6 watts par mètre carré kelvin | 6 W/mÂ²K"),
    (kinds.R_VALUE, 0.167, "1.67 tog | RSI 0.167 m2K/W | RSI 0.167 (R-0.948) | 0.167 (m2K/W"),
    (kinds.HEAT_RATE_PER_LENGTH, 240, "240 W (per unit length) | 240 W per 1 m | 240 Вт/п.м"),
    (kinds.FRACTION, 0.85, "85 Prozent | 85 por ciento | 85% less heat | decreases by 85%"),
    (kinds.TIME, 5400, "1 Stunde 30 Minuten | 1 ч 30 мин | 90 mn"),
    (
        kinds.HEAT_RATE,
        2400,
        "1) 2400 W | (1) 2400 | 2b) Q = 2.4 kW | (ii) 2400 W | a)2400 | b. 2400",
    ),
    (kinds.HEAT_RATE, 2400, "2,4 кВт | 2400 Вт | 2400 Дж/с | 2.4 千瓦 | 2400 vatios | (2400) W"),
    (kinds.HEAT_RATE, 1000 * BTU_PER_HOUR, "1 kBtuh | 1000 BTUH"),
    (kinds.TEMPERATURE, 323.15, "50 °С | 50 Grad Celsius | 50 grados C | 50 摄氏度 | 323,15 К"),
    (kinds.COEFFICIENT, 6, "6 W/(m^2 K | 6 W/m2 K) | 6 Вт/(м²·К) | 6 Вт/м2К | U-value 6"),
    (kinds.CONDUCTIVITY, 0.6, "0,6 Вт/мК | 0.6 W/(m·K"),
    (kinds.LENGTH, 0.1, "10 см | 100 мм | 0,1 mètres"),
    (
        kinds.R_VALUE,
        0.167,
        "RSI 0.167 | RSI-0.167 | 0.167 RSI | R = 0.167 | 0.167 K/W per unit area",
    ),
    (kinds.R_VALUE, 19 * ENGLISH_R_VALUE, "R-19 | r-19 | Answer: R-19"),
    (kinds.HEAT_RATE_PER_LENGTH, 240, "240 W per unit length | 240 W/m per unit length"),
    (kinds.HEAT_RATE_PER_LENGTH, 240, "240 per unit length | 0.24 kW per unit length of pipe"),
    (kinds.HEAT_RATE_PER_LENGTH, 240, "240 W per metre of pipe | 240 W per metre run"),
    (kinds.HEAT_RATE_PER_LENGTH, BTU_PER_HOUR / FOOT, "1 Btuh/lf | 1 Btu/h per linear foot"),
    (kinds.RESISTANCE_PER_LENGTH, 2, "2 K/W per unit length"),
    (kinds.HEAT_FLUX, 240, "240 W per unit area | 240 W/sqm"),
    (kinds.HEAT_FLUX, BTU_PER_HOUR / FOOT**2, "1 Btuh/sf | 1 BTU/hr/SF | 1 Btuh/sqft"),
    (
        kinds.FRACTION,
        0.85,
        "85% reduction | 85% less | 85% efficient | reduced by 85% | 85 % saved",
    ),
    (
        kinds.TIME,
        5400,
        "1 h 30 min | 1h30 | 1h30m | 1 hour and 30 minutes | 1 hr, 30 mins | 1:30 h",
    ),
    (kinds.TIME, 5400, "1:30:00 | t = 1 h 30 min | 1.5 hrs | 5400 secs | 1 h 30 min (5400 s)"),
    (kinds.TIME, 5400, "after 90 minutes | 1,5 Stunden | 90 мин | 1 1/2 hours"),
    (kinds.TIME, 150.5, "2 min 30.5 s | 2m30.5s"),
    (kinds.TIME, 93_600, "1 day 2 h | 1d 2h"),
    (kinds.TIME, 150, "2:30 min"),
    (kinds.ANGLE, math.pi / 6, "30° | 30 deg | 30 degrees | 0.5235988 rad | π/6 | pi/6 rad"),
    (kinds.ANGLE, math.radians(30.25), "30° 15' | 30°15′"),
    (kinds.MASS, POUND, "1 lbm | 1 lbs | 453.5924 g | 0.4535924 kgs"),
    (kinds.DENSITY, 2700, "2700 kg/m3 | 2.7 g/cc | 2.7 g/cm³ | 2.7 kg/L"),
    (kinds.SPECIFIC_HEAT, 4186.8, "4186.8 J/kgK | 4.1868 kJ/kg-°C | 1 Btu/lbm·°F | 1 cal/g°C"),
    (kinds.DIFFUSIVITY, 1e-6, "1e-6 m2/s | 1 mm²/s | 0.0036 m^2/hr | 1 cSt"),
    (kinds.ENERGY, 3.6e6, "1 kWh | 1 kW-hr | 1 kW h | 3.6 MJ | 3600 kilojoules | 1 кВт·ч"),
    (kinds.MASS_FLOW, 1, "3600 kg/hr | 60 kg per minute | 3.6 t/h"),
    (kinds.SPEED, 10, "10 m/sec | 36 km/h | 36 kph | 10 m s^-1"),
]


@pytest.mark.parametrize(
    ("kind", "si", "text"),
    [(kind, si, text) for kind, si, texts in SPELLINGS for text in texts.split(" | ")],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_spelling(kind, si, text):
    assert read(text, kind).values == pytest.approx((si,), rel=1e-6)


@pytest.mark.parametrize(
    ("kind", "texts"),
    [
        (kinds.HEAT_RATE, "0.l2 | 24l W | 1l | 2400 sr | 2400 W/sr | 2400 t | 2400 a | 2400 W ok"),
        (kinds.HEAT_RATE, "2400 hm | 2400 s2 | 1) 2) 2400 | (2)2400"),
        (kinds.TIME, "1:30 | 30 min 1 h | 1 h 60 min | 1 h 2 h | 1.5 h 30 min"),
        (kinds.R_VALUE, "R2.5 | R 2.5"),
        (kinds.HEAT_RATE_PER_LENGTH, "5 Btu/h per unit length"),
    ],
)
def test_a_doubt_goes_to_review(kind, texts):
    for text in texts.split(" | "):
        assert read(text, kind).status == "unreadable", text


@pytest.mark.parametrize("text", ["240 W per unit length", "5 L", "5 kg", "5 m2", "5 s", "5 Вт/м"])
def test_a_unit_that_was_meant_is_still_the_wrong_dimension(text):
    assert read(text, kinds.HEAT_RATE).status == "wrong-dimension"


def test_an_author_may_write_a_time_in_two_units():
    assert read_quantity("1 h 30 min").si == read_quantity("1 h 30 min", kinds.TIME).si == 5400


@pytest.mark.parametrize(
    ("text", "precision"),
    [
        ("677 K", 1),
        ("676.53 K", 0.01),
        ("T = 6.765e2 K", 0.1),
        ("758.0 °F", 0.1 * 5 / 9),
        ("1/6", 0),
    ],
)
def test_the_precision_that_was_typed_is_kept(text, precision):
    assert read(text, kinds.TEMPERATURE).precisions == pytest.approx((precision,))


def test_a_failure_in_a_library_costs_one_answer(monkeypatch):
    def broken(name):
        raise TypeError(name)

    monkeypatch.setattr("grader.units.words.size_of", broken)
    assert read("1.166 horsepower·yd/mile", kinds.HEAT_RATE).status == "unreadable"
    assert read("870 W", kinds.HEAT_RATE).values == (870,)


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        (kinds.TEMPERATURE, "5O C"),
        (kinds.COEFFICIENT, '6 W/m"K'),
        (kinds.HEAT_RATE, "2. 4 kW"),
        (kinds.HEAT_RATE, "2.4k"),
        (kinds.HEAT_RATE_PER_LENGTH, "240 W/L"),
        (kinds.HEAT_FLUX, "240 W/m2 in the -x direction"),
        (kinds.FRACTION, "85% of the original"),
        (kinds.R_VALUE, "R-19 (US)"),
        (kinds.TIME, "90 m"),
    ],
)
def test_an_answer_in_doubt_is_left_to_a_person(kind, text):
    assert read(text, kind).status == "unreadable"
