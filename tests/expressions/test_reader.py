"""Reading expressions. Each expected value is the same formula written in Python."""

import math
import random
from math import cosh, exp, log, pi, sinh, sqrt, tanh
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grader.expressions import ExpressionReader, name_faults, symbol_mathml, symbol_text
from grader.expressions.products import MAX_READINGS
from grader.units.kinds import DIMENSIONLESS, dimension
from grader.worksheet.arithmetic import compile_expression
from grader.worksheet.expression import PI, Name, Number, operation

VALUES = {"r1": 0.3, "r2": 0.7, "k": 1.9, "L": 2.3, "x": 0.4, "m": 1.3, "g": 5.1, "h": 3.7}
VALUES |= {"T_inf": 290.0, "T_s": 350.0, "theta_b": 61.0, "q''": 17.0, "q_dot": 23.0, "dT": 9.0}
r1, r2, k, L, x, m, g, h, T_inf, T_s, theta_b, flux, q_dot, dT = VALUES.values()
READER = ExpressionReader(dict.fromkeys(VALUES, DIMENSIONLESS), DIMENSIONLESS)
SHELL = log(r2 / r1) / (2 * pi * k * L)


def value(tree):
    slots = {name: slot for slot, name in enumerate(VALUES)}
    try:
        return compile_expression(tree, slots)(list(VALUES.values()))
    except (ArithmeticError, ValueError):
        return math.nan


def values(text):
    reading = READER.read(text)
    assert reading.status == "read", reading.note
    return [value(tree) for tree in reading.trees]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ln(r2/r1)/(2πkL)", SHELL),
        ("ln(r₂/r₁) ÷ (2·π·k·L)", SHELL),
        ("R = LN(r_2/r_1)/(2*Pi*k*L).", SHELL),
        ("R_{t,cond} = log(r_{2}/r_(1))/[2pikL]", SHELL),
        ("'=ln(r2/r1)/2/pi/k/L", SHELL),
        ("(ln r2 - ln r1)/(2.π.k.L)", SHELL),
        ("ln(r2/r1)(2πkL)⁻¹", SHELL),
        ("ｌｎ（𝑟₂／𝑟₁）／（2𝜋𝑘𝐿）", SHELL),
        (r"$R_\text{wool} = \frac{\ln\left(r_2/r_1\right)}{2\pi k L}$", SHELL),
        (r"\(\dfrac{1}{2\,\pi\cdot kL}\ln\frac{{r}_{2}}{r_1}\)", SHELL),
        (r"\frac1{2\pi kL}\operatorname{log}_e\bigl(\frac{r_2}{r_1}\bigr)", SHELL),
        ("r2**2 - r₁² + r^2_2 + r_{1}^{3}", 2 * r2**2 - r1**2 + r1**3),
        ("-x^2 + 2^3^2 + L^-1", -(x**2) + 512 + 1 / L),
        ("T(x) = T∞ + Tinf + T_infinity + T_\\infty + T_{∞} + Too", 6 * T_inf),
        ("θb + θ_b + thetab + \\theta_{b} + \\vartheta_b", 5 * theta_b),
        ("q″ + q'' + q\" + q^{\\prime\\prime}", 4 * flux),
        ("q̇ + \\dot{q} + \\dot q + qdot", 4 * q_dot),
        ("ΔT + ∆T + \\Delta T + delta T + dT", 5 * dT),
        ("dT/dx = h(Tₛ−T∞)", h * (T_s - T_inf)),
        ("½gL² + \\frac12 + 0,5 + .5 + 5e-1", g * L**2 / 2 + 2),
        ("√(hk)tanh mL", sqrt(h * k) * tanh(m * L)),
        ("θ_b e^-mx + e^{-mx} + e⁻ᵐˣ", (theta_b + 2) * exp(-m * x)),
        ("sinh²(mx) + coth(mL) + ch(x)", sinh(m * x) ** 2 + 1 / tanh(m * L) + cosh(x)),
        ("cosh⁻¹(L) + log10(L) + ln2", math.acosh(L) + math.log10(L) + log(2)),
        ("k|T_inf - T_s||x|", k * 60 * x),
        ("ln(r2/r1)/(k2πL)", SHELL),
        ("np.log(r2/r1)/(2*PI()*k*L)", SHELL),
        ("h4πr2² + hr2π", h * 4 * pi * r2**2 + h * r2 * pi),
        ("(hk)^1/2", sqrt(h * k)),
        ("L/2*k", L / 2 * k),
        ("2*-x", -2 * x),
    ],
)
def test_spellings_with_one_reading(text, expected):
    assert values(text) == [pytest.approx(expected)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1/2πkL", [1 / (2 * pi * k * L), pi * k * L / 2]),
        (
            "gL²/(2k) (1 − x²/L²)",
            [g * L**2 / (2 * k) * (1 - x**2 / L**2), g * L**2 / (2 * k * (1 - x**2 / L**2))],
        ),
        ("g/2k (L-x)", [g / (2 * k) * (L - x), g / (2 * k * (L - x)), g / 2 * k * (L - x)]),
        ("ln r2/r1", [log(r2 / r1), log(r2) / r1]),
        (
            "cosh m(L-x)/cosh mL",
            [cosh(m) * (L - x) / cosh(m * L), cosh(m * (L - x)) / cosh(m * L)],
        ),
    ],
)
def test_text_with_several_readings(text, expected):
    assert values(text) == pytest.approx(expected)


