"""Labels as Chromium lays them out: none overlaps another, or leaves its picture."""

from itertools import combinations

import pytest
from solution.problem_samples import samples

from grader.reports.drawing import figures

MEASURE = """all => all.map(svg => {
  const box = element => {
    const {left, top, right, bottom} = element.getBoundingClientRect();
    return [left, top, right, bottom];
  };
  return [box(svg), [...svg.querySelectorAll("text")].map(text => [text.textContent, box(text)])];
})"""


@pytest.mark.parametrize("width", [360, 1100])
@pytest.mark.parametrize("answers", [True, False])
def test_labels_stay_apart_and_inside(browser, width, answers):
    drawn = [(name, item) for name, key in samples().items() for item in figures(key, answers)]
    page = browser.new_page(viewport={"width": width, "height": 800})
    style = "body { margin: 16px } svg { display: block; max-width: 100%; height: auto }"
    svgs = "".join(item.svg for _, item in drawn)
    page.set_content(f"<meta charset=utf-8><style>{style}</style>{svgs}")
    measured = page.eval_on_selector_all("body > svg", MEASURE)
    page.close()
    assert len(measured) == len(drawn) > 40
    faults = []
    for (name, item), ((left, top, right, bottom), texts) in zip(drawn, measured, strict=True):
        for text, (x0, y0, x1, y1) in texts:
            if x0 < left or y0 < top or x1 > right or y1 > bottom or y1 - y0 < 11:
                faults.append((name, item.title, text))
        for (first, a), (second, b) in combinations(texts, 2):
            if a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]:
                faults.append((name, item.title, first, second))
    assert faults == []
