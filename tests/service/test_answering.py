"""Answering each kind of part, in Chromium, and "Check my steps"."""

import html
import re

import pytest
from playwright.sync_api import expect
from reports.every_kind import write_every_kind
from service.serving import BEARER, CLASS, answer, edit, link, results

SLOW = 30_000
ESSAY = "It saves <b>fuel</b>.\nAnd hands."


@pytest.fixture
def student(browser, launch, tmp_path):
    """A phone on the pipe's page, with the server's client as `client`."""
    server = launch(write_every_kind(tmp_path)).wait()
    with browser.new_context(viewport={"width": 360, "height": 740}) as context:
        page, complaints = context.new_page(), []
        page.on("pageerror", lambda error: complaints.append(error))
        page.on("console", lambda line: "Policy" in line.text and complaints.append(line.text))
        page.client, page.address = (
            server.client,
            f"{server.url}{link(server.client, 'a')}/week/pipe",
        )
        page.goto(page.address)
        yield page
        assert complaints == []


def box(page, name):
    return page.get_by_role("textbox", name=name)


def fill_in(page):
    box(page, "(a) Find the heat loss.").fill("760.9 W")
    page.get_by_role("group", name="(b) Is the surface below").get_by_label("Yes").check()
    page.get_by_role("group", name="(c) Which resists most?").get_by_label("B. The wool").check()
    box(page, "(d) Give the wool's resistance.").fill("R = ln(r_2/r1)/2πkL")
    box(page, "(e) Why lag a pipe?").fill(ESSAY)


def expect_filled_in(page):
    expect(box(page, "(a)")).to_have_value("760.9 W")
    expect(page.get_by_label("Yes")).to_be_checked()
    expect(page.get_by_label("B. The wool")).to_be_checked()
    expect(box(page, "(d)")).to_have_value("R = ln(r_2/r1)/2πkL")
    expect(box(page, "(e)")).to_have_value(ESSAY)


def test_each_kind_of_part_is_answered_and_marked(student):
    assert student.get_by_alt_text("The lagged pipe").evaluate("picture => picture.naturalWidth")
    box(student, "(d)").fill("ln(r2/r1)/(2 pi h L)")
    expect(student.locator("#reading-r_wool.error")).to_contain_text("Use only", timeout=SLOW)
    fill_in(student)
    expect(student.locator("#reading-r_wool mfrac").first).to_be_visible(timeout=SLOW)
    student.get_by_role("button", name="Submit").click()
    student.get_by_text("Your answers are stored.").wait_for()
    expect(student.locator(".part.correct")).to_have_count(4)
    expect(student.locator(".part.pending")).to_contain_text("It saves <b>fuel</b>.")
    expect_filled_in(student)
    expect(student.locator(".unsent")).to_be_empty()
    assert not re.search("q_loss|is_safe|r_wool", student.locator("body").aria_snapshot())
    assert student.evaluate("document.documentElement.scrollWidth") <= 360
    marks = results(student.client)["a"]["parts"][:5]
    assert [mark["status"] for mark in marks] == ["correct"] * 4 + ["needs-review"]
    student.get_by_role("link", name="All problems").click()
    expect(student.get_by_text("4 of 7 points, 2 pending")).to_be_visible()


@pytest.mark.parametrize("storage", ["allowed", "denied"])
def test_what_is_typed_survives_a_reload_back_and_a_dropped_connection(student, storage):
    if storage == "denied":  # As it is in another site's frame.
        deny = "Object.defineProperty(window, 'localStorage', {get() { throw Error('denied') }})"
        student.add_init_script(deny)
        student.reload()
    fill_in(student)
    student.reload()
    expect_filled_in(student)
    expect(student.get_by_text("not submitted yet")).to_be_visible()
    student.get_by_role("link", name="Next problem").click()
    expect(box(student, "(a) Find the boil-off.")).to_have_value("")
    student.go_back()
    expect_filled_in(student)

    student.context.set_offline(True)
    student.get_by_role("button", name="Submit").click()
    expect(student.get_by_text("No connection")).to_be_in_viewport()
    student.context.set_offline(False)
    student.route("**/pipe", lambda route: route.abort(), times=1)
    student.get_by_role("button", name="Submit").click()
    expect(student.get_by_text("ERR_FAILED")).to_be_visible(timeout=SLOW)  # The browser's own page.
    student.go_back()
    expect_filled_in(student)
    assert results(student.client)["a"]["attempts"] == 0


def test_a_draft_gives_way_to_a_later_submission_and_is_only_its_students(student):
    box(student, "(a)").fill("5 W")
    student.goto(f"{student.client.base_url}{link(student.client, 'b')}/week/pipe")
    expect(box(student, "(a)")).to_have_value("")
    student.client.post(student.address, data={"answer.q_loss": "6 W"})
    student.goto(student.address)
    expect(box(student, "(a)")).to_have_value("6 W")


