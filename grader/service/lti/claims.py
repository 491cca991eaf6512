"""Reading what a platform says of a user and a launch. Any field may be missing or misshapen."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, Literal, NamedTuple
from urllib.parse import parse_qs

from grader.service.settings import NAME_LENGTH

LTI = "https://purl.imsglobal.org/spec/lti/claim/"
DEEP_LINKING = "https://purl.imsglobal.org/spec/lti-dl/claim/"
VERSION = "1.3.0"
OPEN_ACTIVITY, CHOOSE_CONTENT = "LtiResourceLinkRequest", "LtiDeepLinkingRequest"
SCORE_SCOPE = "https://purl.imsglobal.org/spec/lti-ags/scope/score"
COLUMNS_SCOPE = "https://purl.imsglobal.org/spec/lti-ags/scope/lineitem"
READ_COLUMNS_SCOPE = "https://purl.imsglobal.org/spec/lti-ags/scope/lineitem.readonly"
MEMBERS_SCOPE = "https://purl.imsglobal.org/spec/lti-nrps/scope/contextmembership.readonly"
ID_LENGTH = 255
"""The standard's limit for the ids of users, courses, links and deployments."""

_GRADES = "https://purl.imsglobal.org/spec/lti-ags/claim/endpoint"
_MEMBERS = "https://purl.imsglobal.org/spec/lti-nrps/claim/namesroleservice"
_COURSE_ROLE = "http://purl.imsglobal.org/vocab/lis/v2/membership"
_ASSISTANTS = ("/Instructor#TeachingAssistant", "/Instructor#Grader")

CourseRole = Literal["instructor", "assistant", "learner"]


def text(document: Mapping[str, Any], name: str) -> str:
    value = document.get(name)
    return str(value) if type(value) in (str, int) else ""


def table(document: Mapping[str, Any], name: str) -> dict[str, Any]:
    value = document.get(name)
    return value if isinstance(value, dict) else {}


def texts(document: Mapping[str, Any], name: str) -> list[str]:
    value = document.get(name)
    return [one for one in (value if isinstance(value, list) else [value]) if isinstance(one, str)]


def label(document: Mapping[str, Any], name: str) -> str:
    """On one line. A variable that the platform did not fill in, as "$User.username", is blank."""
    value = " ".join(text(document, name).split())[:ID_LENGTH]
    return "" if value.startswith("$") else value


def course_role(named: Iterable[str]) -> CourseRole | None:
    """Only roles in the course count: a student here may teach elsewhere in the institution."""
    roles = {role.removeprefix(_COURSE_ROLE) for role in named}
    # Canvas sends an assistant's role together with the instructor's, of which it is a kind.
    if any(role.startswith(_ASSISTANTS) for role in roles):
        return "assistant"
    # Moodle's list of members has the short names.
    kinds = {role.lstrip("#/").partition("#")[0] for role in roles}
    if "Instructor" in kinds:
        return "instructor"
    if "TeachingAssistant" in kinds:
        return "assistant"
    return "learner" if "Learner" in kinds else None


class Person(NamedTuple):
    account: str
    """The platform's own id for them, which means nothing outside it."""
    name: str = ""
    email: str = ""
    sis_id: str = ""
    username: str = ""

    @classmethod
    def of_member(cls, member: Mapping[str, Any]) -> Person:
        """From an entry in a course's list of members."""
        return cls(
            account=text(member, "user_id"),
            name=_name(member),
            email=label(member, "email"),
            sis_id=label(member, "lis_person_sourcedid"),
            username=label(member, "ext_user_username"),
        )

    def __str__(self) -> str:
        ids = ", ".join(dict.fromkeys(filter(None, (self.sis_id, self.email, self.username))))
        name = self.name or f"LMS user {self.account}"
        return f"{name} ({ids})" if ids else name


class Launch(NamedTuple):
    message_type: str
    deployment: str
    person: Person
    role: CourseRole | None
    context: str
    """The platform's id for the course."""
    course_title: str
    link: str
    """The platform's id for the activity."""
    link_title: str
    set_id: str
    members_url: str
    columns_url: str
    column_url: str
    scopes: list[str]
    deep_linking: dict[str, Any]

    @classmethod
    def of(cls, claims: Mapping[str, Any]) -> Launch:
        context, link = table(claims, LTI + "context"), table(claims, LTI + "resource_link")
        custom, grades = table(claims, LTI + "custom"), table(claims, _GRADES)
        target = parse_qs(text(claims, LTI + "target_link_uri").partition("?")[2])
        person = Person(
            account=text(claims, "sub"),
            name=_name(claims),
            email=label(claims, "email"),
            sis_id=label(table(claims, LTI + "lis"), "person_sourcedid"),
            username=label(table(claims, LTI + "ext"), "user_username")
            or label(custom, "username")
            or label(claims, "preferred_username"),
        )
        return cls(
            message_type=text(claims, LTI + "message_type"),
            deployment=text(claims, LTI + "deployment_id"),
            person=person,
            role=course_role(texts(claims, LTI + "roles")),
            context=text(context, "id"),
            course_title=label(context, "title") or label(context, "label") or label(context, "id"),
            link=text(link, "id"),
            link_title=label(link, "title"),
            set_id=label(custom, "set") or target.get("set", [""])[0][:ID_LENGTH],
            members_url=text(table(claims, _MEMBERS), "context_memberships_url"),
            columns_url=text(grades, "lineitems"),
            column_url=text(grades, "lineitem"),
            scopes=texts(grades, "scope"),
            deep_linking=table(claims, DEEP_LINKING + "deep_linking_settings"),
        )


def _name(document: Mapping[str, Any]) -> str:
    in_parts = f"{label(document, 'given_name')} {label(document, 'family_name')}".strip()
    return (label(document, "name") or in_parts)[:NAME_LENGTH]
