"""The files are read back as each system's importer reads them, with none of the writer's code."""

import base64
import html
import io
import re
import zipfile
from collections import namedtuple
from pathlib import Path
from xml.etree import ElementTree

import pytest

import grader

WORKED = Path(__file__).parents[1] / "data" / "worked" / "worked.toml"
NUMBER = r"-?[0-9]+\.?[0-9]*"
Field = namedtuple("Field", "points ranges text feedback")
both = pytest.mark.parametrize("system", ["moodle", "canvas"])


def credit(field, answer):
    return next((c for low, high, c in field.ranges if low - 1e-12 <= answer <= high + 1e-12), 0)


def check_pictures(text, files):
    assert "<svg" not in text
    for address in re.findall(r'<img src="([^"]*)"', text):
        if address.endswith(".svg"):
            assert ElementTree.fromstring(files[address]).tag == "{http://www.w3.org/2000/svg}svg"
        assert files[address]


def read_moodle(data):
    for question in ElementTree.fromstring(data).iterfind("question[@type='cloze']"):
        for area in (question.find("questiontext"), question.find("generalfeedback")):
            files = {
                f"@@PLUGINFILE@@/{file.get('name')}": base64.b64decode(file.text)
                for file in area.iterfind("file")
            }
            check_pictures(area.findtext("text"), files)
        text = question.findtext("questiontext/text")
        fields = re.findall(r"\{(\d*):(\w+):(.*?)\}", text)
        assert text.count("{") == len(fields)
        for weight, kind, options in fields:
            assert kind == "NUMERICAL"
            ranges = []
            for option in options.split("~"):
                found = re.fullmatch(rf"(?:=|%(\d+)%)({NUMBER}):({NUMBER})", option)
                share, key, width = (float(group or 100) for group in found.groups())
                ranges.append((key - width, key + width, share / 100))
            yield Field(int(weight), ranges, text, question.findtext("generalfeedback/text"))


def read_canvas(data):
    archive = zipfile.ZipFile(io.BytesIO(data))
    manifest = ElementTree.fromstring(archive.read("imsmanifest.xml"))
    files = {f.get("href"): archive.read(f.get("href")) for f in manifest.iterfind(".//{*}file")}
    assert {*files, "imsmanifest.xml"} == set(archive.namelist())
    path = manifest.find(".//{*}resource[@type='imsqti_xmlv1p2']/{*}file").get("href")
    items = ElementTree.fromstring(files[path]).findall(".//{*}item")
    assert len({item.get("ident") for item in items}) == len(items)
    for item in items:
        facts = {field[0].text: field[1].text for field in item.iterfind(".//{*}qtimetadatafield")}
        assert facts["question_type"] == "numerical_question"
        ranges = []
        for either in item.iterfind(".//{*}conditionvar/{*}or"):
            key, low, high = (
                float(either.findtext(f".//{{*}}{tag}")) for tag in ("varequal", "vargte", "varlte")
            )
            assert key - low == pytest.approx(high - key, abs=1e-9 * abs(key))
            ranges.append((low, high, 1))
        text, feedback = (node.text for node in item.iterfind(".//{*}mattext"))
        check_pictures(text + feedback, files)
        yield Field(float(facts["points_possible"]), ranges, text, feedback)


@pytest.fixture
def quiz(tmp_path, export):
    def quiz(system, path, *options):
        result = export(path, "--to", system, "--out", tmp_path / "quiz", *options)
        assert result.exit_code == 0, result.output
        read = read_moodle if system == "moodle" else read_canvas
        return list(read((tmp_path / "quiz").read_bytes())), result.stderr

    return quiz


@both
def test_a_fixed_problem_has_one_variant_with_absolute_tolerances(quiz, wall, system):
    (q, t), said = quiz(system, wall(unit="kW", q="points = 3"), "--variants", 5)
    assert (q.points, t.points) == (3, 1)
    assert [credit(q, x) for x in (2.474, 2.475, 2.525, 2.526, -2.5, 2500)] == [0, 1, 1, 0, 0, 0]
    # One per cent of the span of 100 K, and not of 70 degC or 343 K.
    assert [credit(t, x) for x in (68.9, 69, 71, 71.1)] == [0, 1, 1, 0]
    assert "Answer in kW" in q.text
    assert "Answer in °C" in t.text
    assert "<img" in q.text
    assert "2.5" in q.feedback
    assert not re.search(r"2\.5 kW|2500", q.text)
    assert "no carried-forward credit in wall" in said


@both
def test_a_temperature_tolerance_is_a_difference_in_the_parts_unit(quiz, wall, system):
    (_, t), _ = quiz(system, wall(T='unit = "degF"\ntolerance = "0.5 K"'))
    assert t.ranges == [pytest.approx((158 - 0.9, 158 + 0.9, 1))]


@both
def test_heat_that_flows_inward_may_be_negative(quiz, wall, system):
    (q, _), _ = quiz(system, wall(inside='"0 degC"'))
    assert [credit(q, x) for x in (500, -500, -505, -506)] == [1, 1, 1, 0]


@both
def test_three_figures_of_a_temperature_are_right_unless_a_tolerance_is_set(quiz, wall, system):
    # Halfway between 20 and 22.6 degC is 294.45 K, and the tolerance is only 0.026 K.
    (_, t), _ = quiz(system, wall(inside='"22.6 degC"', T='unit = "K"'))
    answers = (294, 294.4, 294.5, 294.45, 294.2, 295)
    assert [credit(t, x) for x in answers] == [1, 1, 1, 1, 0, 0]
    (_, t), _ = quiz(system, wall(inside='"22.6 degC"', T='unit = "K"\ntolerance = "1%"'))
    assert [credit(t, x) for x in answers] == [0, 0, 0, 1, 0, 0]