def test_enter_says_that_nothing_is_submitted(student):
    box(student, "(a)").fill("760.9 W")
    student.keyboard.press("Enter")
    expect(student.get_by_text("Not submitted.")).to_be_in_viewport()
    expect(box(student, "(a)")).to_be_focused()
    assert student.url == student.address
    without_script = student.client.post(f"{student.address}/reading", data={"answer.q_loss": "1"})
    assert "<strong>Not submitted.</strong>" in without_script.text
    assert results(student.client)["a"]["attempts"] == 0


def test_an_override_stays_in_view_after_later_answers(serve):
    client = serve()
    home = link(client, "a")
    answer(client, home, "wall", q="700")
    form = {"student": "a", "problem": "wall", "part": "q", "score": "1", "comment": "Near enough"}
    assert client.post(f"{CLASS}/override", data=form, headers=BEARER).status_code == 303
    for later in ("3", "778.4"):
        assert "Near enough" in answer(client, home, "wall", q=later).text


def test_a_correction_does_not_give_away_a_value_to_look_up(serve_folder, folder):
    path = write_every_kind(folder)
    client = serve_folder()
    home = link(client, "a")
    answer(client, home, "pipe", q_loss="1")
    edit(path, '"0.05 W/(m*K)"', '"0.0437 W/(m*K)"')
    edit(path, '"200 degC"', '"210 degC"')
    client.refresh()
    page = client.get(f"{home}/week/pipe").text
    assert "inside surface temperature is 210 °C." in page
    assert "0.0437" not in page


def test_a_long_written_answer_is_kept_whole(serve, tmp_path):
    write_every_kind(tmp_path)
    client = serve()
    home, essay = link(client, "a"), "\r\n".join(["熱" * 49] * 100)  # 4,999 characters as typed.
    assert "Your answers are stored" in answer(client, home, "pipe", why=essay).text
    assert results(client)["a"]["parts"][4]["answer"].count("熱") == 4900
    too_long = answer(client, home, "pipe", why="word " * 1200 + "end").text
    assert "word " * 1200 + "end</textarea>" in too_long


class Steps:
    """A student who got the pipe's heat loss wrong."""

    def __init__(self, serve, folder, policy="", **options):
        write_every_kind(folder, policy)
        self.client = serve(**options)
        self.home = link(self.client, "a")
        self.problem_page = answer(self.client, self.home, "pipe", q_loss="123").text
        self.address = f"{self.home}/week/pipe/steps/q_loss"

    def check(self, **typed):
        form = {f"step.{name}.resistance": text for name, text in typed.items()}
        return html.unescape(self.client.post(self.address, data=form).text)

    def tries(self):
        with self.client.course.reading("week") as (store, _):
            return [(one.step, one.typed, one.is_right) for one in store.step_tries()]


def test_steps_are_checked_a_few_times_with_no_key_and_no_attempt(serve, database, tmp_path):
    steps = Steps(serve, tmp_path, database=database)
    assert f'href="{steps.address}"' in steps.problem_page
    pages = [steps.client.get(steps.address).text, steps.check(outside="lots")]
    assert "used no try" in pages[-1]
    assert steps.tries() == []
    pages += [steps.check(outside=text) for text in ("0.1592", "0.1592", "2", "3")]
    assert all("Look again at this step" in page for page in pages[2:])
    assert "0 tries left" in pages[-1]
    pages.append(steps.check(outside="0.01592 K/W"))
    assert "Look again" in pages[-1]
    assert steps.tries() == [("outside.resistance", text, False) for text in ("0.1592", "2", "3")]
    shown = re.sub(r"<(style|svg|script).*?</\1>|/s/[\w-]+", "", "".join(pages), flags=re.S)
    assert not re.search(r"0\.0159|0\.220|0\.236|760\.9|0\.05\b", shown)
    assert results(steps.client)["a"]["attempts"] == 1


def test_a_right_step_is_said_to_be_right(serve, tmp_path):
    steps = Steps(serve, tmp_path)
    assert "are right" in steps.check(outside="0.0159")
    assert steps.tries() == [("outside.resistance", "0.0159", True)]


@pytest.mark.parametrize("policy", ["check_steps = false", 'show_marks = "never"'])
def test_steps_are_not_offered_when_turned_off_or_while_marks_are_held(serve, tmp_path, policy):
    steps = Steps(serve, tmp_path, policy)
    assert "Check my steps" not in steps.problem_page
    assert steps.client.get(steps.address).status_code == 404
    assert "no steps to check" in steps.check(outside="0.0159")
    assert steps.tries() == []


def test_steps_are_offered_only_for_a_wrong_answer(serve, tmp_path):
    steps = Steps(serve, tmp_path)
    other = link(steps.client, "b")
    assert steps.client.get(f"{other}/week/pipe/steps/q_loss").status_code == 404
    assert "Check my steps" not in answer(steps.client, steps.home, "pipe", q_loss="760.9").text
    assert steps.client.get(steps.address).status_code == 404
