"""A small set whose keys are worked by hand, and two ways to serve it."""

import csv
import io
import os
import re
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from datetime import datetime, timedelta, timezone

import httpx

TOKEN = "a-token-for-the-tests"
BEARER = {"Authorization": f"Bearer {TOKEN}"}
SUBMISSIONS, RESULTS = "/api/v1/sets/week/submissions", "/api/v1/sets/week/results"
CLASS = "/instructor/sets/week"

# wall:  R = 0.2 / (0.8 * 2) = 0.125 K/W, and q = 97.3 / R = 778.4 W.
# board: the thickness is k * 50 / 28 = 71.43 mm.
# slab:  q = 0.5 * area * 40 / 0.1 = 200 W for each square metre.
SET = """\
format = 1
id = "week"
title = "Three walls"

[grading]
# policy

[[problems]]
id = "wall"
geometry = "plane"
parts = [
  { id = "r", find = "total_resistance", unit = "K/W" },
  { id = "q", find = "heat_rate", unit = "W", points = 2 },
]
[problems.given]
area = "2 m^2"
inside = { surface_temperature = "117.3 degC" }
outside = { surface_temperature = "20 degC" }
layers = [{ name = "brick", thickness = "20 cm", k = "0.8 W/(m*K)" }]

[[problems]]
id = "board"
geometry = "plane"
such_that = { heat_flux = "28 W/m^2" }
parts = [{ id = "t", find = "foam.thickness", unit = "mm" }]
[problems.given]
inside = { surface_temperature = "60 degC" }
outside = { surface_temperature = "10 degC" }
layers = [{ name = "foam", thickness = "?", k = "0.04 W/(m*K)" }]

[[problems]]
id = "slab"
geometry = "plane"
statement = "The slab's area is {{ area }}."
parts = [{ id = "q", find = "heat_rate", unit = "W" }]
[problems.given]
area = { from = "11 m^2", to = "99 m^2", step = "1 m^2" }
inside = { surface_temperature = "50 degC" }
outside = { surface_temperature = "10 degC" }
layers = [{ name = "slab", thickness = "10 cm", k = "0.5 W/(m*K)" }]
"""
RIGHT = {"wall": {"r": "0.125 K/W", "q": "778.4 W"}}
ROSTER = "student,name\na,Student A\nb,Student B\n"


def write_set(folder, policy="", id="week"):
    path = folder / f"{id}.toml"
    text = SET.replace("# policy", policy).replace('id = "week"', f'id = "{id}"')
    path.write_text(text if id == "week" else text.replace("Three walls", id), encoding="utf-8")
    return path


def days_from_now(days):
    return (datetime.now(timezone.utc) + timedelta(days=days)).isoformat(timespec="seconds")


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def post(client, student, answers=RIGHT, headers=None, **fields):
    body = {"student": student, "answers": answers, **fields}
    return client.post(SUBMISSIONS, json=body, headers=BEARER | (headers or {}))


def results(client):
    return {one["student"]: one for one in client.get(RESULTS, headers=BEARER).json()["students"]}


def act(client, action, **form):
    return client.post(f"{CLASS}/{action}", data=form, headers=BEARER)


def read(client, path, **query):
    """A page or a download for staff."""
    return client.get(path, params=query, headers=BEARER).raise_for_status().text


def add_staff(client, name, role="assistant"):
    """The headers with which they are known."""
    page = client.post("/instructor/staff", data={"name": name, "role": role}, headers=BEARER).text
    return {"Authorization": "Bearer " + re.search(r'<code id="token">(\w+)', page)[1]}


def sign_in(client, token=TOKEN):
    """The reply, and the key that this session's forms carry."""
    reply = client.post("/instructor/sign-in", data={"token": token})
    return reply, re.search(r'name="form_key" value="(\w+)"', client.get("/instructor").text)[1]


def rows(text):
    return list(csv.DictReader(io.StringIO(text.lstrip("\ufeff"), newline="")))


def link(client, student):
    reply = client.post("/instructor/links", data={"students": student}, headers=BEARER)
    return httpx.URL(rows(reply.text)[0]["link"]).path


def answer(client, home, problem, **typed):
    form = {f"answer.{part}": text for part, text in typed.items()}
    return client.post(f"{home}/week/{problem}", data=form, follow_redirects=True)


def area_shown(page):
    return int(re.search(r"area is (\d+)", page)[1])


class Server:
    """`grader serve` in a process group of its own, on a free port of the loopback."""

    def __init__(self, folder, *arguments, token=TOKEN):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        self.url, self._log = f"http://127.0.0.1:{port}", folder / f"server-{port}.log"
        environment = {name: text for name, text in os.environ.items() if "GRADER_" not in name}
        command = [sys.executable, "-c", "from grader.cli import main; main()", "serve"]
        with self._log.open("wb") as log:
            self.process = subprocess.Popen(
                [*command, *map(str, arguments), "--port", str(port)],
                cwd=folder,
                env=environment | {"GRADER_TOKEN": token},
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        self.client = httpx.Client(base_url=self.url, timeout=60, trust_env=False)

    @property
    def log(self):
        return self._log.read_text(encoding="utf-8")

    def is_up(self):
        with suppress(httpx.TransportError):
            return self.client.get("/healthz").status_code == 200
        return False

    def wait(self):
        until(lambda: self.process.poll() is not None or self.is_up())
        assert self.process.poll() is None, self.log
        return self

    def kill(self):
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()


def until(condition, patience=120):
    give_up = time.monotonic() + patience
    while not condition():
        assert time.monotonic() < give_up, "It never happened."
        time.sleep(0.02)
