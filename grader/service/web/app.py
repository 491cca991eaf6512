"""The application: its routes, and the reply to everything that can go wrong."""

from __future__ import annotations

import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import APIRouter, FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from sqlalchemy.exc import SQLAlchemyError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from grader import __version__
from grader.findings import InputError
from grader.service.course import Course
from grader.service.errors import RefusalError, invalid
from grader.service.lti import launch_routes, register_routes, staff_routes
from grader.service.lti.background import Background
from grader.service.lti.changes import note_change
from grader.service.lti.failures import LaunchError
from grader.service.lti.tool import Tool
from grader.service.web import (
    api,
    class_pages,
    course_pages,
    downloads,
    instructor,
    openapi,
    regrade_pages,
    roster_pages,
    student,
    student_problem,
    student_steps,
    work_pages,
    written_pages,
)
from grader.service.web.context import Service
from grader.service.web.responses import PrivateResponses, as_json, page

_log = logging.getLogger("uvicorn.error")
_REFUSAL_PAGES = {"sign-in": "sign_in.html", "unconfirmed": "confirm.html"}
public = APIRouter()


@public.get("/healthz", summary="Whether the server is up")
async def healthz() -> Response:
    """It needs no token, and does not touch the database."""
    return as_json({"status": "ok"})


@public.get("/", include_in_schema=False)
def front_page(request: Request) -> Response:
    return page(request, "front.html")


@public.get("/docs", include_in_schema=False)
def api_page(request: Request) -> Response:
    return page(request, "api.html", document=request.app.openapi())


ROUTERS = (
    public,
    api.rush_router,
    api.router,
    student.router,
    student_problem.router,
    student_steps.router,
    instructor.sign_in_router,
    instructor.router,
    roster_pages.router,
    course_pages.router,
    class_pages.router,
    work_pages.router,
    written_pages.router,
    regrade_pages.router,
    downloads.router,
    launch_routes.router,
    register_routes.router,
    staff_routes.router,
)


def create_app(course: Course, token_digest: str) -> FastAPI:
    service, lti = Service(course, token_digest), Tool(course)
    service.frame_ancestors = lti.frame_ancestors
    service.lms_troubles = lambda: lti.troubles
    course.listeners.append(note_change)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        with service.watcher.running(), Background(lti).running():
            yield
        course.database.close()  # SQLite then folds its log into the one file.

    app = FastAPI(
        title="conduction-grader",
        version=__version__,
        description=openapi.DESCRIPTION,
        docs_url=None,  # FastAPI's own pages load scripts from the network.
        redoc_url=None,
        lifespan=lifespan,
    )
    app.state.service, app.state.lti = service, lti
    for router in ROUTERS:
        app.include_router(router)
    openapi.complete(app)
    app.add_middleware(PrivateResponses)
    expected = (RefusalError, HTTPException, RequestValidationError, ClientDisconnect)
    for kind in (*expected, SQLAlchemyError, InputError, Exception):
        app.add_exception_handler(kind, _explain)
    app.add_exception_handler(LaunchError, launch_routes.explain_failure)
    return app


async def _explain(request: Request, error: Exception) -> Response:
    refusal, path = _as_refusal(error), request.scope["path"]
    if path.startswith(("/api/", "/healthz", "/openapi")):
        document = {"format": 1, "code": refusal.code, "detail": refusal.message}
        return as_json(document, refusal.status, refusal.headers)
    kept = ("typed", "fields", "home", "unconfirmed")
    sent = {name: getattr(request.state, name, None) for name in kept}
    template = _REFUSAL_PAGES.get(refusal.code, "refused.html")
    response = page(request, template, refusal.status, refusal=refusal, **sent)
    response.headers.update(refusal.headers or {})
    return response


def _as_refusal(error: Exception) -> RefusalError:
    if isinstance(error, RefusalError):
        return error
    if isinstance(error, HTTPException):
        code = "wrong-method" if error.status_code == 405 else "not-found"
        return RefusalError(error.status_code, code, f"{error.detail}.", error.headers)
    if isinstance(error, RequestValidationError | ClientDisconnect):
        return invalid("bad-request", "The request is incomplete.")
    if isinstance(error, SQLAlchemyError | InputError):
        # Only to the log: a finding about a set may hold a key.
        _log.error("A request could not be served: %s", error)
        message = "The server cannot use its records just now, so this is not confirmed. Try again."
        return RefusalError(503, "unavailable", message, {"Retry-After": "5"})
    return RefusalError(500, "server-fault", "The server failed, and has logged why.")
