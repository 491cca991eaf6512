"""What a solution shows, what it leaves out, and how it is written."""

import re

import pytest
from solution.problem_samples import HERE, key_of, samples

from grader.reports.solution import worked_solution


def solution(key, part_id):
    key = samples()[key] if isinstance(key, str) else key
    part = next(part for part in key.problem.parts if part.id == part_id)
    return [(line.title, " ".join(line.text)) for line in worked_solution(key, part)]


def whole(key, part_id):
    return "\n".join(f"{title}: {text}" for title, text in solution(key, part_id))


def authored(formula, constants, unit="1"):
    return key_of(
        "plane",
        f"""constants = {{ {constants} }}
        parts = [{{ id = "x", formula = "{formula}", unit = "{unit}" }}]
        [problems.given]
        inside = {{ surface_temperature = "80 degC" }}
        outside = {{ surface_temperature = "-20 degC" }}
        layers = [{{ name = "slab", thickness = "1 cm", k = "1 W/(m*K)" }}]
        """,
    )


def test_a_line_is_formula_substitution_and_result():
    # By hand: ln(6.75 / 2.75) / (2π × 0.05) = 2.858.
    text = dict(solution("steam-pipe", "q"))["Thermal resistance of wool"]
    assert text == (
        "R_wool = ln(r_wool / r_iron) / (2π k_wool L) "
        "= ln(0.0675 m / 0.0275 m) / (2π × 0.05 W/(m·K) × 1 m) = 2.858 K/W"
    )


def test_a_quantity_keeps_its_symbol_in_later_lines():
    assert "R_total = R_in + R_iron + R_wool + R_out = " in whole("steam-pipe", "q")


def test_only_the_steps_that_the_part_needs():
    assert "Heat rate" not in whole("steam-pipe", "r_total")
    hottest = whole("two-sources", "t")
    assert "R″_fuel,point" in hottest
    assert "R″_blanket,point" not in hottest


def test_a_magnitude_is_a_line_only_when_it_changes_the_sign():
    assert "|" not in whole("steam-pipe", "q")
    assert solution("ice-tank", "q")[-1][1].endswith("= |−8571 W| = 8571 W")


def test_negative_numbers_are_bracketed():
    assert "= 0 °C − (−30 °C) = 30 K" in whole("bare-plate", "q")


def test_celsius_in_differences_and_kelvin_in_powers_and_factors():
    flux = solution("radiating-wall", "q")[-1][1]
    assert "°C − 25 °C)" in flux
    assert "− (298.15 K)⁴)" in flux
    assert "K + 298.15 K)" in solution("radiating-wall", "h")[-1][1]


@pytest.mark.parametrize(
    ("formula", "unit", "expected"),
    [
        ("(T_a + T_b) / 2", "degC", "(80 °C + (−20 °C)) / 2 = 30 °C"),
        ("1 - T_b / T_a", "1", "1 − 253.15 K / 353.15 K = 0.2832"),
        ("(T_a - T_b) / T_a", "1", "(80 °C − (−20 °C)) / 353.15 K = 0.2832"),
    ],
)
def test_temperatures_in_an_authors_formula(formula, unit, expected):
    formula = formula.replace("T_a", "inside.surface_temperature")
    key = authored(formula.replace("T_b", "outside.surface_temperature"), "", unit)
    assert solution(key, "x")[-1][1].endswith(expected)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("a - (b - c)", "a − (b − c)"),
        ("a / (b / c)", "a / (b/c)"),
        ("a / b * c", "a/b × c"),
        ("(a^b)^c", "(a^b)^c"),
        ("-a^2 * -b", "−a² (−b)"),
        ("(-a)^2 * 3", "(−a)² × 3"),
    ],
)
def test_brackets_keep_the_meaning(formula, expected):
    assert whole(authored(formula, "a = 2, b = 3, c = 4"), "x").split(" = ")[1] == expected


def test_symbols_are_typeset():
    key = authored("rho * epsilon * T_inf * dT * r_2", "rho=1, epsilon=2, T_inf=3, dT=4, r_2=5")
    (line,) = worked_solution(key, key.problem.parts[0])
    assert line.text[0] == "x = ρ ε T∞ ΔT r₂"
    assert "<msub><mi>T</mi><mtext>∞</mtext></msub>" in line.mathml[0]


