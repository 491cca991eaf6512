"""The JSON API. The routes' docstrings are shown in /openapi.json."""

from __future__ import annotations

from collections.abc import Callable, Coroutine
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Path, Request, Response
from fastapi.routing import APIRoute
from starlette.concurrency import run_in_threadpool

from grader.api.checking import check_set
from grader.api.solving import plain_key
from grader.catalogue.installed import summary, survey
from grader.findings import InputError, findings_json
from grader.problems.key import EXAMPLE_STUDENT, impossible, solve_problems
from grader.problems.load import parse
from grader.problems.problem_set import ProblemSet
from grader.problems.reading.schema import givens_schema, set_schema
from grader.service.errors import invalid
from grader.service.marks import mark_class
from grader.service.served_set import ServedSet
from grader.service.storage.work import Submission, Work, now
from grader.service.web import requests
from grader.service.web.context import require_instructor, require_token, service_of
from grader.service.web.openapi import operation
from grader.service.web.responses import as_json

router = APIRouter(prefix="/api/v1", dependencies=[Depends(require_token)])


class _PlainRoute(APIRoute):
    """Hands the request straight to the function, and takes its response as it is."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        return self.endpoint


rush_router = APIRouter(prefix=router.prefix, route_class=_PlainRoute)
"""Its route checks the token itself. FastAPI's injection took an eighth of the server's time."""
_SET_ID = "The id of a served set."
SetId = Annotated[str, Path(alias="set", description=_SET_ID)]
MAX_KEY_LENGTH = 200
_SUBMIT = operation(
    "Store and mark answers", "StudentResult", "Submission", refuses=(403, 404, 409)
)
_SUBMIT["openapi_extra"]["parameters"] = [
    {
        "name": "set",
        "in": "path",
        "required": True,
        "description": _SET_ID,
        "schema": {"type": "string"},
    },
    {
        "name": "Idempotency-Key",
        "in": "header",
        "schema": {"type": "string", "maxLength": MAX_KEY_LENGTH},
    },
]


@rush_router.post("/sets/{set}/submissions", **_SUBMIT)
async def submit(request: Request) -> Response:
    """Replies once the answers are on disk, with the student's entry of the results.

    A repeat with the same `Idempotency-Key` header is stored once. The reply is 409 if a problem
    has no attempts left, and then nothing is stored.
    """
    await require_token(request)
    require_instructor(request)
    service, set_id = service_of(request), request.path_params["set"]
    document = await requests.read_json(request)
    key = request.headers.get("idempotency-key") or None
    if key and len(key) > MAX_KEY_LENGTH:
        raise invalid("bad-request", f"Idempotency-Key may have {MAX_KEY_LENGTH} characters.")
    submission = _submission(document, service.course.zone)._replace(request_key=key)
    view = (await service.intake.submit(set_id, submission)).student_view
    entry = await service.marking.result_json(
        view.served.problem_set, view.served.record(view.work)
    )
    return Response(entry, media_type="application/json")


@router.get("/sets/{set}/results", **operation("The class's marks", "Results", refuses=[404]))
def results(request: Request, set_id: SetId) -> Response:
    """The same document as `grader grade --json`."""
    return as_json(service_of(request).course.results(set_id)[1].to_json())


@router.get("/sets", **operation("The served sets", "Sets"))
def sets(request: Request) -> Response:
    """Each with its id, title, full score, dates, and the parts of each problem."""
    served = [
        {
            "id": served.problem_set.id,
            "title": served.problem_set.title,
            "max_score": served.problem_set.max_score,
            "problems": served.parts,
            "opens": served.opens and served.opens.isoformat(),
            "due": served.due and served.due.isoformat(),
        }
        for served in service_of(request).course.served_sets()
    ]
    return as_json({"format": 1, "sets": served})


@router.post("/check", **operation("Check a posted set", "Findings", "PostedSet"))
async def check(request: Request) -> Response:
    """The same document as `grader check --json`, with status 200 whatever it finds."""

    def findings(problem_set: ProblemSet, _: object) -> object:
        found = sorted(check_set(problem_set), key=lambda finding: finding.line or 0)
        return findings_json(found)

    return await _with_posted_set(request, findings, status_if_faulty=200)


@router.post("/solve", **operation("Solve a posted set", "Key", "SetToSolve"))
async def solve(request: Request) -> Response:
    """The same document as `grader solve --json`. A faulty set gives 422, with `findings`."""

    def key(problem_set: ProblemSet, document: dict[str, Any]) -> object:
        named = document.get("student")
        keys = solve_problems(
            problem_set, EXAMPLE_STUDENT if named is None else requests.student_id(named)
        )
        if faults := impossible(keys):
            raise InputError(*faults)
        return plain_key(problem_set, keys, problem_set.findings).to_json()

    return await _with_posted_set(request, key)


@router.post("/grade", **operation("Mark answers against a posted set", "Results", "SetToGrade"))
async def grade(request: Request) -> Response:
    """The same document as `grader grade --json`, for one student. Nothing is stored.

    Work is late only if the body has a `submitted` time.
    """
    zone = service_of(request).course.zone

    def marks(problem_set: ProblemSet, document: dict[str, Any]) -> object:
        served, submission = ServedSet(problem_set, zone=zone), _submission(document, zone)
        submission = submission._replace(
            answers=served.completed(submission.answers),
            submitted=submission.submitted if document.get("submitted") else None,
        )
        return mark_class(served, [Work(submission.student, submissions=[submission])]).to_json()

    return await _with_posted_set(request, marks)


@router.get("/geometries", **operation("The installed geometries", "Geometries"))
def geometries(request: Request) -> Response:
    """Each with the JSON Schema of its givens, and the results that a part can find."""
    registry = service_of(request).course.registry
    names, findings = survey(registry)
    quantity = {"Quantity": set_schema([])["$defs"]["Quantity"]}
    listed = []
    for name in names:
        geometry = registry.geometries[name]
        schema = givens_schema(geometry)
        listed.append(
            {
                **summary(registry, name),
                "schema": {**schema, "$defs": {**schema.get("$defs", {}), **quantity}},
                "results": {
                    find: {"description": result.description, "unit": result.unit}
                    for find, result in geometry.results.items()
                },
            }
        )
    return as_json({"format": 1, "geometries": listed, "findings": [f.to_json() for f in findings]})


def _submission(document: dict[str, Any], zone: str | None) -> Submission:
    received = now()
    return Submission(
        requests.student_id(document.get("student")),
        requests.answers_field(document),
        "api",
        received,
        requests.moment(requests.text_field(document, "submitted"), zone) or received,
        " ".join(requests.text_field(document, "name").split()),
    )


async def _with_posted_set(
    request: Request,
    work: Callable[[ProblemSet, dict[str, Any]], object],
    status_if_faulty: int = 422,
) -> Response:
    """The set is only ever parsed from the body: it names no file, and loads no plugin."""
    document, registry = await requests.read_json(request), service_of(request).course.registry
    if not (text := requests.text_field(document, "set")):
        raise invalid("bad-request", '"set" must hold the problem set, as TOML text.')
    text = text.lstrip("\ufeff").replace("\r\n", "\n").encode("utf-8", "replace").decode()
    try:
        return as_json(
            await run_in_threadpool(lambda: work(parse(text, "set", registry), document))
        )
    except InputError as error:
        reply = findings_json(error.findings)
        if status_if_faulty != 200:
            reply |= {"code": "bad-set", "detail": str(error)}
        return as_json(reply, status_if_faulty)
