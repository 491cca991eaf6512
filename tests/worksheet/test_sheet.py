import math

import pytest
from pytest import approx

from grader.plugin import Function, Method, Worksheet, kinds
from grader.worksheet import approximations
from grader.worksheet.arithmetic import constant
from grader.worksheet.evaluate import at_solution, compile_rule, compile_steps, run
from grader.worksheet.explain import explain, unmet
from grader.worksheet.expression import FormulaError, parse_authored
from grader.worksheet.sheet import Solution
from grader.worksheet.step_graph import StepGraph

N = kinds.NUMBER
POSITIVE = kinds.Kind("positive", kinds.DIMENSIONLESS, "1", positive=True)


class Sheet(Worksheet):
    def __init__(self):
        self.graph, self.solution = StepGraph(), Solution()
        super().__init__(self.graph, self.solution)

    @property
    def values(self):
        values = [math.nan] * len(self.graph.steps)
        run(compile_steps(step for step in self.graph.steps if step.has_value), values)
        return values

    def value(self, step):
        return self.values[step.slot]

    def why(self, step):
        assert math.isnan(self.value(step))
        return explain(step, self.values)

    def residual(self, formula):
        return lambda x: self.step("miss", N, formula, x=x)

    def residuals(self, *formulas):
        def write(*trials):
            symbols = dict(zip("xyzw", trials, strict=False))
            return [self.step(f"miss{n}", N, text, **symbols) for n, text in enumerate(formulas)]

        return write


@pytest.fixture
def sheet():
    return Sheet()


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("sin(pi/6) + cos(pi/3) + tan(pi/4)", 2),
        ("erf(0.5)", 0.5205),
        ("erfc(1)", 0.1573),
        ("floor(0.3/0.1) + floor(-0.5)", 2),
        ("ceil(2.1/0.7) + ceil(0.01)", 4),
        ("max(tanh(0), log10(100))", 2),
    ],
)
def test_an_author_has_every_function(formula, expected):
    assert constant(parse_authored(formula)) == approx(expected, abs=1e-4)


def test_a_function_takes_a_pure_number(sheet):
    with pytest.raises(FormulaError, match="argument of floor must be a pure number"):
        sheet.step("n", N, "floor(L)", L=sheet.constant("L", kinds.LENGTH, 2))


def test_a_python_function_is_a_step_with_dimensions(sheet):
    hypot = Function("hypot", math.hypot, takes=[kinds.LENGTH] * 2, gives=kinds.LENGTH)
    a, b = sheet.constant("a", kinds.LENGTH, 3), sheet.constant("b", kinds.LENGTH, 4)
    assert sheet.value(sheet.step("c", kinds.LENGTH, "c = 2 * f(a, b)", f=hypot, a=a, b=b)) == 10
    with pytest.raises(FormulaError, match=r"hypot takes a length .*, not an area"):
        sheet.step("c", kinds.LENGTH, "f(a, b * b)", f=hypot, a=a, b=b)


def test_two_functions_of_one_name_stay_apart(sheet):
    x = sheet.constant("x", N, 4)
    steps = [sheet.step("y", N, "f(x)", f=Function("abs", f), x=x) for f in (math.sqrt, math.exp)]
    assert [sheet.value(step) for step in steps] == approx([2, math.exp(4)])


def test_a_function_that_raises_is_named(sheet):
    y = sheet.step("y", N, "f(x)", f=Function("look", lambda x: {}[x]), x=sheet.constant("x", N, 4))
    assert "look failed (KeyError: 4" in sheet.why(y)


def test_a_table_is_read_between_its_rows_and_not_beyond(sheet):
    rows = [(300, 10), (400, 20), (600, 10)]
    k = Function.from_table("k", rows, takes=kinds.TEMPERATURE, gives=kinds.CONDUCTIVITY)
    steps = [
        sheet.step(
            "k", kinds.CONDUCTIVITY, "k(T)", k=k, T=sheet.constant("T", kinds.TEMPERATURE, T)
        )
        for T in (300, 325, 500, 600, 601)
    ]
    assert [sheet.value(step) for step in steps[:4]] == [10, 12.5, 15, 10]
    assert "from 300 to 600 K" in sheet.why(steps[4])


