import pytest

from grader.findings import InputError
from grader.submissions import Question

HEAD = "student,wall.q,wall.T,pipe.q\n"
LONG = "student,problem,part,answer,unit\n"


@pytest.mark.parametrize(
    "text",
    [
        HEAD + '007,"1,5 W",20 °C,\n',
        "student;wall.q;wall.T;pipe.q\r\n007;1,5 W;20 °C;",
        "student\twall.q\twall.T\tpipe.q\r007\t1,5 W\t20 °C\t\r",
        "sep=;\nstudent;wall.q;wall.T;pipe.q\n007;1,5 W;20 °C;\n",
        "Week 3, students, answers\n\n Student ID ;PIPE.Q;Notes; Wall.t ;wall.q\n;;;;\n"
        "007;;fine;20 °C;1,5 W\n\n",
        'student, wall.q, wall.T, pipe.q\n007, "1,5 W", 20 °C, \n',
        HEAD + '="007","1,5 W",20 °C,\n' + HEAD,
        HEAD + '007,"1,5 W",20 °C,,\n',
    ],
)
def test_layouts_of_one_sheet(read, text):
    got = read(text)
    assert (got.rows, got.codes) == ([("007", "1,5 W", "20 °C", "")], [])


def test_answers_are_as_typed_and_lines_are_the_files(read):
    got = read(HEAD + 's1, 1 W ,"2\nK",\'-3\n\ns2,"4" W,5",6\n')
    assert got.rows == [("s1", " 1 W ", "2\nK", "-3"), ("s2", "4 W", '5"', "6")]
    assert [one.line for one in got.attempts] == [2, 5]


@pytest.mark.parametrize(
    ("row", "code"),
    [
        ("s2,1,5,2,3", "extra-cells"),
        ("s2,1,5,2,", "extra-cells"),
        (",1,2,3", "no-student"),
        ("1.23457E+11,1,2,3", "no-student"),
        ('s2,"1,5,2,3', "unclosed-quote"),
    ],
)
def test_a_broken_row_costs_only_itself(read, row, code):
    got = read(f"{HEAD}s1,1,2,3\n{row}\ns3,1,2,3\n")
    assert [row[0] for row in got.rows] == ["s1", "s3"]
    assert got.errors == [(code, 3)]


def test_two_stray_quotes_do_not_swallow_the_rows_between(read):
    got = read(HEAD + 's1,"1,2,3\ns2,4,5,6\ns3,7",8,9\n')
    assert got.rows == [("s1", '"1', "2", "3"), ("s2", "4", "5", "6"), ("s3", '7"', "8", "9")]
    assert got.errors == [("unclosed-quote", 2)]


def test_an_overlong_answer_is_passed_on(read):
    assert read(f'{HEAD}s1,"{"9" * 500_000}",2,3\n').rows == [("s1", "9" * 500_000, "2", "3")]


def test_short_rows_and_footers_are_named(read):
    got = read(HEAD + "s1,1\nAverage,1,2,3\nExported from the course page,,,\n")
    assert got.rows == [("s1", "1", "", "")]
    assert got.codes == ["short-row", "skipped-row", "skipped-row"]


def test_a_second_header_with_other_columns_is_not_misread(read):
    got = read(HEAD + "student,1,2,3\nstudent,pipe.q,wall.T,wall.q\ns2,3,2,1\n")
    assert (got.rows, got.errors) == ([("student", "1", "2", "3")], [("second-header", 3)])


def test_labels_match_as_whole_words_only(read):
    got = read("student,wall.q_10,brick-wall.q,Q2: find wall.T.,(pipe.q)\ns1,1,2,3,4\n")
    assert got.rows == [("s1", None, "3", "4")]
    assert got.codes == ["unmatched-column", "unmatched-column", "missing-column"]


def test_a_header_that_cites_an_earlier_part(read):
    assert read("student,wall.q,From wall.q find wall.T,pipe.q\ns1,1,2,3\n").rows == [
        ("s1", "1", "2", "3")
    ]


def test_prompts_match_and_the_longest_wins(read):
    got = read(
        "student,Find the heat rate per length,1. Heat rate?,SURFACE TEMPERATURE\ns1,3,1,2\n"
    )
    assert (got.rows, got.codes) == ([("s1", "1", "2", "3")], [])


def test_a_shared_prompt_is_never_guessed(read):
    twins = [Question("wall", "q", "Heat rate"), Question("pipe", "q", "Heat rate")]
    got = read("student,Heat rate,pipe: heat rate\ns1,1,2\n", questions=twins)
    assert got.rows == [("s1", None, "2")]
    assert "any of wall.q, pipe.q" in got.said


def test_repeated_columns_merge_unless_they_disagree(read):
    got = read("student,wall.q,wall.q,wall.T,pipe.q\ns1,,1,2,3\ns2,1,9,2,3\n")
    assert got.rows == [("s1", "1", "2", "3"), ("s2", None, "2", "3")]
    assert got.errors == [("conflicting-answers", 3)]


