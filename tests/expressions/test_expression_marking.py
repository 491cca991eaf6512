"""Expression parts. Each right answer is the textbook's closed form, derived by hand."""

import random

import pytest
from authoring import WALL, make, marks, set_text

import grader

PIPE = """\
inner_radius = { from = "40 mm", to = "90 mm", step = "5 mm" }
length = "1 m"
inside = { surface_temperature = "150 degC" }
outside = { fluid_temperature = "20 degC", h = "12 W/(m^2*K)" }
layers = [{ name = "wool", thickness = "2 mm", k = "0.05 W/(m*K)" }]
"""
SLAB = """\
inside = { insulated = true }
outside = { surface_temperature = "80 degC" }
layers = [{ name = "slab", thickness = "2 cm", k = "15 W/(m*K)", generation = "2e6 W/m^3" }]
"""
PLATE = """\
area = "2 m^2"
inside = { surface_temperature = { choices = ["90 degC", "-30 degC"] } }
outside = { surface_temperature = "20 degC" }
layers = [{ name = "plate", thickness = "5 cm", k = K }]
"""
SHELL = {"r1": "inner_radius", "r2": "wool.outer_radius", "k": "wool.k", "L": "length"}
FACES = {"T1": "inside.surface_temperature", "T2": "outside.surface_temperature"}
FACES |= {"L": "plate.thickness", "A": "area"}


def part(find, symbols, more=""):
    table = ", ".join(f'"{name}" = "{path}"' for name, path in symbols.items())
    return {"e": f'find = "{find}", symbols = {{ {table} }}{more}'}


def status(problem_set, text, student="s1"):
    return marks(problem_set, student, e=text)["e"].status


@pytest.fixture(scope="module")
def pipe():
    return make(part("wool.resistance", SHELL), given=PIPE, geometry="cylinder")


@pytest.mark.parametrize(
    "text",
    [
        "ln(r2/r1)/(2πkL)",
        "R = ln r₂/r₁ / 2πkL",
        "1/2πkL ln(r2/r1)",
        "(ln r2 - ln r1)/(2*pi*k*L)",
        "-ln(r1/r2)/(6.28kL)",
        "ln((r2/r1)^2)/4pikL",
        "ln(r2/r1)/(2*22/7*k*L)",
        r"\frac{1}{2\pi kL}\ln\left(1+\frac{r_2-r_1}{r_1}\right)",
    ],
)
def test_any_form_of_the_key_is_right(pipe, text):
    mark = marks(pipe, e=text)["e"]
    assert (mark.status, mark.score, mark.review) == ("correct", 1, None)


def test_the_feedback_shows_the_reading_that_was_marked(pipe):
    mark = marks(pipe, e="ln(r2/r1)/2πkL")["e"]
    assert mark.feedback == "Read as ln(r₂/r₁)/(2 π k L). Correct."


def test_a_denominator_across_multiplication_signs_is_paid_and_reviewed(pipe):
    mark = marks(pipe, e="ln(r2/r1)/2*pi*k*L")["e"]
    assert mark.status == "correct"
    assert "denominator" in mark.review


@pytest.mark.parametrize(
    ("text", "diagnosis", "said"),
    [
        ("ln(r1/r2)/(2πkL)", "sign", "sign"),
        ("2πkL/ln(r2/r1)", "reciprocal", "Its dimension is wrong"),
        ("ln(r2/r1)/(πkL)", "constant-factor", "a 2 or a π"),
        ("ln(r2/r1)/(2πk)", "length-left-out", "Its dimension is wrong"),
        ("ln(r2/r1)/(2πL)", "misplaced-factor", "factor of k"),
        ("(r2 - r1)/(2π r1 k L)", "flat-wall-formula", "flat"),
        ("ln(r2/r1)/(2π 0.05 L)", "only-these-numbers", "not when they change"),
        ("ln(r2)/(2πkL)", "factor-left-out", "must be a pure number"),
        ("1/(kL) + r1", None, "dimensions do not agree"),
        ("r2/(r1 k L)", None, "Its dimension is right"),
    ],
)
def test_a_wrong_expression_is_told_what_is_wrong(pipe, text, diagnosis, said):
    mark = marks(pipe, e=text)["e"]
    assert (mark.status, mark.score, mark.diagnosis) == ("incorrect", 0, diagnosis)
    assert said in mark.feedback


