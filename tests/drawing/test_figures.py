"""What the pictures say, and what a handout's must not."""

import math
import re
from xml.etree import ElementTree

import pytest
from solution.problem_samples import HERE, key_of, samples

from grader.reports.drawing import figures
from grader.reports.drawing.svg import HOT

SVG = "{http://www.w3.org/2000/svg}"
SOUGHT = """such_that = {{ {result} = "{target}" }}
parts = [{{ id = "q", find = "{result}" }}]
[problems.given]
inside = {{ surface_temperature = "100 degC" }}
outside = {{ surface_temperature = "0 degC" }}
"""
HIDDEN = {
    "thickness": (
        "plane",
        'area = "1 m^2"\nlayers = [{ thickness = "5 cm", k = "1 W/(m*K)" }, '
        '{ thickness = "?", k = "0.1 W/(m*K)" }]',
    ),
    "bore": (
        "cylinder",
        'length = "1 m"\ninner_radius = "?"\n'
        'layers = [{ outer_radius = "9 cm", k = "0.5 W/(m*K)" }]',
    ),
    "derived": (
        "sphere",
        'inner_radius = "20 cm"\nlayers = [{ name = "a", thickness = "?", k = "0.1 W/(m*K)" }, '
        '{ thickness = { formula = "2 * a.thickness" }, k = "0.2 W/(m*K)" }]',
    ),
}


def figure(name, title, answers=True):
    return next(item for item in figures(samples()[name], answers) if item.title.startswith(title))


def labels(item):
    return [text.text for text in ElementTree.fromstring(item.svg).iter(f"{SVG}text")]


def traces(item):
    """The points of each stretch of a plot's curve."""
    paths = ElementTree.fromstring(item.svg).iter(f"{SVG}path")
    return [
        [tuple(map(float, point.split())) for point in path.get("d")[1:].split("L")]
        for path in paths
        if path.get("stroke") == HOT
    ]


def plate(picture):
    text = 'parts = [{ id = "a", find = "area" }]\n'
    text += f'given = {{ side = "3 m", picture = "{picture}" }}'
    return key_of("plate", text, plugins=[HERE / "plate_plugin.py"])


@pytest.mark.parametrize("name", samples())
def test_each_is_a_plain_labelled_svg(name):
    for item in figures(samples()[name], True):
        root = ElementTree.fromstring(item.svg)
        assert (root.tag, root.get("role")) == (f"{SVG}svg", "img")
        assert root.get("aria-label") == item.alt != item.title
        assert root.get("viewBox")
        assert not re.search(r"<style|<script| style=|\bnan\b|\binf\b", item.svg)


def test_a_wall_has_a_section_a_network_and_a_profile():
    key = samples()["steam-pipe"]
    titles = ["Cross-section of the cylinder", "Resistance network", "Temperature profile"]
    assert [item.title for item in figures(key, True)] == titles
    assert [item.title for item in figures(key, False)] == titles[:1]


@pytest.mark.parametrize("name", [name for name in samples() if "example" not in name])
def test_all_that_a_section_says_is_also_drawn(name):
    item = figure(name, "Cross-section")
    drawn = "".join(labels(item)).replace(" ", "")
    assert "Outside" in labels(item)
    for sentence in item.alt.rstrip(".").split(". ")[1:]:
        assert sentence.replace(" ", "") in drawn


@pytest.mark.parametrize("name", ["ten-layers", "ten-shells", "nested-paths", "12-paths"])
def test_each_number_of_the_legend_is_in_the_section(name):
    numbers = [label for label in labels(figure(name, "Cross-section")) if label.isdigit()]
    assert len(numbers) >= 12
    assert all(numbers.count(number) == 2 for number in numbers)


@pytest.mark.parametrize("case", HIDDEN)
def test_a_handout_is_the_same_whatever_the_unknown_comes_to(case):
    geometry, givens = HIDDEN[case]
    keys = [
        key_of(geometry, SOUGHT.format(result="heat_rate", target=target) + givens)
        for target in ("150 W", "400 W")
    ]
    first, second = (figures(key, False) for key in keys)
    assert first == second
    assert "= ?" in first[0].alt
    assert "not to scale" in labels(first[0])
    assert figures(keys[0], True)[0].svg != figures(keys[1], True)[0].svg