def test_partial_bands_are_kept_by_moodle_and_never_give_full_marks_in_canvas(quiz, wall):
    path = wall(q='partial = [{ within = "10%", credit = 0.25 }, { within = "5%", credit = 0.5 }]')
    answers = (2500, 2600, 2700, 2800)
    (q, _), _ = quiz("moodle", path)
    assert [credit(q, x) for x in answers] == [1, 0.5, 0.25, 0]
    (q, _), said = quiz("canvas", path)
    assert [credit(q, x) for x in answers] == [1, 0, 0, 0]
    assert "no partial credit" in said


def test_points_that_are_not_whole(quiz, wall):
    path = wall(q="points = 1.5", T="points = 0.25")
    fields, said = quiz("moodle", path)
    assert [field.points for field in fields] == [6, 1]
    assert "multiplied by 4" in said
    assert [field.points for field in quiz("canvas", path)[0]] == [1.5, 0.25]


@both
def test_variants_are_distinct_and_each_key_fits_its_own_statement(quiz, wall, system):
    path = wall(
        thickness='{ from = "20 cm", to = "25 cm", step = "1 cm" }',
        problem='statement = "It is {{ brick.thickness }} thick."',
    )
    fields, said = quiz(system, path, "--variants", 9)
    found = []
    for field in fields:
        centimetres = int(re.search(r"It is (\d+) cm thick", field.text)[1])
        if credit(field, 50_000 / centimetres):
            found.append(centimetres)
        else:
            assert credit(field, 120 - 1000 / centimetres)
    assert sorted(found) == [20, 21, 22, 23, 24, 25]
    assert "only 6 of the 9" in said
    assert len(quiz(system, path, "--variants", 4)[0]) == 8


def test_canvas_draws_one_variant_of_each_part_and_hides_open_solutions(quiz, wall, tmp_path):
    top = "[grading]\ndue = 2030-02-03T17:00:00Z"
    _, said = quiz("canvas", wall(thickness='{ choices = ["20 cm", "25 cm"] }', top=top))
    with zipfile.ZipFile(tmp_path / "quiz") as archive:
        _, questions, meta = (
            ElementTree.fromstring(archive.read(n)) for n in archive.namelist() if n[-4:] == ".xml"
        )
    groups = questions.findall(".//{*}section/{*}section")
    assert [(g.findtext(".//{*}selection_number"), len(g.findall("{*}item"))) for g in groups] == [
        ("1", 2)
    ] * 2
    assert (meta.findtext("{*}points_possible"), meta.findtext("{*}hide_results")) == (
        "2",
        "always",
    )
    assert "other numbers in each part" in said
    assert "does not carry due" in said


@both
def test_an_impossible_variant_is_reported_and_left_out(quiz, wall, system):
    fields, said = quiz(system, wall(thickness='{ choices = ["5 cm", "20 cm", "0.2 m"] }'))
    assert len(fields) == 2
    assert "brick.thickness = 5 cm" in said


def test_canvas_cannot_take_a_tiny_key(quiz, wall):
    path = wall(unit="GW", T="require_unit = true")
    (q, _), said = quiz("moodle", path)
    assert q.ranges == [pytest.approx((2.475e-6, 2.525e-6, 1))]
    assert "1e-4" not in said
    assert "require_unit is not kept" in said
    assert "wall.q: Its key is below 1e-4" in quiz("canvas", path)[1]
    assert (
        "wall.q: Its tolerance is below 1e-4"
        in quiz("canvas", wall(unit="MW", at="9 cm", inside='"121 degC"'))[1]
    )


@both
def test_an_authors_text_stays_text(quiz, wall, system):
    trap = "{1:SHORTANSWER:=a} {#1} ]]> <script> & a~b"
    path = wall(
        title="A/B <i> ]]> \\u0001",
        problem=f'title = "{trap}"\nstatement = "{trap} \\u0002 $x^{{2}}$ '
        '![dot](data:image/gif;base64,R0lGODlh)"',
        q=f'prompt = "{trap}"',
    )
    (q, _), _ = quiz(system, path)
    assert html.unescape(q.text).count(trap) == 3
    assert "<script" not in q.text + q.feedback
    assert "<msup>" in q.text
    assert ".gif" in q.text


@both
def test_published_answers_are_right_but_for_the_books_own_slips(quiz, system):
    fields, _ = quiz(system, WORKED)
    credits = {
        (part.problem, part.id): credit(field, float(part.published.split()[0]))
        for part, field in zip(grader.load(WORKED).parts, fields, strict=True)
        if (part.published or "").partition(" ")[2] == part.unit.text
    }
    slips = {(f.problem, f.part) for f in grader.check(WORKED) if f.code == "published-mismatch"}
    assert len(credits) > 50
    assert {part for part, share in credits.items() if share < 1} == slips & credits.keys()


@pytest.mark.parametrize("system", ["moodle", "canvas", "gradescope"])
def test_same_input_same_bytes_and_no_input_is_replaced(export, wall, tmp_path, system):
    path = wall(thickness='{ from = "20 cm", to = "25 cm", step = "1 cm" }')
    for name in "ab":
        export(path, "--to", system, "--out", tmp_path / name)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()
    before = path.read_bytes()
    (tmp_path / "link").hardlink_to(path)
    for out in (path, tmp_path / "link", tmp_path / "week-3.issued.json", tmp_path):
        assert export(path, "--to", system, "--out", out).exit_code == 1
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    "options", ["moodle --variants 0", "gradescope --variants 2", "canvas --roster r.csv", "sakai"]
)
def test_wrong_usage(export, wall, tmp_path, options):
    assert export(wall(), "--out", tmp_path / "out", "--to", *options.split()).exit_code == 2