def test_units_in_headers_and_beside_answers(read):
    got = read(
        "student,wall.q (kW),wall.T [°C],pipe.q (2 points),pipe.q unit\n"
        "s1,1.5,20,3,kW/m\ns2,15 W,,4,\n"
    )
    assert got.rows == [("s1", "1.5 kW", "20", "3 kW/m"), ("s2", "15 W", "", "4")]


def test_the_student_column_can_be_named(read):
    text = "Badge,wall.q,wall.T,pipe.q\nb1,1,2,3\n"
    assert "--student-column" in read(text).said
    assert read(text, student_column="badge").rows == [("b1", "1", "2", "3")]
    assert 'Did you mean "Badge"' in read(text, student_column="bagde").said


def test_column_map(read, save):
    columns = save(
        "map.toml",
        'Who = "student"\n"First of..." = "wall.q"\n"column 4" = "wall.T"\nSame = "pipe.q"\n'
        'Hours = "ignore"\nGone = "name"\n',
    )
    got = read("Who,First of three,Same,Same,Hours\ns1,1,3,2,9\n", columns=columns)
    assert (got.rows, got.codes) == ([("s1", "1", "2", "3")], ["unused-mapping"])
    with pytest.raises(InputError, match=r'map.toml:2: .*Did you mean "wall.q"'):
        read(HEAD, columns=save("map.toml", '\nA = "wal.q"\n'))


def test_sheets_that_complete_each_other_draw_no_warning(read, save):
    one, two = save("a.csv", "student,wall.q,wall.T\ns1,1,2\n"), save("b.csv", "id,pipe.q\ns1,3\n")
    got = read([one, two])
    assert (got.rows, got.codes) == ([("s1", "1", "2", None), ("s1", None, None, "3")], [])


def test_ids_that_differ_in_case_are_not_merged(read):
    got = read(HEAD + "s1,1,2,3\nS1,1,2,3\n")
    assert ([row[0] for row in got.rows], got.codes) == (["s1", "S1"], ["similar-ids"])


def test_long_sheet_units(read):
    got = read(LONG + "s1,wall,q,5,kW\ns1,Wall,t,20 °C,degC\ns1,pipe,q,,W/m\ns2,wall,q,5 kW,W\n")
    assert got.rows == [("s1", "5 kW", "20 °C", ""), ("s2", "5 kW", "", "")]


@pytest.mark.parametrize("number", ["1.2e3", "1.2 x 10^3", "q = 5", "-.5", "1×10³"])
def test_a_unit_cell_joins_any_bare_number(read, number):
    assert read(f"{LONG}s1,wall,q,{number},kW\n").rows[0][1] == f"{number} kW"


def test_a_second_answer_in_a_long_sheet_starts_another_attempt(read):
    got = read(LONG + "s1,wall,q,1,\ns1,wall,q,2,\ns1,wall,T,3,\ns1,wall,q,4,\n")
    assert got.rows == [("s1", "1", "3", ""), ("s1", "2", "", ""), ("s1", "4", "", "")]


def test_unknown_names_in_a_long_sheet(read):
    got = read(LONG + "s1,wal,q,1,\ns2,wal,q,1,\ns1,wall,x,1,\ns1,pipe,q,3,\n")
    assert got.rows == [("s1", "", "", "3"), ("s2", "", "", "")]
    assert got.errors == [("unknown-part", 2), ("unknown-part", 4)]
    assert 'Did you mean "wall"' in got.said
    assert "Its parts are q, T" in got.said


def test_a_huge_sheet_reads_as_a_small_one_does(read, monkeypatch):
    text = LONG + 's1,wall,q,"1\n",\ns1,wall,T,"2,\ns2,wall,T,3,K\n'
    small = read(text)
    monkeypatch.setattr("grader.submissions.formats.delimited._MANY_LINES", 0)
    assert (read(text).attempts, read(text).findings) == (small.attempts, small.findings)


def test_thousands_of_broken_rows_are_counted_not_listed(read):
    got = read(HEAD + ",1,2,3\n" * 2000)
    assert len(got.findings) == 100
    assert "1900 more rows" in got.said


def test_a_decimal_comma_that_spills_into_a_spare_column_is_reported(read):
    rows = ["a,5.5,20,7,sent late", "b,5,5,20,7", "c,5.5,20.5,7.5,2nd try", "d,5,20,7,ill"]
    rows += ["e,5,20,7,away", "f,5,20,7,"]
    outcome = read("\n".join(["student,wall.q,wall.T,pipe.q,Notes", *rows]))
    assert [(f.code, f.line) for f in outcome.findings] == [("extra-cells", 3)]
    assert '"5,5"' in outcome.said
    assert len(outcome.rows) == 6