def test_an_unknown_that_can_be_isolated_is():
    # By hand: 40 K / 150 W = 0.2667 K/W, less 0.01125, times k A = 0.5 W·m/K.
    *lines, foam, (title, text) = solution("unknown-foam", "t")
    assert dict(lines)["Total thermal resistance"].endswith("= 0.2667 K/W")
    assert foam[1].startswith("R_foam = R_total − (R_in + R_liner) =")
    assert title == "Thickness of foam"
    assert text.startswith("L_foam = R_foam k_foam A =")
    assert text.endswith("= 0.1277 m = 127.7 mm")


def test_a_surface_balance_is_conduction_equal_to_convection_and_radiation():
    title, text = solution("radiating-wall", "t")[-1]
    assert title.endswith("from conduction = convection + radiation")
    assert text.startswith("(T_i − T_s) / R″ = h (T_s − T∞) + ε σ (T_s⁴ − T∞⁴), that is")
    assert text.endswith("solved numerically: T_s = 412.07 K = 138.9 °C")


def test_rates_are_told_apart_by_their_primes():
    assert solution("steam-pipe", "q")[-1][1].startswith("Q = ")
    assert solution("bare-pipe", "q")[-1][1].startswith("q′ = ")
    assert solution("radiating-wall", "q")[-1][1].startswith("q″ = ")


def test_a_maximum_is_called_one():
    assert solution("two-sources", "t")[-1][1].startswith("T_max = ")


def test_a_price_stands_as_it_was_written():
    assert "× $0.12/kWh / (3.6×10⁶ J/kWh) = $30.04" in solution("mixed-units", "cost")[-1][1]


def test_a_long_search_shows_its_steps_at_the_solved_value():
    lines = solution("unknown-lagging", "t")
    titles = [title for title, _ in lines]
    tried = titles[titles.index("Thickness of wool, by trial") + 1 : -1]
    assert len(tried) > 3
    assert all(title.endswith("at that trial") for title in tried)
    assert lines[-2][1].endswith("= 40 °C")
    assert "T_s = 40 °C; solved numerically:" in lines[-1][1]


def test_a_peak_says_what_is_greatest():
    assert "is greatest; solved numerically:" in solution("radiating-sleeve", "r")[-1][1]


def test_steps_that_a_part_changes_say_so():
    titles = [title for title, _ in solution("radiating-pipe", "saved")]
    assert "Thermal resistance of wool" in titles
    assert "Thermal resistance of wool, with wool thickness = 6 cm" in titles
    assert [title for title in titles if "resistance of steel" in title] == [
        "Thermal resistance of steel"
    ]


def test_english_units_are_worked_in_english_units():
    text = whole("english-pipe", "t")
    assert text.count("= 2 in = 0.1667 ft") == 1
    assert re.search(r"1\.712\d*×10⁻⁹ Btu/\(h·ft²·°R⁴\)", text)
    assert "(514.67 °R)⁴" in text
    assert not re.search(r"\d (m|W|K|°C)\b", text)


def test_mixed_units_are_converted_once():
    text = whole("mixed-units", "q")
    assert text.count("= 200 °F = 93.33 °C") == text.count("= 2 ft = 0.6096 m") == 1


def test_a_line_that_parts_share_is_the_same_line():
    key = samples()["steam-pipe"]
    _, rate, temperature, *_ = key.problem.parts
    assert worked_solution(key, rate)[-1] in worked_solution(key, temperature)


def test_any_plugin_has_solutions():
    text = 'parts = [{ id = "s", find = "size", unit = "cm" }]\ngiven = { side = "3 m" }'
    key = key_of("plate", text, plugins=[HERE / "plate_plugin.py"])
    assert solution(key, "s") == [
        ("Area of the plate", "A = a² = (3 m)² = 9 m²"),
        (
            "Its size",
            "L_c = √(A) tanh(A / (2 a²)) "
            "= √(9 m²) × tanh(9 m² / (2 × (3 m)²)) = 1.386 m = 138.6 cm",
        ),
    ]


def test_segments_fit_a_phone(browser):
    pieces = {
        piece
        for key in samples().values()
        for part in key.problem.parts
        for line in worked_solution(key, part)
        for piece in line.mathml
    }
    page = browser.new_page()
    font = "math { font: 14.4px 'DejaVu Math TeX Gyre', math }"
    page.set_content(f"<meta charset=utf-8><style>{font}</style>{'<br>'.join(pieces)}")
    widths = page.eval_on_selector_all(
        "math", "all => all.map(m => [m.getBoundingClientRect().width, m.textContent])"
    )
    page.close()
    assert len(widths) == len(pieces)
    assert max(widths)[0] <= 300, max(widths)
