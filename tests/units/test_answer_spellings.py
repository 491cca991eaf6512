"""Right answers, however they are spelled. Each table holds spellings split by " | "."""

import pytest

from grader.units import AnswerReader, kinds, read_unit

# Conversion factors from their definitions.
BTU_PER_HOUR = 1055.05585262 / 3600
FOOT = 0.3048

HEAT_RATES = r"""
2400. W | 2400. | 02400 | 2'400 W | 2’400 | 2_400 | 2400.00 | 2 400,0 W | 2·4 kW | ２４００　Ｗ
2.4E3 | 2.4ᴇ3 | 2.4EE3 | 2.4 e3 W | 2.4 E+3 | 2,4e3 | 24000e-1 | 2.4e^3 | 2.4⏨3
2.4x10^3 | 2.4 X 10 ^ 3 W | 2.4·10³ | 2.4⋅10^(3) | 2.4(10^3) W | 2.4 (10)^3 | 2.4 10^3 W
2400000 x10^-3 | 2400000×10⁻³ W | 2400000x10-3 | 2400000×10-³ | 2.4×〖10〗^3 W | 2.4 times 10^3
2400×10⁰ W | 2.4 thousand watts | 2.4k W | 2.4 kilo watts | 2.4 kilo-watt | 2.4 Kw | 2.4 kw | 2.4㎾
0.0024 MW | 0.0024 Mw | 0.0024 megawatts | 2,400,000 mW | 2.400.000 mW | 24,00,000 mW | 4800/2 W
٢٤٠٠ | 2400 𝑊 | 2400 joules per second | 2400 J/sec | 2400 J s^-1 | 2400 Js-1 | 2.4 kJ/s
8640 kJ/hr | 144 kJ/min | 2400 N·m/s | 2400 kg m^2 s^-3 | 2400*W | 2400 [W] | 2400 {W}
$2.4\times10^{3}\,\mathrm{W}$ | \(2400\ \text{W}\) | 2400\text{ W} | \SI{2.4}{\kilo\watt}
\boxed{2400 \, W} | $\dot{Q} = 2{,}400.0\,\mathrm{W}$ | $$2.4 \cdot 10^3 W$$ | \frac{4800}{2} W
\dot{Q}_{\text{loss}} \approx 2400 W | Q = \frac{k A \Delta T}{L} = 2400\,W | {2.4}\times{10}^{3}
2400~\mathrm{W} | 2400 \mathrm{~W} | 2400 J/s (W) | 2400 Watt(s) | 2400 W → outward
=2400 | '=2400 | ="2400" | "2400 W" | “2400 W” | **2400 W** | (2400 W) | (2400) W | 2400 W; | 2400?
Q=2400W | q'' ≈ 2400 | q″=2400 | Q̇ = 2400 W
Q_dot: 2400 | Q₁ = 2400 | ≈2400 | Q ~ 2400 | |Q| = 2400
Answer: 2400 W | Ans. 2400 | about 2400 W | approx. 2400 | a) 2400 W | (b) Q = 2400 W | Q ≈ ~2400
The heat rate is 2400 W. | heat loss of 2400 W | Q (kW) = 2.4 | Q [kW]: 2.4 | Q in kW = 2.4
Q = kAΔT/L = 2400 W | Q = 0.9*10*40/0.15 = 2400 W | 40/0.0167 = 2400 | (30+10)/R => 2400 W
2400 W outward | 2400 W (outwards) | 2400 W, heat loss | 2400 W out | 2400 W lost through the wall
2400 outward | 2400 W from inside to outside
2400 watts of heat | 2400 W - outward | 2400 W approx.
2400 W (3 s.f.) | 2400 W to 2 sig figs | 2400 ± 10 W | (2400 +/- 10) W | 2400 W ± 1% | 2400 W ± 5 W
2400 W (2.4 kW) | 2400W(2.4kW) | 2400 W = 8189 Btu/h | 2400 W (≈ 8200 Btu/h) | 2400 W or 2.4 kW
2400 W, i.e. 2.4 kW | 2400 W / 2.4 kW | 2400 W; 2.4 kW | 2400 (2.4 kW) | 2,400 W (2.4 kW)
2 kW (2400 W) | Q = 2400 W = 2.4 kW = 8190 Btu/h | 2400 W [2.4 kW] outward | 2400 W (or 2.4 kW)
"""
COEFFICIENTS = r"""
6 W/(m^2*K) | 6 W/m^2*K | 6 W/m**2/K | 6 W / m 2 K | 6 w/m2k | 6 W/M2K | 6 W/Km2 | 6 w/km2
6 W/m2oC | 6 W/m²℃ | 6 W/m²⁰C | 6 W/m2°K | 6 W/m^2 degC | 6 W/m2 deg | 6 W/m2,K | 6 W/m2_K
6 W/㎡K | 6 Wm-2K-1 | 6 Wm⁻²K⁻¹ | 6 W.m-2.K-1 | 6 W m^(-2) K^(-1) | 6 W m−2 K−1 | 6 W/m2 x K
6 W/(m^2)(K) | 6 (W/m^2)/K | 6 W/[m² K] | 6 [W/m2K] | 6 (W/(m2 K)) | 6 W/m² K⁻¹ | 6 W (m2 K)^-1
6 watts per square metre per kelvin | 6 watts per meter squared kelvin | 6 W/sq.m K | 6 W\m2K
6 Watts per square meter per degree Celsius | 6 W/sqm/C | 6 J/s·m²·K | 6 J/sm2K | 0.0006 W/cm2K
6 \frac{W}{m^2 K} | 6\,\frac{\mathrm{W}}{\mathrm{m}^{2}\cdot\mathrm{K}} | 6 W/m^{2}{}^{\circ}C
\qty{6}{\watt\per\square\metre\per\kelvin} | 6 \mathrm{W\,m^{-2}\,K^{-1}} | 6 W/m^2\,^\circ C
0.006 kW/m2K | 0.006 KW/M2K | 6 W/(m^2*delta_degC) | 6 W/(m2 K) (1.06 Btu/(h ft2 F)) | 6 W/m₂K
"""
TEMPERATURES = r"""
−10 ℃ | ‑10˚C | —10 °c | -10 ° C | -10 C° | -10*C
-10'C | -10⁰C | -10^oC | -10 ^0C | -10ᵒC | -10 0C
-10 o C | -10 °C (Celsius)
-10 degC | -10 deg. C | -10 Degrees Celsius | -10 degrees centigrade | -10 celcius | -10 °С
-10 degree_Celsius | -10 degrees | -10 deg | minus 10 C | negative 10 | (-10) °C | －１０ | -10 c
$-10^\circ C$ | -10^{\circ}\mathrm{C} | -10\,{}^\circ\text{C} | \SI{-10}{\degreeCelsius}
14 ℉ | 14F | 14 degrees Fahrenheit | 14 farenheit | 473.67 °R | 473.67 R | 473.67 rankine
263.15 k | 263.15 kelvins | 263.15 degrees Kelvin | 263.15 K | T_2: -10 | T2=-10C | T(r) = -10
T(K) = 263.15 | T(x = 5 cm) = -10 °C | T at 5 cm = -10 | -10 °C at x = 5 cm | -10 in the centre
-10 °C (263 K) | -10.0 °C (263.0 K) | -10 °C = 14 °F | -10 °C at the outer surface | T = -10°C.
"""

