"""A student who keys a line's numbers into a calculator gets the line's result."""

import math
import re
from xml.etree import ElementTree

import pytest
from scipy import special
from solution.problem_samples import HERE, asking_for_everything, samples

from grader.problems.key import solve_problems
from grader.problems.load import load
from grader.reports.solution import worked_solution

FROM_MATH = "sqrt exp sin cos sinh cosh tanh acosh atanh erf erfc floor ceil pi"
CALCULATOR = {name: getattr(math, name) for name in FROM_MATH.split()}
CALCULATOR |= {n: getattr(special, n.lower()) for n in ("I0", "I1", "J0", "J1", "K0", "K1")}
CALCULATOR |= {"ln": math.log, "abs": abs, "min": min, "max": max, "__builtins__": {}}
UNIT = re.compile(r"(?<=[\d⁰¹²³⁴-⁹])(?: [A-Za-z°Ω][\w°·⁻/]*(?:(?<=/)\([^)]*\))?|%|/kWh)")
NOT_KEYED_IN = re.compile("solved numerically|Try values|^For |series")
LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


def calculate(text):
    text = re.sub(r"\|([^|]*)\|", r"abs(\1)", text.replace("−", "-").replace("^", "**"))
    text = re.sub(r"(?<=\d)π", "*π", text).replace("π", "pi").replace("√", "sqrt")
    return eval(text.replace("×", "*"), CALCULATOR)


def from_text(side):
    side = re.sub(r"(\w+h)⁻¹", r"a\1", side).replace("₀", "0").replace("₁", "1")
    text = re.sub("[⁻⁰¹²³⁴-⁹]+", lambda m: f"^({m[0].translate(LOWERED)})", UNIT.sub("", side))
    return calculate(text.replace("$", ""))


def flattened(node):
    """MathML as a calculator's keys, without the units."""
    parts = [flattened(child) for child in node]
    if node.tag == "mtext":
        return node.text if node.text in (*CALCULATOR, "−", "√") else ""
    if node.tag == "mfrac":
        return "(({})/({}))".format(*parts)
    if node.tag == "msup" and node[0].tag == "mtext":
        return f"a{parts[0]}"
    if node.tag == "msub":
        return "".join(node.itertext())
    if node.tag == "msup":
        return "{}^({})".format(*parts)
    return f"sqrt({''.join(parts)})" if node.tag == "msqrt" else (node.text or "") + "".join(parts)


def last_place(side):
    """One unit in the fourth figure, or in the last if there are more."""
    value = abs(from_text(side))
    figures = len(re.match(r"[−$]*([\d.]+)", side)[1].replace(".", "").strip("0"))
    return 10 ** (math.floor(math.log10(value)) + 1 - max(figures, 4)) if value else 1e-6


def substitutions(key):
    """(line, which side is the substitution) for each line that works a formula."""
    for part in key.problem.parts:
        for line in worked_solution(key, part):
            text = " ".join(line.text)
            sides = text.split(" = ")
            index = 1 if re.match(r"\||mL = [\d.]", text) else 2
            worked = len(sides) > index + 1 and not key.stated(line.step)
            if worked and not NOT_KEYED_IN.search(text):
                yield line, sides, index


def check_arithmetic(key):
    count = 0
    for line, sides, index in substitutions(key):
        result, allowed = from_text(sides[index + 1]), last_place(sides[index + 1]) * 1.001
        typeset = "".join(flattened(ElementTree.fromstring(piece)) for piece in line.mathml)
        assert from_text(sides[index]) == pytest.approx(result, abs=allowed), line.text
        assert calculate(typeset.split("=")[index]) == pytest.approx(result, abs=allowed), line.text
        count += 1
    return count


def test_every_substitution_gives_its_result():
    assert sum(check_arithmetic(key) for key in samples().values()) > 1000


def test_each_student_gets_their_own_numbers():
    problem_set = load(HERE / "hard.toml")
    endings = set()
    for student in range(12):
        key = solve_problems(problem_set, f"s{student}")[1]
        assert check_arithmetic(key) > 20
        endings.add(worked_solution(key, key.problem.parts[0])[-1].text[-1])
    assert len(endings) > 6


@pytest.mark.parametrize("name", samples())
def test_the_last_line_is_a_right_answer_in_the_parts_unit(name):
    key = samples()[name]
    assert key.parts
    for answer in key.parts:
        part = answer.part
        last = worked_solution(key, part)[-1]
        ending = last.text[-1].rpartition("= ")[2]
        assert last.step is part.step
        assert part.unit.pretty in ending
        assert abs(part.unit.to_si(from_text(ending)) - answer.si) <= answer.margin + 1e-12


@pytest.mark.parametrize(
    "name", ["radiating-pipe", "varying-k", "two-sources", "nested-paths", "radiating-sleeve"]
)
def test_every_result_that_a_part_could_ask_for(name):
    assert check_arithmetic(asking_for_everything(samples()[name])) > 30
