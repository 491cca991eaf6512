"""Students read quantities in words, and are told what each symbol stands for."""

from authoring import WALL, load_text, make

from grader.api.solving import student_keys
from grader.problems import wording
from grader.reports.questions import prompt_html

RESISTANCE = (
    'find = "foam.resistance", symbols = { L2 = "foam.thickness", k = "foam.k", A = "area" }'
)


def key_of(problem_set):
    return student_keys(problem_set, None)[0][0]


def prompt_of(problem_set):
    key = key_of(problem_set)
    return wording.prompt(key, key.problem.parts[0])


def test_a_prompt_says_what_each_symbol_is_as_text_and_on_a_page():
    key = key_of(
        make({"r": f'prompt = "Derive it.", {RESISTANCE}'}, problem='look_up = ["foam.k"]')
    )
    expected = (
        "Derive it. Here L₂ is the thickness of foam, k is the thermal conductivity of foam and "
        "A is the area."
    )
    assert wording.prompt(key, key.problem.parts[0]) == expected
    assert prompt_html(key, key.problem.parts[0]) == expected


def test_a_position_is_said_to_run_from_the_inside_face():
    part = 'find = "temperature", symbols = { x = "at" }'
    assert prompt_of(make({"t": part})).endswith("Here x is the distance from the inside face.")


def test_a_constant_is_told_by_its_value_only_if_the_statement_shows_that():
    prompt = prompt_of(
        load_text("""\
format = 2
id = "set"
[[problems]]
id = "p"
statement = "Oil enters at {{ T1 }}, with {{ c }}."
look_up = ["c"]
constants = { c = "2131 J/(kg*K)", T1 = "50 degC", T_out = "20 degC" }
steps = { e = "c * (T1 - T_out)" }
parts = [{ id = "e", find = "e", symbols = { c = "c", T1 = "T1", T2 = "T_out" } }]
""")
    )
    assert prompt.endswith(
        "c is the specific heat, T₁ is the temperature (50 °C) and T₂ is the temperature T_out."
    )


def test_a_hidden_derived_given_is_listed_in_words():
    given = WALL.replace('"14 cm"', '"?"').replace('"3 cm"', '{ formula = "brick.thickness/2" }')
    condition = 'such_that = { heat_rate = "1000 W" }'
    key = key_of(make({"l": "brick.thickness"}, given=given, problem=condition))
    assert dict(wording.listed_givens(key))["foam thickness"] == "brick thickness / 2"