# Kind, the part's unit, the SI value, and its spellings.
TABLES = [
    (kinds.HEAT_RATE, "W", 2400, HEAT_RATES),
    (kinds.HEAT_RATE, "W", 2400, "2\u2009400\u202fW | \u200b2400\ufeff W\u200e | 2400\tW\r\n"),
    (kinds.HEAT_RATE, "kW", 2400, "2.4 | 2,4 | 2.400 | 2400 W"),
    (kinds.HEAT_RATE, "W", -37.5, "37.5 W inward | -37.5 W (inwards) | -37.5 W outward"),
    (kinds.HEAT_RATE, "W", -37.5, "37.5 W from outside to inside | 37.5 inward"),
    (kinds.HEAT_RATE, "W", 37.5, "37.5 W heat gain | 37.5 W in | 37.5 W into the room | 37½"),
    (kinds.HEAT_RATE, "W", 1.163, "1 kcal/h | 1 Kcal/hr | 1 kilocalorie per hour"),
    (
        kinds.HEAT_RATE,
        "W",
        1000 * BTU_PER_HOUR,
        "1000 BTUs per hour | 1000 BTUH | 1 kBtu/h | 1 MBH",
    ),
    (kinds.HEAT_RATE, "W", 0, "0 | -0 | 0.0 W | zero | 0e5"),
    (kinds.HEAT_RATE, "W", 0.123, "0,123 | ,123 | 0.123... W"),
    (kinds.HEAT_RATE, "W", 1234.567, "1234,567 | 1.234,567 | 1,234.567 | 1 234,567"),
    (kinds.HEAT_RATE_PER_LENGTH, "W/m", 89.5, "89.5 W per metre of pipe | 89.5 Wm-1 | Q/L = 89.5"),
    (kinds.HEAT_RATE_PER_LENGTH, "W/m", 89.5, "89.5 W/m length | 0.895 W/cm | q' = 89.5 w/M"),
    (kinds.GENERATION, "W/m^3", 2e6, "2 MW/m³ | 2 W/cm3 | 2 million watts per cubic metre"),
    (kinds.COEFFICIENT, "W/(m^2*K)", 6, COEFFICIENTS),
    (
        kinds.COEFFICIENT,
        "W/(m^2*K)",
        BTU_PER_HOUR / FOOT**2 * 1.8,
        "1 Btu/h·ft²·°F | 1 BTU/hrft2F | 1 Btu/hr.-sq. ft.-deg. F | 1 Btu/h/sqft/R | 1 Btuh/ft2 F",
    ),
    (kinds.CONDUCTIVITY, "W/(m*K)", 0.9, "0.9 w/mk | 0.9 W/MK | 0.9 W/Km | 0.9 W/mC | 900 mW/mK"),
    (kinds.CONDUCTIVITY, "W/(m*K)", 0.9, "0.009 W/cmK | 0.0009 W/mmK | 0.9 watt per meter-kelvin"),
    (kinds.CONDUCTIVITY, "W/(m*K)", 1.163, "1 kcal/hm°C | 1 kcal/m h C | 1 kcal/mhC"),
    (
        kinds.CONDUCTIVITY,
        "W/(m*K)",
        BTU_PER_HOUR / FOOT / 12 * 1.8,
        "1 Btu·in/(h·ft²·°F) | 1 Btu-in/hr-ft2-F | 1 Btu/h·ft²·°F/in | 1 Btu/(h ft2 (F/in))",
    ),
    (kinds.RESISTANCE, "K/W", 0.01667, "16.67 mK/W | 0.01667 k/w | 0.01667 KW-1 | 0.016 67 °/W"),
    (kinds.RESISTANCE, "K/W", 0.5, "0.5 degrees per watt | .5 kelvin/watt | ½ oC/W | 500 C/KW"),
    (kinds.RESISTANCE, "h*degF/Btu", 1 / 1.8 / BTU_PER_HOUR, "1 | 1 °/(Btu/h) | 1 F/Btu/h"),
    (kinds.RESISTANCE_PER_LENGTH, "m*K/W", 3, "3 mK/W | 3 Km/W | 3 K/W·m | 3 K/(W/m) | 3 m°C/W"),
    (kinds.R_VALUE, "m^2*K/W", FOOT**2 / 1.8 / BTU_PER_HOUR, "1 h·ft²·°F/Btu | 1 ft2 F hr/BTU"),
    (kinds.R_VALUE, "m^2*K/W", 2, "2 m2K/W | 2 Km²/W | 2 square metre kelvin per watt | 2 K/W m2"),
    (kinds.TEMPERATURE, "degC", 263.15, TEMPERATURES),
    (kinds.TEMPERATURE, "degF", 263.15, "14 | 14° | 14 degrees | -10 C"),
    (kinds.TEMPERATURE_DIFFERENCE, "K", 40, "40 Δ°C | 72 delta_degF | 72 R | 40° | ΔT = 40 C"),
    (kinds.TEMPERATURE_DIFFERENCE, "K", 40, "40 K (72 °F) | 40 °C drop | 40 Celsius degrees"),
    (kinds.LENGTH, "m", 0.0381, "1.5 in | 1.5\" | 1.5″ | 1.5'' | 1 1/2 in. | 1-1/2 inches | 1½ in"),
    (kinds.LENGTH, "m", 0.0381, "38.1 MM | 3.81 CM | 38100 µm | 38100 um | 38100 microns | 1/8'"),
    (kinds.LENGTH, "m", 0.0381, "38.1 mm thick | 3.81 cm from the inside face | r_cr = 3.81 cms"),
    (kinds.LENGTH, "m", 63 * 0.0254, "5 ft 3 in | 5'3\" | 5′-3″ | 5.25 feet"),
    (kinds.PER_LENGTH, "1/m", 12, "12 1/m | 12/m | 12 m^-1 | 12 per metre | 12 (1/m) | m = 12 m⁻¹"),
    (kinds.NUMBER, "1", 0.85, "0.85 | 85% | 85 percent | 85 per cent | 0.85 (85%) | 0.85 [-]"),
    (kinds.NUMBER, "%", 0.85, r"85 | 85 % | η = 85\% | 85% (0.85) | 0.85 = 85%"),
    (kinds.NUMBER, "$", 1250.5, "$1,250.50 | 1250.5 dollars | € 1.250,50 | 125050 cents | 1250.5"),
    (kinds.Kind("energy", kinds.dimension(W=1, s=1), "J"), "J", 7.2e6, "2 kWh | 2 KWH | 2 kW-hr"),
    (kinds.Kind("mass", kinds.dimension(kg=1), "kg"), "kg", 2, "2 | 2 KG | 2000 grams | 2 kgs"),
]
CASES = [
    pytest.param(kind, unit, value, text, id=text)
    for kind, unit, value, table in TABLES
    for line in table.strip("\n").split("\n")
    for text in line.split(" | ")
]


@pytest.mark.parametrize(("kind", "unit", "value", "text"), CASES)
def test_spelling(kind, unit, value, text):
    reading = AnswerReader(kind, read_unit(unit, kind)).read(text)
    assert reading.values == pytest.approx((value,), rel=1e-9), reading
    assert (reading.status, reading.note) == ("read", "")
