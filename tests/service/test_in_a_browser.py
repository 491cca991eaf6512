from playwright.sync_api import expect
from service.serving import TOKEN, area_shown, post, rows, write_set


def test_from_a_link_to_a_mark_an_override_and_the_gradebook(browser, launch, run, tmp_path):
    path, roster = write_set(tmp_path, "max_attempts = 2"), tmp_path / "roster.csv"
    roster.write_text("student,name\n007,Student 01\n008,Student 02\n", encoding="utf-8")
    server, complaints = launch(path, "--roster", roster).wait(), []

    def new_page(**options):
        page = browser.new_context(**options).new_page()
        page.on("pageerror", lambda error: complaints.append(error))
        page.on("console", lambda line: "Policy" in line.text and complaints.append(line.text))
        page.on("request", lambda sent: server.url in sent.url or complaints.append(sent.url))
        return page

    def download(element):
        with instructor.expect_download() as started:
            element.click()
        return rows(started.value.path().read_text(encoding="utf-8"))

    instructor = new_page()
    instructor.clock.install()
    instructor.goto(f"{server.url}/instructor")
    instructor.get_by_label("Token").fill(TOKEN)
    instructor.keyboard.press("Enter")
    instructor.get_by_role("link", name="Students' links").click()
    links = download(instructor.get_by_role("button", name="Download new links"))

    # On a phone, by keyboard.
    student = new_page(viewport={"width": 360, "height": 740})
    student.goto(links[0]["link"])
    student.get_by_role("link", name="slab").click()
    student.get_by_label("(a) Heat rate").focus()
    heat_rate = 200 * area_shown(student.content())
    student.keyboard.type(f"{heat_rate}watts")
    expect(student.locator("#reading-q")).to_have_text(f"Read as {heat_rate} W.", timeout=30_000)
    for key in ("Tab", "Tab", "Enter"):
        student.keyboard.press(key)
    student.locator(".part.correct").wait_for()
    assert student.evaluate("document.documentElement.scrollWidth") <= 360

    student.goto(f"{links[0]['link']}/week/wall")
    student.get_by_label("(b) Heat rate").fill("1,557 W")
    student.get_by_role("button", name="Submit").dblclick()
    student.get_by_text("1 attempt left").wait_for()

    instructor.goto(f"{server.url}/instructor/sets/week")
    instructor.get_by_label("Score for wall.q of 007").fill("1.5")
    instructor.get_by_role("button", name="Override").click()
    instructor.get_by_text("No answer needs your review.").wait_for()
    student.reload()
    student.get_by_text("Marked by your instructor.").wait_for()

    post(server.client, "008")
    instructor.clock.fast_forward(15_000)
    expect(instructor.locator(".tiles")).to_contain_text("2 of 2", timeout=30_000)
    gradebook = download(instructor.get_by_role("link", name="Gradebook (CSV)"))
    assert [row["score"] for row in gradebook] == ["2.5", "3"]
    assert complaints == []

    sheet, overrides, out = tmp_path / "answers.csv", tmp_path / "overrides.csv", tmp_path / "out"
    sheet.write_text(
        "student,wall.r,wall.q,board.t,slab.q\n"
        f'007,,,,{heat_rate}watts\n007,,"1,557 W",,\n008,0.125 K/W,778.4 W,,\n'
    )
    overrides.write_text("student,problem,part,score\n007,wall,q,1.5\n")
    run("grade", path, sheet, "--roster", roster, "--overrides", overrides, "--out", out)
    assert gradebook == rows((out / "gradebook.csv").read_text(encoding="utf-8"))
