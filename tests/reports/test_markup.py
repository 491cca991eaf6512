from html.parser import HTMLParser

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grader.reports.markup import inline_markdown, markdown


def elements(html):
    found = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.append((tag, dict(attributes)))
    parser.feed(html)
    return found


def test_maths_is_typeset():
    assert "<mfrac><mrow><mi>L</mi></mrow><mrow><mi>k</mi></mrow></mfrac>" in markdown(
        r"$\frac{L}{k}$"
    )
    assert "<mi>α</mi>" in inline_markdown(r"$\alpha$")
    assert 'display="block"' in markdown("$$R = 1$$")
    assert inline_markdown("*a* b") == "<em>a</em> b"


@pytest.mark.parametrize("text", ["$5", "from $5 to $6", "$5-$6", "$0.08/kWh ($9)", "5$ or 6$"])
def test_a_price_stays_text(text):
    assert inline_markdown(text) == text


def test_a_price_and_maths_share_a_sentence():
    html = inline_markdown(r"Wool costs $5 a metre ($k$ = 2), and $2\pi r$ is its girth.")
    assert html.startswith("Wool costs $5 a metre (<span")
    assert html.count("<math") == 2


def test_a_per_cent_sign_does_not_swallow_the_rest():
    assert "<mi>z</mi>" in markdown("$5% + z$")


@pytest.mark.parametrize("latex", [r"\frac{", r"\left( x", "x^", "{" * 2000, r"\def\a{\a\a}\a"])
def test_bad_latex_leaves_the_rest_readable(latex):
    html = markdown(f"before ${latex}$ after")
    assert html.startswith("<p>before ")
    assert html.endswith(" after</p>\n")


@pytest.mark.parametrize(
    "text",
    [
        "<script>x</script> <img src=x>",
        r"$\text{<script>x</script><img src=x>}$",
        r"$\text{&lt;script&gt;} \text{&#60;img src=x&#62;}$",
        r"$\href{javascript:x}{y} \style{color:red}{y} \class{a}{y}$",
        r'$\color{" onclick="x}{y} \hspace{"><img src=x>}$',
        "[a](javascript:x)",
        "| a |\n|--:|\n| b |",
    ],
)
def test_text_brings_no_markup_of_its_own(text):
    for tag, attributes in elements(markdown(text)):
        assert tag not in ("script", "img", "a")
        assert not attributes.keys() & {"href", "style", "onclick", "src"}


def test_a_remote_picture_is_a_link_and_an_embedded_one_is_shown():
    assert [tag for tag, _ in elements(markdown("![wall](https://example.org/a.png)"))] == [
        "p",
        "a",
    ]
    assert elements(markdown("![wall](data:image/png;base64,AAAA)"))[1][0] == "img"


PIECES = [*'{}^_&<>"$ ', "\\\\", r"\text", r"\frac", r"\left", r"\begin{matrix}", "<b>", "x"]


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
def test_no_maths_crashes_or_injects(latex):
    assert "b" not in [tag for tag, _ in elements(markdown(f"${latex}$"))]
