"""A deadline rush: 1,000 students hand in 30 answers each to `grader serve`, over 50 connections.

    python benchmarks/deadline_rush.py [--database URL] [--workers N]

Two sets are served, with fixed givens and with a variant each. A quarter of the answers are wrong.
Each round sends a new class to each set, between runs of /healthz through the same client. At the
end the server is killed and started again, and every reply is compared with that student's stored
result. Give --database only an empty database.
"""

import argparse
import asyncio
import json
import os
import platform
import random
import secrets
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

from generated_class import keys, typed, write_sets

import grader

TOKEN = secrets.token_hex(24)
SETTLING_SECONDS = 6


def request(path, document=None):
    body = json.dumps(document).encode() if document else b""
    head = (
        f"{'POST' if document else 'GET'} {path} HTTP/1.1\r\nHost: 127.0.0.1\r\n"
        f"Authorization: Bearer {TOKEN}\r\nContent-Type: application/json\r\n"
        f"Content-Length: {len(body)}\r\n\r\n"
    )
    return head.encode() + body


async def send_all(port, requests, connections):
    """Seconds in all, and (status, body, seconds) for each request.

    Bare sockets, since an HTTP library would cost more than /healthz does and flatter the ratio.
    """
    waiting, replies = iter(requests), []

    async def connection():
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        for message in waiting:
            sent = time.perf_counter()
            writer.write(message)
            head = (await reader.readuntil(b"\r\n\r\n")).lower()
            body = await reader.readexactly(int(head.split(b"content-length:")[1].split()[0]))
            replies.append((int(head.split()[1]), body, time.perf_counter() - sent))
        writer.close()

    start = time.perf_counter()
    await asyncio.wait_for(asyncio.gather(*(connection() for _ in range(connections))), 300)
    return time.perf_counter() - start, replies


@contextmanager
def server(folder, sets, options):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [sys.executable, "-c", "from grader.cli import main; main()", "serve", *sets]
    command += [f"--port={port}", f"--workers={options.workers}", f"--database={options.database}"]
    process = subprocess.Popen(
        command, cwd=folder, env=os.environ | {"GRADER_TOKEN": TOKEN}, stdout=subprocess.DEVNULL
    )
    try:
        while process.poll() is None:
            with suppress(ConnectionError):
                asyncio.run(send_all(port, [request("/healthz")], 1))
                break
            time.sleep(0.1)
        else:
            raise SystemExit("The server did not start.")
        # One worker answers before the others are up. A lone one's marking processes are finding
        # the sets' slips, which would slow /healthz and flatter the ratio.
        time.sleep(SETTLING_SECONDS)
        yield port
    finally:
        process.kill()
        process.wait()


def submissions(problem_set, students):
    dice = random.Random(7)
    for student in students:
        answers = {}
        for label, key in keys(problem_set, student).items():
            problem, part = label.split(".")
            answers.setdefault(problem, {})[part] = typed(key, dice)
        document = {"student": student, "answers": answers}
        yield request(f"/api/v1/sets/{problem_set.id}/submissions", document)


def rush(port, sets, options):
    """The runs of /healthz, and those of each set."""
    probes = [request("/healthz")] * (3 * options.students)
    health, rushes = [], {name: [] for name in sets}
    for turn in range(options.rounds):
        students = [f"s{turn}-{number:04}" for number in range(options.students)]
        for name, problem_set in sets.items():
            requests = list(submissions(problem_set, students))
            health.append(asyncio.run(send_all(port, probes, options.connections)))
            rushes[name].append(asyncio.run(send_all(port, requests, options.connections)))
    return health, rushes


def count_lost(port, problem_set, runs):
    asked = [request(f"/api/v1/sets/{problem_set.id}/results")]
    [(_, body, _)] = asyncio.run(send_all(port, asked, 1))[1]
    stored = {entry["student"]: entry for entry in json.loads(body)["students"]}
    replies = [json.loads(body) for _, run in runs for status, body, _ in run if status == 200]
    return sum(stored.get(entry["student"]) != entry for entry in replies)


def report(name, runs, health_rate=None):
    rate = statistics.median(len(replies) / seconds for seconds, replies in runs)
    waits = [wait for _, replies in runs for *_, wait in replies]
    errors = sum(status != 200 for _, replies in runs for status, *_ in replies)
    p95 = statistics.quantiles(waits, n=20)[-1]
    ratio = f"   {rate / health_rate:.2f} of /healthz" if health_rate else ""
    print(f"{name:9} {rate:6,.0f} requests/s   p95 {1000 * p95:4.0f} ms   errors {errors}{ratio}")
    return rate, errors


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--database", default="sqlite:///grader.sqlite")
    for name, default in [("students", 1000), ("connections", 50), ("workers", 1), ("rounds", 9)]:
        parser.add_argument(f"--{name}", type=int, default=default)
    options = parser.parse_args()
    print(
        f"{options.students:,} students, {options.connections} connections, "
        f"{options.workers} worker(s), {options.database.partition(':')[0]}; "
        f"median of {options.rounds} rounds\n"
        f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}"
    )
    with tempfile.TemporaryDirectory() as folder:
        paths = write_sets(Path(folder))
        sets = {name: grader.load(path) for name, path in paths.items()}
        with server(folder, paths.values(), options) as port:
            health, rushes = rush(port, sets, options)
        with server(folder, paths.values(), options) as port:
            lost = sum(count_lost(port, sets[name], rushes[name]) for name in sets)

    health_rate, errors = report("/healthz", health)
    for name, runs in rushes.items():
        errors += report(name, runs, health_rate)[1]
    sent = len(sets) * options.rounds * options.students
    print(f"After kill -9, {lost} of {sent:,} submissions are lost or differ.")
    if lost or errors:
        raise SystemExit(1)


if __name__ == "__main__":
    main()
