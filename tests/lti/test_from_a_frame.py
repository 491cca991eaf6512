"""Chromium, with third-party cookies blocked, between the independent LMS and a real server."""

from urllib.parse import urlencode

from lti.independent_lms import REGISTRATION_TOKEN, Lms
from lti.launching import until
from service.serving import TOKEN


def test_from_registration_to_a_grade_in_the_lms(browser, start_server, folder, lms):
    server, complaints = start_server(folder).wait(), []
    lms.add_user("2", "Teacher One", roles=["#Instructor"], listed=True)
    lms.add_user("11", "Student A", sis_id="a", listed=True)

    def new_page():
        page = browser.new_context().new_page()
        page.on("pageerror", lambda error: complaints.append(error))
        page.on("console", lambda line: "Policy" in line.text and complaints.append(line.text))
        return page

    def framed(address, site=lms):
        page = new_page()
        page.context.new_cdp_session(page).send(
            "Network.setCookieControls",
            {
                "enableThirdPartyCookieRestriction": True,
                "disableThirdPartyCookieMetadata": True,
                "disableThirdPartyCookieHeuristics": True,
            },
        )
        page.add_init_script("addEventListener('message', (sent) => { window.told = sent.data })")
        page.goto(f"{site.url}/frame?{urlencode({'src': address})}")
        return page, page.frame_locator("iframe")

    instructor = new_page()
    instructor.goto(f"{server.url}/instructor")
    instructor.get_by_label("Token").fill(TOKEN)
    instructor.keyboard.press("Enter")
    instructor.get_by_role("link", name="LMS", exact=True).first.click()
    query = {
        "openid_configuration": f"{lms.url}/configuration",
        "registration_token": REGISTRATION_TOKEN,
    }
    invitation = instructor.get_by_label("Dynamic registration").input_value()
    administrator, _ = framed(f"{invitation}&{urlencode(query)}")
    administrator.wait_for_function("window.told?.subject === 'org.imsglobal.lti.close'")

    _, teacher = framed(lms.login_url("2", "pick"))
    teacher.get_by_label("Instructor token").fill(TOKEN)
    teacher.get_by_role("button", name="Connect this course").click()
    teacher.get_by_role("button", name="Choose Three walls").click()
    teacher.get_by_text("Added 1 activity").wait_for()

    page, student = framed(lms.login_url("11", "link1"))
    student.locator('[name="answer.q"]').fill("778.4 W")
    tried = "document.cookie = 'tried=1; SameSite=None; Secure', document.cookie"
    assert page.frames[1].evaluate(tried) == ""
    page.context.clear_cookies()
    student.get_by_role("button", name="Submit", exact=True).click()
    until(lambda: page.wait_for_timeout(50) or lms.grade("11") == 2)
    student_address = page.frames[1].url

    page, teacher = framed(lms.login_url("2", "link1"))
    teacher.get_by_role("link", name="LMS", exact=True).first.click()
    page.context.clear_cookies()
    teacher.get_by_role("button", name="Sync the roster now").click()
    teacher.get_by_text("No grade is waiting to be sent.").wait_for()
    assert complaints == []

    stranger = Lms()
    try:
        page, frame = framed(student_address, stranger)
        until(lambda: page.wait_for_timeout(50) or complaints)
        assert "frame-ancestors" in complaints[0]
        assert frame.locator('[name="answer.q"]').count() == 0
    finally:
        stranger.close()