def test_a_denominator_past_a_multiplication_sign_is_only_a_strained_reading():
    reading = READER.read("ln(r2/r1)/2*pi*k*L")
    assert pytest.approx(SHELL) not in [value(tree) for tree in reading.trees]
    assert pytest.approx(SHELL) in [value(tree) for tree in reading.strained]


def test_the_reading_shown_is_the_one_whose_dimension_fits():
    symbols = {"g": dimension(W=1, m=-3), "L": dimension(m=1)}
    assert ExpressionReader(symbols, dimension(W=1, m=-2)).read("1/2gL").shown == "(1/2) g L"
    assert ExpressionReader(symbols, dimension(W=-1, m=2)).read("1/2gL").shown == "1/(2 g L)"


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("1/(2πDL)", '"D" is not one of the symbols for this part. Use only r₁, r₂, k, L'),
        ("ln(r3/r1)", '"r3" is not'),
        ("x2", '"x2" is not'),
        ("k_L", '"k_L" is not'),
        ("no idea", '"no" is not'),
        ("2πkl", "Capitals matter: did you mean L?"),
        ("(L-x)2", "Put * or ^ before the 2"),
        ("1,000 k", '"," has no meaning'),
        ("ln(r2/r1", '"(" is not closed'),
        ("k)", '")" has no bracket'),
        ("k +", "It ends where"),
        ("T - T_inf = g", "at most its name"),
        ("R = k/L = L/k", "Give one expression"),
        ("1e999", "too large"),
        ("__import__('os').getcwd()", "has no meaning"),
        ("k" * 501, "longer than 500"),
        ("k" * 300, "more than 200"),
        ("(" * 30 + "k" + ")" * 30, "nested more than"),
        ("k^" * 90 + "k", "nested more than"),
        ("+".join(["1/2k"] * 30), "too many ways"),
        ("ln k L " * 40, "too many ways"),
    ],
)
def test_what_cannot_be_read_is_explained(text, said):
    reading = READER.read(text)
    assert reading.status == "unreadable"
    assert said in reading.note


def test_a_symbol_wins_over_a_built_in_meaning():
    reader = ExpressionReader(dict.fromkeys("eth", DIMENSIONLESS), DIMENSIONLESS)
    assert reader.read("th e^2 + 2e-1").shown == "t h e² + 2 e − 1"


def test_symbols_are_typeset():
    names = ["r2", "T_inf", "Tinf", "theta_b", "rho", "T_s1"]
    assert [symbol_text(name) for name in names] == ["r₂", "T∞", "T∞", "θ_b", "ρ", "T_s1"]
    assert symbol_mathml("r2") == "<math><msub><mi>r</mi><mtext>2</mtext></msub></math>"


def test_an_author_is_told_of_symbols_that_cannot_be_used():
    assert not list(name_faults(VALUES))
    faults = list(name_faults(["r1", "r_1", "ln", "pi", "2k", "a b", ""]))
    assert len(faults) == 6
    assert "typed alike" in faults[0]


TREES = st.recursive(
    st.sampled_from([*map(Name, VALUES), PI, Number(2), Number(0.25), Number(1.5e-8)]),
    lambda inner: (
        st.builds(operation, st.sampled_from("+-*/^"), inner, inner)
        | st.builds(operation, st.sampled_from(["neg", "sqrt", "ln", "tanh", "abs"]), inner)
    ),
    max_leaves=8,
)


def as_latex(tree):
    if isinstance(tree, Name):
        return {"T_inf": r"T_{\infty}", "theta_b": r"\theta_b"}.get(tree.name, tree.name)
    if isinstance(tree, Number):
        return r"\pi" if tree == PI else repr(tree.value)
    layouts = {"/": r"\frac{A}{B}", "^": "{A}^{B}", "*": r"\left(A\right)\left(B\right)"}
    layouts |= {"+": "A+(B)", "-": "A-(B)", "neg": "-(A)", "abs": r"\left|(A)\right|"}
    layout = layouts.get(tree.operator, rf"\{tree.operator}{{A}}")
    operands = dict(zip("AB", map(as_latex, tree.operands), strict=False))
    return layout.translate(str.maketrans(operands))


@settings(derandomize=True, max_examples=200, deadline=None)
@given(TREES)
def test_any_formula_is_read_back_from_latex_and_from_how_it_is_shown(tree):
    expected = [pytest.approx(value(tree), nan_ok=True)]
    assert values(as_latex(tree)) == expected
    assert values(READER.read(as_latex(tree)).shown) == expected


def test_no_text_breaks_the_reader_or_reaches_the_markup():
    pieces = [*VALUES, *"+-*/^()[]{}|_=.,' \\$²₂½√π∞<&\0\u202e\ud800①٣", "e", "2", "1e308", "0"]
    pieces += ["ln", "sinh", r"\frac", r"\left", r"\dot", r"\text{", "<script>", "**", "⁻¹"]
    allowed = {"math", "mi", "mn", "mo", "mrow", "msub", "msup", "mfrac", "msqrt"}
    generator, read = random.Random(1), 0
    for _ in range(4000):
        text = "".join(generator.choices(pieces, k=generator.randint(1, 8)))
        reading = READER.read(text)
        assert len(reading.trees) <= MAX_READINGS
        assert bool(reading.note) == (reading.status == "unreadable")
        if reading.trees:
            read += 1
            tags = {element.tag for element in ElementTree.fromstring(reading.mathml).iter()}
            assert tags <= allowed | {"mtext", "mspace"}
    assert read > 150
