"""/openapi.json against the routes, with bodies that schemathesis makes from the document."""

import json

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from jsonschema import Draft202012Validator
from schemathesis import GenerationMode
from service.serving import BEARER, SET

POSTS = ["/api/v1/sets/{set}/submissions", "/api/v1/check", "/api/v1/solve", "/api/v1/grade"]
BEYOND_A_SCHEMA = {"bad-set", "unknown-problem", "unknown-part", "bad-time"}


def follows(document, described, value):
    schema = described["content"]["application/json"]["schema"]
    return Draft202012Validator(schema | {"components": document["components"]}).is_valid(value)


@pytest.mark.parametrize("path", POSTS)
def test_a_route_takes_what_the_document_says_and_nothing_else(serve, path):
    client = serve()
    document = client.get("/openapi.json").json()
    operation, accepted = document["paths"][path]["post"], set()
    cases = schemathesis.openapi.from_dict(document)[path]["POST"].as_strategy

    def send(body):
        reply = client.post(path.format(set="week"), content=json.dumps(body), headers=BEARER)
        assert follows(document, operation["responses"][str(reply.status_code)], reply.json())
        if follows(document, operation["requestBody"], body):
            assert reply.is_success or reply.json()["code"] in BEYOND_A_SCHEMA, reply.text
        else:
            assert reply.status_code == 422
        accepted.add(reply.is_success)

    @settings(
        max_examples=20,
        derandomize=True,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(cases(GenerationMode.POSITIVE) | cases(GenerationMode.NEGATIVE))
    def check(case):
        body = case.body if isinstance(case.body, dict | list | str) else None
        send(body)
        # Random text is never a set, and its refusal would hide what comes of the other fields.
        if isinstance(body, dict) and "set" in body:
            send(body | {"set": SET})

    check()
    assert accepted == {True, False}


def test_the_documents_examples_are_accepted(serve):
    client = serve()
    schemas = client.get("/openapi.json").json()["components"]["schemas"]
    for path, name in zip(POSTS[1:], ["PostedSet", "SetToSolve", "SetToGrade"], strict=True):
        reply = client.post(path, json=schemas[name]["example"], headers=BEARER)
        assert (reply.status_code, reply.json().get("findings", [])) == (200, [])
