"""grader.testing passes sound geometries, and each of its checks can fail."""

from dataclasses import replace

import pytest

import grader
from grader.plugin import Conductivity, Geometry, Givens, Length, Result, Temperature, kinds
from grader.testing import check_geometry, load_example
from grader_conduction import grader_geometries

EXAMPLE = """
[problems.given]
thickness = "10 cm"
k = "2 W/(m*K)"
hot = "80 degC"

[[problems.parts]]
id = "r"
find = "r_value"
"""


class Slab(Givens):
    thickness: Length
    k: Conductivity
    hot: Temperature


def write(given, sheet):
    sheet.step("r_value", kinds.R_VALUE, "R = L / k", L=given.thickness, k=given.k)


SLAB = Geometry(
    name="slab",
    summary="A slab.",
    givens=Slab,
    results={"r_value": Result("R-value", "m^2*K/W")},
    write=write,
    examples=[EXAMPLE],
    api_version=1,
)


def with_ratio(extra):
    """The slab with one more result, which no part of its example asks for."""
    results = {**SLAB.results, "ratio": Result("Ratio", "1")}
    return replace(SLAB, results=results, write=lambda *both: (write(*both), extra(*both)))


def fails(geometry, message):
    with pytest.raises(AssertionError, match=message) as caught:
        check_geometry(geometry)
    assert str(caught.value).startswith("slab")


@pytest.mark.parametrize("geometry", [SLAB, *grader_geometries()], ids=lambda item: item.name)
def test_sound_geometries_pass(geometry):
    assert check_geometry(geometry) is None


def test_a_formula_of_the_wrong_dimension():
    def upside_down(given, sheet):
        sheet.step("r_value", kinds.R_VALUE, "R = k / L", L=given.thickness, k=given.k)

    fails(replace(SLAB, write=upside_down), 'r_value, "R = k / L".*an R-value')


def test_a_declared_unit_that_is_not_the_steps():
    fails(replace(SLAB, results={"r_value": Result("R", "K/W")}), 'declared in "K/W".*an R-value')


def test_a_result_that_is_never_written():
    fails(with_ratio(lambda given, sheet: None), "no example writes ratio")


def test_a_result_that_is_not_finite():
    def overflow(given, sheet):
        big = sheet.step("big", kinds.NUMBER, "exp(1000 * L / L)", L=given.thickness)
        sheet.step("ratio", kinds.NUMBER, "1 / big", big=big)

    fails(with_ratio(overflow), "ratio is not finite, starting at the step big")


def test_a_profile_is_tried_within_the_solid():
    def profile(formula):
        def extra(given, sheet):
            x = sheet.position(end=given.thickness)
            sheet.step("ratio", kinds.NUMBER, formula, x=x, L=given.thickness)

        return with_ratio(extra)

    check_geometry(profile("ln(x / L) + ln(1 - x / L)"))
    fails(profile("ln(x / L - 1)"), "ratio is not finite")


def test_a_result_may_lack_a_value_for_a_stated_reason():
    def conditional(given, sheet):
        never = sheet.condition("L < 0", "There is no ratio here.", L=given.thickness)
        sheet.step("ratio", kinds.NUMBER, "L / L", valid=never, L=given.thickness)

    assert check_geometry(with_ratio(conditional)) is None


def test_a_quantity_read_as_text_depends_on_its_unit():
    class Careless(Slab):
        thickness: str

    def by_hand(given, sheet):
        L = sheet.constant("L", kinds.LENGTH, float(given.thickness.split()[0]) / 100)
        sheet.step("r_value", kinds.R_VALUE, "R = L / k", L=L, k=given.k)

    fails(replace(SLAB, givens=Careless, write=by_hand), "r_value changes from 0.05 to")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("hot =", "warm =", "its schema refuses"),
        ('"10 cm"', '"10 kg"', "thickness"),
        ('"r_value"', '"rvalue"', "not a result"),
        ("[problems.given]", "[problems.given", "TOMLDecodeError"),
    ],
)
def test_a_bad_example(old, new, message):
    fails(replace(SLAB, examples=[EXAMPLE, EXAMPLE.replace(old, new)]), f"example 2: .*{message}")


@pytest.mark.parametrize("examples", [[], EXAMPLE])
def test_no_list_of_examples(examples):
    fails(replace(SLAB, examples=examples), "examples must be a list")


def test_another_api_version():
    fails(replace(SLAB, api_version=99), "version 99")


def test_an_example_loads_without_its_geometry_being_installed():
    key = grader.solve(load_example(SLAB, EXAMPLE))
    assert key.problems["example"].parts["r"].value == pytest.approx(0.05)


def test_the_plugins_own_exception_reaches_its_author():
    with pytest.raises(ZeroDivisionError):
        load_example(replace(SLAB, write=lambda given, sheet: 1 / 0), EXAMPLE)
