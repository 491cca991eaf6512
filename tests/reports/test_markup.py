import re
from html.parser import HTMLParser

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grader.reports.markup import Template, inline_markdown, markdown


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


@pytest.mark.parametrize(
    ("text", "left"),
    [
        (r"300$^\circ$C and 25$^\circ$C", "300#C and 25#C"),
        (r"1.5$\times$10$^6$ W/m$^3$", "1.5#10# W/m#"),
        (r"$\pm$2 K, $\sim$5, $2\times$10 and $>$3", "#2 K, #5, #10 and #3"),
        ("2$L$ by 3$k$, $x$2 and $5$", "2# by 3#, #2 and #"),
        (r"$5/m$^2$ and $6 per m$^3$", "$5/m# and $6 per m#"),
        (r"$5 and $6 at 300$^\circ$C", "$5 and $6 at 300#C"),
        (
            "US$5 and US$6, or 5$-6$ or 7$/kg, 8$/m ($k$)",
            "US$5 and US$6, or 5$-6$ or 7$/kg, 8$/m (#)",
        ),
        ("in $/kWh (or $/MJ) and ($/year)", "in $/kWh (or $/MJ) and ($/year)"),
        (r"\$5 and $c = \$6$ and `$x$`", "$5 and # and <code>$x$</code>"),
    ],
)
def test_maths_may_touch_a_digit_and_prices_stay_text(text, left):
    assert re.sub('<span class="maths">.*?</span>', "#", inline_markdown(text)) == left


@pytest.mark.parametrize(
    "text",
    ["0.8 W/(m*K) and 5 W/(m^2*K)", "2*k*L", "1 m**2 or 2 m**2", "Btu/(h*ft*°F)", "(a+b)*(c)*2"],
)
def test_a_product_is_not_emphasis(text):
    assert inline_markdown(text) == text


def test_emphasis_still_works_beside_products():
    assert inline_markdown("*k*A, **b** and *in W/(m*K) only*") == (
        "<em>k</em>A, <strong>b</strong> and <em>in W/(m*K) only</em>"
    )


def test_a_given_is_text_wherever_it_stands():
    text = r"{{ t }}$^\circ$C, $k = {{ k }}$, $\text{at {{ t }}}$, ${{ t }}-${{ t }}, **{{ k }}**"
    html = Template(text, ["t", "k"], inline=True).fill({"t": "5", "k": "<*a*>"})
    assert html.count("<math") == 3
    assert "<mtext>&lt;*a*&gt;</mtext>" in html
    assert html.endswith("$5-$5, <strong>&lt;*a*&gt;</strong>")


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
