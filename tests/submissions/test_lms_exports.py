MOODLE = "Last name,First name,ID number,Email address,Status,Started,Completed,Grade/10.00,"
WHO = "01,Student,s001,s001@example.edu"
DONE = "Finished,3 February 2026 1:00 PM,3 February 2026 2:05 PM,5.00"


def test_google_forms_quiz(read):
    columns = ",".join(
        f'"{text}","{text} [Score]","{text} [Feedback]"'
        for text in ("Heat rate", "Find wall.T", "Heat rate per length")
    )
    got = read(
        f'"Timestamp","Username","Total score",{columns}\n'
        '"2026/02/03 2:05:00 PM GMT+5:30","s001@example.edu","1.00 / 3",'
        '"1","-- / 1","","2","0.00 / 1","No","3","1.00 / 1",""\n'
    )
    assert (got.rows, got.codes) == ([("s001@example.edu", "1", "2", "3")], [])
    assert got.times == ["2026-02-03T14:05:00+05:30"]


def test_a_form_that_asks_for_the_id(read):
    got = read(
        "Timestamp,Email Address,What is your student ID?,wall.q,wall.T,pipe.q\n"
        ",a@example.edu,s001,1,2,3\n,b@example.edu,,1,2,3\n"
    )
    assert [row[0] for row in got.rows] == ["s001", "b@example.edu"]


def test_microsoft_forms_never_takes_the_response_number_for_an_id(read):
    got = read(
        "ID,Start time,Completion time,Email,Name,Total points,wall.q,Points - wall.q,"
        "Feedback - wall.q,wall.T,pipe.q\n"
        "1,2/13/26 9:00:00,2/13/26 9:30:00,a@example.edu,Student 01,1,7,1,,8,9\n"
        "2,2/13/26 9:00:00,2/13/26 9:30:00,anonymous,,1,7,1,,8,9\n"
    )
    assert (got.rows, got.codes) == ([("a@example.edu", "7", "8", "9")], ["no-student"])
    assert got.times == ["2026-02-13T09:30:00"]


def test_canvas_student_analysis(read):
    got = read(
        "name,id,sis_id,section,section_id,section_sis_id,submitted,attempt,501: Heat rate,1.0,"
        "502: wall.T,1.0,503: pipe.q for 2 m,1.0,504: pipe.q for 3 m,1.0,n correct,n incorrect,"
        "score\n"
        'Student 01,101,s001,A,7,,,2,"L=>0.2,k=>15,125.4",1.0,"1\\,5",0.0,,,9,1.0,2,1,2.0\n'
        "Student 02,102,,A,7,,,1,4,0.0,5,0.0,6,0.0,,,0,3,0.0\n"
        "Student 01,101,s001,A,7,,,1,1,0.0,2,0.0,3,0.0,,,0,3,0.0\n"
    )
    assert got.codes == []
    assert got.rows == [("s001", "1", "2", "3"), ("s001", "125.4", "1,5", "9"), ("102", *"456")]


def test_canvas_question_with_several_blanks(read, save):
    text = (
        'name,id,501: Wall,2.0,502: pipe.q,1.0\nA,101,"1\\,5,20",2.0,3,1.0\nB,102,"1,5,2",0,3,0\n'
    )
    got = read(text, columns=save("map.toml", '"501..." = ["wall.q", "wall.T"]'))
    assert got.rows == [("101", "1,5", "20", "3"), ("102", None, None, "3")]
    assert got.errors == [("unplaced-answer", 3)]


def test_moodle_with_shuffled_question_text(read):
    got = read(
        f"{MOODLE}Question 1,Response 1,Right answer 1,Question 2,Response 2,Right answer 2\n"
        f"{WHO},{DONE},Give wall.q and wall.T,part 1: 1; part 2: ,x,Find pipe.q,'-3,9\n"
        f"02,Student,,b@example.edu,{DONE},Find pipe.q,-,9,Give wall.q and wall.T,"
        "part 1: 4; part 2: 5,x\nOverall average,,,,,,,5.00,,,,,,\n"
    )
    assert got.rows == [("s001", "1", "", "-3"), ("b@example.edu", "4", "5", "")]
    assert (got.codes, got.attempts[0].name) == ([], "Student 01")
    assert got.times[0] == "2026-02-03T14:05:00"


def test_moodle_numbered_responses(read, save):
    text = f"{MOODLE}Response 1,Response 2\n{WHO},{DONE},part 1: 1; part 2: 2,3\n"
    got = read(text)
    assert (got.rows, got.codes) == ([("s001", "1", "2", "3")], ["assumed-order"])
    columns = save("map.toml", '"Response 1" = ["pipe.q", "wall.T"]\n"Response 2" = "wall.q"')
    got = read(text, columns=columns)
    assert (got.rows, got.codes) == ([("s001", "3", "2", "1")], [])


def test_too_few_numbered_responses_are_not_guessed(read):
    got = read(f"{MOODLE}Response 1,Response 2\n{WHO},{DONE},1,2\n")
    assert got.rows == [("s001", None, None, None)]


def test_an_unfinished_moodle_attempt_yields_to_a_finished_one(read):
    got = read(f"{MOODLE}wall.q,wall.T,pipe.q\n{WHO},{DONE},1,2,3\n{WHO},In progress,,-,-,4,5,6\n")
    assert (got.rows, got.codes) == ([("s001", "1", "2", "3")], ["unfinished-attempt"])


def test_blackboard_by_user_and_by_question(read):
    wide = (
        "Username\tQuestion ID 1\tQuestion 1\tAnswer 1\tAuto Score 1\tQuestion 2\tAnswer 2\n"
        "s001\tQuestion ID 1\t<p>Heat rate</p>\t<p>2x10<sup>3</sup></p>\t0\twall.T\t<Unanswered>\n"
    )
    assert read(wide.encode("utf-16"), "results.xls").rows == [("s001", "2x10^3", "", None)]
    long = "Username,Question ID,Question,Answer\ns001,1,<p>Find pipe.q</p>,3\n"
    assert read(long).rows == [("s001", "", "", "3")]


def test_canvas_zip(read, zipped):
    answer = '[answers.wall]\nq = "{}"\n'.format
    got = read(
        zipped(
            {
                "student01_LATE_101_10002_hw-1.txt": 'student = "s001"\n' + answer(2),
                "student01_101_9001_hw.txt": 'student = "s001"\n' + answer(1),
                "student_02_102_9002_hw.toml": answer(3),
                "student03_103_9003_scan.pdf": "%PDF-",
                "__MACOSX/._hw.txt": "litter",
            }
        ),
        "submissions.zip",
    )
    assert sorted(got.rows) == [("102", "3", "", ""), ("s001", "1", "", ""), ("s001", "2", "", "")]
    assert [row[1] for row in got.rows if row[0] == "s001"] == ["1", "2"]
    assert got.codes == ["skipped-file", "nothing-readable"]


def test_moodle_zip_notices_two_people_with_one_id(read, zipped):
    text = 'student = "s001"\n[answers.pipe]\nq = 3\n'
    members = {
        "Student 01_11_assignsubmission_file/hw.toml": text,
        "Student 02_12_assignsubmission_file_hw.toml": text,
    }
    got = read(zipped(members), "all.zip")
    assert [one.name for one in got.attempts] == ["Student 01", "Student 02"]
    assert got.codes == ["shared-id"]
