import re
import shutil

import pytest

MARKUP = '<img src=x onerror="document.title=1"><script>document.title=1</script></td></dd>'
# Whatever sticks out of the window, or scrolls sideways within it.
OVERFLOW = """() => [...document.querySelectorAll('html, main *:not(svg *, math, math *)')]
    .filter(e => e.getBoundingClientRect().right > innerWidth + 1
        || (getComputedStyle(e).overflowX == 'auto' && e.scrollWidth > e.clientWidth + 1))
    .map(e => e.textContent.slice(0, 80))"""


@pytest.fixture
def visit(browser):
    """Opens a file with every solution unfolded, and checks what must hold on any page."""
    context = browser.new_context(viewport={"width": 360, "height": 740}, offline=True)

    def open_page(path):
        page, requests = context.new_page(), []
        page.on("request", lambda request: requests.append(request.url))
        page.goto(path.as_uri())
        page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
        assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
        assert page.evaluate(OVERFLOW) == [], path.name
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        assert page.locator("script, img, [style], [onerror]").count() == 0
        assert page.locator("svg:not([aria-hidden], [role=img])").count() == 0
        return page

    yield open_page
    context.close()


def test_the_sample_class_fits_a_phone(visit, run, problem_sets, tmp_path):
    sample = problem_sets / "sample-class"
    run("grade", problem_sets / "homework.toml", sample / "answers.csv", "--out", tmp_path)
    page = visit(tmp_path / "index.html")
    page.locator("#students a").first.click()
    page.wait_for_url("**/s001.html")
    assert page.locator(".part").count() == 30
    page = visit(tmp_path / "students/s001.html")
    assert page.locator("figure").count() >= 6
    assert all(re.search(r"[A-Z][a-z]+", s) for s in page.locator(".status").all_inner_texts())


@pytest.mark.parametrize("name", ["advanced", "composite-walls", "generation-and-critical-radius"])
def test_handouts_and_solutions_fit_a_phone(visit, run, problem_sets, tmp_path, name):
    problem_set = shutil.copy(problem_sets / f"{name}.toml", tmp_path)
    run("handout", problem_set, "--student", "s1", "--out", tmp_path)
    run("grade", problem_set, tmp_path / "answers.csv", "--out", tmp_path)
    assert visit(tmp_path / "pages/s1.html").locator(".solution").count() == 0
    assert visit(tmp_path / "students/s1.html").locator(".solution").count() > 0


def test_text_stays_text(visit, course):
    course.edit('"Week 1"', f"'{MARKUP}'")
    course.edit('"A wall {{ brick.thickness }} thick', f"'{MARKUP} ![x](x.png) $\\text{{<img>}}$")
    course.edit('}}$."', "}}$.'")
    rows = [("s1", MARKUP, MARKUP, "x" * 3000), (MARKUP, "y" * 400, "1", "2")]
    notes = course.write(
        "notes.csv",
        [("student", "problem", "part", "score", "comment"), ("s1", "wall", "r", "1", MARKUP)],
    )
    course.grade(rows, "--overrides", notes, header=("student", "name", "wall.r", "wall.q"))
    course.handout([MARKUP])
    pages = list(course.out.rglob("*.html"))
    assert len(pages) == 5
    for path in pages:
        assert MARKUP in visit(path).locator("main").inner_text()


def test_each_handout_is_printed_on_its_own_paper(visit, course):
    course.handout(["s1", "s2", "s3"])
    pdf = visit(course.out / "all.html").pdf(format="A4")
    assert len(re.findall(rb"/Type /Page\b", pdf)) == 3


def test_folded_solutions_are_printed(browser, course):
    course.grade([("s1", "0.125", "618.4")])
    with browser.new_context() as context:
        page = context.new_page()
        page.goto((course.out / "students/s1.html").as_uri())
        shown = "document.querySelector('.equation').checkVisibility()"
        assert not page.evaluate(shown)
        page.emulate_media(media="print")
        assert page.evaluate(shown)