def test_a_derived_given_waits_for_the_solution():
    # By hand: 200² × 7e-7 / (π × 0.0015²)² = 5.604e8 W/m³.
    assert "generation = 5.604×10⁸ W/m³" in figure("wire", "Cross").alt
    assert "generation =" not in figure("wire", "Cross", answers=False).alt


def test_not_to_scale_is_said_just_when_it_is_so():
    assert "not to scale" in labels(figure("ten-layers", "Cross"))
    item = figure("unknown-foam", "Cross")
    liner, foam = map(float, re.findall(r"h([\d.]+)v", item.svg))
    assert "not to scale" not in labels(item)
    assert foam / liner == pytest.approx(127.7 / 20, rel=0.01)


def test_the_network_has_each_branch_and_the_direction_of_flow():
    # By hand: 0.16 / (0.72 × 0.22) = 1.01 K/W, and 0.16 / (0.21 × 0.015) = 50.79 K/W.
    item = figure("brick-wall", "Resistance")
    assert "(upper joint: 50.79 K/W) in parallel with (brick: 1.01 K/W)" in item.alt
    assert {"1.01 K/W", "50.79 K/W", "22 °C", "47 °C"} <= set(labels(item))
    assert "inward" in item.alt


def test_a_resistance_with_no_value_keeps_its_name():
    assert "outside film" in labels(figure("radiating-pipe", "Resistance"))


def test_a_pipes_profile_is_logarithmic():
    (points,) = traces(figure("bare-pipe", "Temperature"))
    (left, top), (right, bottom) = points[0], points[-1]
    for x, y in points:
        radius = 25 + 5 * (x - left) / (right - left)
        assert y == pytest.approx(top + (bottom - top) * math.log(radius / 25, 1.2), abs=0.3)


def test_a_thin_layer_shows_in_the_profile():
    item = figure("ten-layers", "Temperature")
    widths = [points[-1][0] - points[0][0] for points in traces(item) if points[2:]]
    assert len(widths) == 9
    assert min(widths) > 18
    assert any("not to scale" in label for label in labels(item))


def test_the_profile_jumps_at_each_joint():
    stretches = traces(figure("four-blocks-contact", "Temperature"))
    jumps = [points for points in stretches if points[0][0] == points[-1][0]]
    assert len(jumps) == 2


def test_the_peak_is_at_the_critical_radius():
    # k / h = 0.15 / 12 = 12.5 mm, where 2π × 0.15 × 55 / (ln(12.5 / 6) + 1) = 29.89 W/m.
    assert "peak: 29.89 W/m at 12.5 mm" in figure("break-even", "Heat rate").alt
    assert "as insulated" not in figure("radiating-sleeve", "Heat rate").alt


def test_axes_are_in_the_authors_units():
    assert {"Temperature, °F", "Radius, in"} <= set(labels(figure("english-pipe", "Temperature")))


def test_a_plugins_picture_is_made_fit_for_a_page():
    item, _ = figures(plate("answers"), True)
    root = ElementTree.fromstring(item.svg)
    assert item.alt == "Plate: side 3.0 & area 9.0"
    assert root.get("viewBox") == "0 0 200 80"
    assert not re.search("style|script|onload|example.org|position", item.svg)
    rect, marker = root.find(f"{SVG}rect"), root.find(f".//{SVG}marker")
    assert rect.get("fill") == "tan"
    assert rect.get("marker-end") == f"url(#{marker.get('id')})" != "url(#tip)"


def test_a_plugins_picture_on_a_handout_is_told_only_the_givens():
    assert figures(plate("answers"), False) == []
    (item,) = figures(plate("own"), False)
    assert labels(item) == ["side 3.0 & area ?"]
    assert "circle" not in item.svg


@pytest.mark.parametrize("picture", ["raises", "words", "nothing", "page", "unclosed", "sizeless"])
def test_a_broken_picture_costs_only_itself(picture):
    assert [item.title for item in figures(plate(picture), True)] == ["Growth"]
