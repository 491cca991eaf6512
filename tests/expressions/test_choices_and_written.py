"""Yes-or-no, choice and written parts, on a wall that passes 1000 W and is at 30 °C outside."""

import pytest
from authoring import make, marks

from grader.marking.kinds import choice_answer
from grader.marking.kinds.choice_reading import read_choice, read_yes_or_no

MOST = """choices = [
  { text = "The brick", when = "brick.resistance > foam.resistance" },
  { text = "The foam", when = "foam.resistance > brick.resistance" },
  { text = "Neither" },
]""".replace("\n", "")
PARTS = {
    "r_foam": "foam.resistance",
    "q": "heat_rate",
    "t": "outside.surface_temperature",
    "safe": 'prompt = "Safe?", yes_if = "outside.surface_temperature < limit"',
    "most": f'prompt = "Which?", {MOST}',
    "why": 'prompt = "Why?", written = true',
}
LIMIT = 'limit = "45 degC"'


@pytest.fixture(scope="module")
def wall():
    return make(PARTS, constants=LIMIT)


@pytest.mark.parametrize(
    ("texts", "index"),
    [
        (["yes", " Y ", "TRUE", "Yes.", "ｙｅｓ", "Yes, it is under 45 °C"], 0),
        (["no", "N", "False", "No!", "no because it is hot"], 1),
        (["maybe", "no idea", "yes/no", "yes, no", "no, wait, yes", "1", "?", ".", "a"], None),
    ],
)
def test_yes_or_no_is_read_or_refused(texts, index):
    for text in texts:
        picked = read_yes_or_no(text)
        assert (picked.choice, bool(picked.note)) == (index, index is None), text


@pytest.mark.parametrize(
    ("choices", "text", "index"),
    [
        *(
            (["The brick", "The foam"], text, 1)
            for text in ["b", "B", "(b)", "b)", "B.", "option B", "the  FOAM.", "foam", "b) foam"]
        ),
        *(
            (["The brick", "The foam"], text, None)
            for text in ["c", "2", "a, b", "ab", "a) The foam", "not the foam", "brick or foam"]
        ),
        (["$T_1 > T_2$", "$T_1 < T_2$"], "T₁<T₂", 1),
        ([r"$\theta$ rises", r"$\theta$ **falls**"], "θ falls", 1),
        (["1 mW", "1 MW"], "1 MW", 1),
        (["1 mW", "1 MW"], "1 mw", None),
        (["B", "A"], "A", None),
        (["B", "A"], "B. A", 1),
        (["A", "B"], "a", 0),
        (["Wall B", "Wall A"], "A", None),
        (["Wall B", "Wall A"], "wall a", 1),
        (["Nothing", "A thicker wall"], "A", 0),
    ],
)
def test_a_choice_is_picked_only_beyond_doubt(choices, text, index):
    picked = read_choice(text, choices)
    assert (picked.choice, bool(picked.note)) == (index, index is None)


@pytest.mark.parametrize("choices", [["B", "A"], ["b. x", "x", "a."], ["Same", "same", "Same"]])
def test_a_letter_with_its_text_always_picks_that_choice(choices):
    for index, text in enumerate(choices):
        assert read_choice(choice_answer(index, text), choices).choice == index


def test_the_key_follows_from_the_givens(wall):
    right, wrong = marks(wall, safe="yes", most="b"), marks(wall, safe="no", most="Neither")
    assert [right[part].score for part in ("safe", "most")] == [1, 1]
    assert [wrong[part].status for part in ("safe", "most")] == ["incorrect", "incorrect"]
    assert right["most"].feedback == "Read as B. The foam. Correct."


def test_an_unreadable_pick_goes_to_review(wall):
    marked = marks(wall, safe="perhaps", most="A. The foam")
    for part in ("safe", "most"):
        assert (marked[part].status, marked[part].read_as) == ("unreadable", "")
        assert marked[part].review


@pytest.mark.parametrize(
    ("earlier", "source"),
    [
        ({"t": "52"}, "t"),
        ({"q": "4000"}, "q"),  # 20 °C + 4000 W × 0.01 K/W = 60 °C
        ({"q": "4000", "t": "30"}, None),
        ({"t": "35"}, None),
        ({"t": "5000"}, None),  # hotter than both fluids
        ({"t": "-400"}, None),
    ],
)
def test_a_no_is_carried_from_a_plausible_answer_that_supports_it(wall, earlier, source):
    mark = marks(wall, safe="no", **earlier)["safe"]
    expected = ("carried-forward", 1, (source,)) if source else ("incorrect", 0, ())
    assert (mark.status, mark.score, mark.carried_from) == expected


def test_a_choice_is_carried_but_never_to_one_that_is_never_right(wall):
    assert marks(wall, r_foam="0.006", most="a")["most"].status == "carried-forward"
    assert marks(wall, r_foam="0.006", most="b")["most"].status == "correct"
    assert marks(wall, r_foam="0.02", most="c")["most"].status == "incorrect"


@pytest.mark.parametrize("share", [0, 0.5])
def test_a_carried_choice_earns_the_parts_share(share):
    wall = make(PARTS, constants=LIMIT, problem=f"carry_forward = {share}")
    assert marks(wall, t="52", safe="no")["safe"].score == share


def test_a_written_answer_waits_whole_for_a_person(wall):
    assert marks(wall, why=" \n\u200b")["why"].status == "blank"
    for length in (1, 5000, 5001):
        mark = marks(wall, why="x" * length)["why"]
        assert (mark.status, mark.score, len(mark.answer)) == ("needs-review", 0, length)
        assert ("the limit is 5,000" in mark.review) == (length > 5000)
