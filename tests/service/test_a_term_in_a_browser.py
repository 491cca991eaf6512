"""A short term in Chromium, on one server that is never restarted."""

from playwright.sync_api import expect
from service.serving import ROSTER, TOKEN, days_from_now, edit, rows, until, write_set


def test_a_short_term(browser, launch, folder):
    second = write_set(folder, "opens = 2120-01-01T09:00:00Z", id="week-2")
    server, complaints = launch(folder).wait(), []

    def visit(address):
        page = browser.new_context().new_page()
        page.on("pageerror", lambda error: complaints.append(error))
        page.on("console", lambda line: "Policy" in line.text and complaints.append(line.text))
        page.goto(address)
        return page

    def sign_in(token):
        page = visit(f"{server.url}/instructor")
        page.get_by_label("Token").fill(token)
        page.keyboard.press("Enter")
        return page

    def follow(page, *names):
        for name in names:
            page.get_by_role("link", name=name, exact=True).first.click()

    def download(element):
        with instructor.expect_download() as started:
            element.click()
        return rows(started.value.path().read_text(encoding="utf-8"))

    def reload_until(page, text):
        until(lambda: page.reload() and text in page.inner_text("body").replace("\xa0", " "))

    def links():
        follow(instructor, "Students' links")
        listed = download(instructor.get_by_role("button", name="Download new links"))
        return {row["student"]: row["link"] for row in listed}

    def hand_in(page, heat_rate):
        page.locator('[name="answer.q"]').fill(heat_rate)
        page.get_by_role("button", name="Submit").click()
        page.locator(".part.correct").wait_for()

    def gradebook():
        follow(instructor, "Term's marks")
        listed = download(instructor.get_by_role("link", name="Gradebook (CSV)"))
        return {row["student"]: (row["week"], row["week-2"], row["total"]) for row in listed}

    # Of two sets, a student sees only the one that has opened.
    instructor = sign_in(TOKEN)
    home = links()["a"]
    early = visit(home)
    assert "week-2" not in early.content()
    early.get_by_role("link", name="wall").click()
    hand_in(early, "778.4 W")

    # The brick's thickness is corrected, and a late student joins and answers for the new one.
    edit(folder / "week.toml", '"20 cm"', '"10 cm"')
    (folder / "roster.csv").write_text(ROSTER + "c,Student C\n")
    reload_until(early, "10 cm")
    reload_until(instructor, "Student C")
    late = visit(f"{links()['c']}/week/wall")
    hand_in(late, "1556.8 W")

    # An assistant gives a mark by hand, and cannot release anything.
    follow(instructor, "Staff")
    instructor.get_by_label("Name").fill("Assistant One")
    instructor.get_by_role("button", name="Add").click()
    assistant = sign_in(instructor.inner_text("#token"))
    follow(assistant, "Three walls")
    expect(assistant.get_by_text("Release marks")).to_have_count(0)
    follow(assistant, "c")
    assistant.get_by_label("Score for wall.r of c").fill("0.5")
    assistant.keyboard.press("Enter")
    expect(assistant.get_by_label("Overrides of wall.r")).to_contain_text("Assistant One")

    # The second set opens.
    edit(second, "2120-01-01T09:00:00Z", days_from_now(-1))
    early.goto(home)
    reload_until(early, "week-2")
    early.goto(f"{home}/week-2/wall")
    hand_in(early, "778.4 W")
    marks = {"a": ("2", "2", "4"), "b": ("0", "0", "0"), "c": ("2.5", "0", "2.5")}
    assert gradebook() == marks

    # A new term has the staff and no work, and the old one can be read.
    follow(instructor, "Terms")
    instructor.get_by_label("Name of the new term").fill("Spring")
    instructor.get_by_role("button", name="Start a new term").click()
    instructor.get_by_role("button", name="Go ahead").click()
    assert gradebook() == dict.fromkeys("abc", ("0", "0", "0"))
    follow(assistant, "Sets")
    expect(assistant.get_by_text("Spring")).to_be_visible()
    follow(instructor, "Terms", "First term")
    assert gradebook() == marks
    assert complaints == []