def test_the_keys_number_and_a_close_approximation_earn_nothing(pipe):
    number = grader.solve(make({"n": "wool.resistance"}, given=PIPE, geometry="cylinder"), "s1")
    # In this thin shell the mean radius is right to a part in 5,000.
    near = ["(r2 - r1)/(π(r1 + r2)kL)", "(r2 - r1)/(3.1416(r1 + r2)kL)"]
    for text in [repr(number.problems["p"].parts["n"].value), *near]:
        assert status(pipe, text) == "incorrect"


def test_an_unknown_symbol_goes_to_review(pipe):
    mark = marks(pipe, e="ln(D2/D1)/(2πkL)")["e"]
    assert (mark.status, mark.read_as, bool(mark.review)) == ("unreadable", "", True)
    assert '"D2" is not one of the symbols for this part. Use only r₁, r₂, k, L.' in mark.feedback
    assert status(pipe, " ") == "blank"


def test_no_junk_earns_a_mark_or_stops_the_marker(pipe):
    pieces = [*SHELL, *"+-*/^()|0", "1e308", "1e-308", "999", "exp", "ln", "floor", "0.1", "π"]
    generator = random.Random(2)
    texts = {" ".join(generator.choices(pieces, k=generator.randint(1, 7))) for _ in range(2500)}
    texts |= {"0/0", "1/0", "exp(999)", "L^1e308^2", "(L^1e308)^1e308", "(k - k)/(L - L)"}
    found = [status(pipe, text) for text in sorted(texts)]
    assert set(found) == {"incorrect", "unreadable"}
    assert found.count("incorrect") > 200


def test_a_profile_is_compared_along_the_solid():
    symbols = {"g": "slab.generation", "L": "slab.thickness", "k": "slab.k", "x": "at"}
    symbols |= {"T_s": "outside.surface_temperature"}
    slab = make(part("temperature", symbols), given=SLAB, geometry="generation")
    assert status(slab, "T(x) = Ts + gL²/(2k) (1 − x²/L²)") == "correct"
    assert status(slab, "g/2k (L^2 - x^2) + T_s") == "correct"
    for text in ["Ts", "Ts + gL²/(2k)", "Ts + gL²/(2k) (1 − x/L)", "Ts + 3gL²/8k"]:
        assert status(slab, text) == "incorrect"
    mark = marks(slab, e="Ts + 273 + g(L² − x²)/2k")["e"]
    assert (mark.status, mark.diagnosis) == ("incorrect", "celsius-for-kelvin")


def test_a_profile_within_one_layer_of_several():
    symbols = {"T1": "foam.inner_temperature", "T2": "foam.outer_temperature", "x": "at"}
    symbols |= {"a": "brick.thickness", "b": "foam.thickness"}
    wall = make(part("temperature", symbols, ', at = "15 cm"'))
    assert status(wall, "T1 + (T2 - T1)(x - a)/b") == "correct"
    assert status(wall, "T1 + (T2 - T1)/3") == "incorrect"


def test_a_rate_is_a_size_whichever_way_a_students_heat_flows():
    given = PLATE.replace("K }", '"2 W/(m*K)" }')
    plate = make(part("heat_rate", FACES | {"k": "plate.k"}), given=given)
    for student in ("s1", "s2", "s3", "s4", "s5", "s6"):
        inside = grader.solve(plate, student).problems["p"].given["inside.surface_temperature"]
        assert status(plate, "kA|T1 - T2|/L", student) == "correct"
        assert status(plate, "kA(T1 - T2)/L", student) == "correct"
        inward = "correct" if inside.value < 0 else "incorrect"
        assert status(plate, "kA(T2 - T1)/L", student) == inward