def test_a_root_keeps_to_its_kind(sheet):
    x = sheet.root("x", kinds.FRACTION, sheet.residual("(x - 0.1) * (x - 1.05)"), near=0.9)
    y = sheet.root("y", kinds.FRACTION, sheet.residual("x - 2"), near=0.5)
    z = sheet.root("z", POSITIVE, sheet.residual("x + 2"), near=-1.0)
    assert sheet.value(x) == approx(0.1)
    assert sheet.why(y) == "No possible value of y makes miss zero. Check the givens."
    assert "value of z" in sheet.why(z)


def test_a_root_within_a_bracket(sheet):
    wave = sheet.residual("x * tan(x) - 1")
    assert sheet.value(sheet.root("a", N, wave, between=(2, 6))) == approx(3.4256, abs=1e-4)
    assert "Several values of b" in sheet.why(sheet.root("b", N, wave, between=(0, 6)))
    assert sheet.why(sheet.root("c", N, wave, between=(1, 3), reason="Too hot.")) == "Too hot."


def test_a_root_beyond_a_table_names_the_table(sheet):
    table = Function.from_table("f", [(0, 0), (2, 4)], takes=N, gives=N)
    root = sheet.root(
        "a", N, lambda x: sheet.step("miss", N, "f(x) - 5", f=table, x=x), between=(0, 9)
    )
    assert sheet.why(root).endswith("f has none at 9. Its table runs from 0 to 2 in SI units.")


def test_a_system_with_one_solution(sheet):
    equations = sheet.residuals("x * y - 6000", "x / z - 0.004", "y + z - 3500", "w + x + 1")
    unknowns = {"x": POSITIVE, "y": POSITIVE, "z": POSITIVE, "w": N}
    steps = sheet.system(unknowns, equations, near=(1, 2000, 400, 1))
    assert [sheet.value(step) for step in steps] == approx([2, 3000, 500, -3])
    values = at_solution(steps[0], sheet.values)
    assert values[steps[3].rule.trial.slot] == approx(-3)


@pytest.mark.parametrize(
    ("formulas", "words"),
    [
        (("x + y - 5", "x * y - 6"), "2 solutions: x and y are 2 and 3; or 3 and 2"),
        (("x + y - 5", "x * y - 7"), "No solution"),
        (("x + y - 5", "2 * x + 2 * y - 10"), "Many values"),
        (("x + y - 5", "x + y - 6"), "No solution"),
    ],
)
def test_no_solution_and_several_are_told_apart(sheet, formulas, words):
    x, _ = sheet.system({"x": POSITIVE, "y": POSITIVE}, sheet.residuals(*formulas))
    assert words in sheet.why(x)


def test_one_unknown_follows_from_a_wrong_other_by_either_equation(sheet):
    x, y = sheet.system({"x": N, "y": N}, sheet.residuals("x + y - 5", "x - y - 1"))
    followed = []
    for rule in sheet.graph.routes[y].values():
        values = sheet.values
        values[x.slot] = 10
        run(compile_rule(y, rule), values)
        followed.append(values[y.slot])
    assert followed == approx([-5, 9])


def test_a_warning_gives_its_reason_only_when_it_applies(sheet):
    biot = sheet.constant("biot", N, 0.25)
    sheet.warn_unless("Bi <= 0.1", "Bi is {Bi}.", biot, Bi=biot)
    sheet.warn_unless("Bi <= 1", "Never shown.", Bi=biot)
    found = [item[1:] for item in unmet(sheet.solution.warnings, sheet.values)]
    assert found == [(biot, "Bi is 0.25.")]


@pytest.mark.parametrize(("target", "expected"), [(0.1, 0.1), (0.5, math.nan)])
def test_an_approximation_reaches_through_a_search_while_it_holds(sheet, target, expected):
    small = Method("small-angle", "the small-angle rule")

    def miss(x):
        sine = sheet.step("sine", N, "sin(x)", x=x)
        sheet.approximation(small, sine, "x", valid=sheet.condition("x < 0.2", x=x), x=x)
        return sheet.step("miss", N, "s - target", s=sine, target=target)

    angle = sheet.root("angle", POSITIVE, miss, near=0.3)
    ((method, program),) = approximations.programs(sheet.graph, angle)
    values = sheet.values
    assert values[angle.slot] == approx(math.asin(target))
    run(program, values)
    assert (method, values[angle.slot]) == (small, approx(expected, nan_ok=True))