def test_temperatures_may_be_meant_in_celsius():
    k = '{ value = "2 W/(m*K)", beta = "0.002 1/K", reference = "0 degC" } }'
    symbols = FACES | {"k0": "plate.k.value", "beta": "plate.k.beta"}
    plate = make(part("outward_heat_rate", symbols), given=PLATE.replace("K }", k))
    assert status(plate, "k0(1 + β(T1 + T2)/2) A (T1 - T2)/L") == "correct"
    assert status(plate, "k0(1 + β((T1 + T2)/2 - 273.15)) A (T1 - T2)/L") == "correct"
    assert status(plate, "k0 A (T1 - T2)/L") == "incorrect"


def test_radiation_is_right_in_kelvin_or_converted_and_sigma_is_not_varied():
    given = """\
inside = { surface_temperature = "400 degC" }
outside = { emissivity = 0.8, surroundings_temperature = "20 degC" }
layers = [{ name = "plate", thickness = "5 cm", k = "2 W/(m*K)" }]
"""
    symbols = {"epsilon": "outside.emissivity", "sigma": "s", "Ts": "outside.surface_temperature"}
    symbols |= {"T_sur": "outside.surroundings_temperature"}
    plate = make(part("heat_flux", symbols), given=given, constants='s = "5.67e-8 W/(m^2*K^4)"')
    assert status(plate, "εσ(Ts⁴ − Tsur⁴)") == "correct"
    assert status(plate, "εσ((Ts + 273)⁴ − (Tsur + 273)⁴)") == "correct"
    assert status(plate, "5.67e-8 ε(Ts⁴ − Tsur⁴)") == "correct"
    assert status(plate, "εσ(Ts − Tsur)⁴") == "incorrect"


def test_an_unknown_is_solved_again_for_each_set_of_givens():
    given = PLATE.replace('"5 cm", k = K', '"?", k = "2 W/(m*K)"').replace("-30", "60")
    symbols = {name: FACES[name] for name in ("T1", "T2", "A")} | {"k": "plate.k", "Q": "heat_rate"}
    such_that = 'such_that = { heat_rate = "500 W" }'
    plate = make(part("plate.thickness", symbols), given=given, problem=such_that)
    assert status(plate, "kA(T1 - T2)/Q") == "correct"
    assert status(plate, "kA(T1 - T2)/500") == "incorrect"


def errors(tmp_path, parts, **keys):
    path = tmp_path / "set.toml"
    path.write_text(set_text(parts, **keys), encoding="utf-8")
    return [finding.message for finding in grader.check(path) if finding.level == "error"]


def test_check_names_a_given_with_no_symbol_and_its_answers_wait_for_a_person(tmp_path):
    keys = {"given": PIPE, "geometry": "cylinder"}
    assert errors(tmp_path, part("wool.resistance", SHELL), **keys) == []
    no_length = part("wool.resistance", {n: SHELL[n] for n in ("r1", "r2", "k")})
    [message] = errors(tmp_path, no_length, **keys)
    assert "also depends on length," in message
    assert status(make(no_length, **keys), "ln(r2/r1)/(2πk)") == "needs-review"


def test_check_refuses_one_profile_through_two_layers(tmp_path):
    [message] = errors(tmp_path, part("temperature", {"x": "at"}), given=WALL)
    assert "different formula in each layer" in message


@pytest.mark.parametrize(
    ("unit", "expected"),
    [("K/W", "correct"), ("[°C/W]", "correct"), ("K/kW", "unreadable"), ("W", "unreadable")],
)
def test_only_the_answers_own_unit_may_follow(pipe, unit, expected):
    assert status(pipe, f"ln(r2/r1)/(2πkL) {unit}") == expected
