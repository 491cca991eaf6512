"""`grader serve` itself, as real processes on the loopback."""

import importlib.util
import socket
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import httpx
import pytest
from service.serving import TOKEN, answer, link, post, results, until, write_set


def test_killing_the_server_under_load_loses_nothing_acknowledged(
    launch, serve, database, tmp_path
):
    server = launch(write_set(tmp_path), "--database", database).wait()
    acknowledged = {}

    def submit(lane):
        with suppress(httpx.TransportError):
            for turn in range(2000):
                student = f"s{lane}-{turn}"
                reply = post(server.client, student, {"wall": {"q": f" {lane}.{turn} W"}})
                acknowledged[student] = reply.raise_for_status().json()

    with ThreadPoolExecutor(12) as pool:
        lanes = pool.map(submit, range(12))
        try:
            until(lambda: len(acknowledged) > 150)
        finally:
            server.kill()
        list(lanes)
    stored = results(serve(database=database))
    assert {student: stored.get(student) for student in acknowledged} == acknowledged


def test_two_servers_started_together_share_a_database_and_its_limits(launch, database, tmp_path):
    path = write_set(tmp_path, "max_attempts = 3")
    servers = [launch(path, "--database", database) for _ in range(2)]
    clients = [server.wait().client for server in servers]
    home = link(clients[0], "clicker")

    def submit(turn):
        return post(clients[turn % 2], f"s{turn // 10}", {"wall": {"q": str(turn)}}).status_code

    def click(turn):
        return answer(clients[turn % 2], home, "wall", q="778.4").status_code

    with ThreadPoolExecutor(10) as pool:
        assert Counter(pool.map(submit, range(80))) == {200: 24, 409: 56}
        assert set(pool.map(click, range(10))) == {200}
    assert results(clients[0]) == results(clients[1])
    assert [entry["attempts"] for entry in results(clients[1]).values()] == [1] + [3] * 8
    for server in servers:
        assert TOKEN not in server.log
        assert home not in server.log


def test_workers_share_the_default_database_and_stop_with_their_parent(launch, tmp_path):
    server = launch(write_set(tmp_path), "--workers", 2).wait()
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda _: post(server.client, "a").raise_for_status(), range(24)))
    assert results(server.client)["a"]["attempts"] == 24
    assert (tmp_path / "grader.sqlite").stat().st_mode & 0o077 == 0
    server.process.kill()
    until(lambda: not server.is_up())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["missing.toml"], "no such file"),
        (["week.toml"], 'the id "week"'),
        (["--timezone", "Mars"], "not a time zone"),
        (["--plugin", "missing.py"], "existing .py file"),
        (["--database", "mysql://user:secret@127.0.0.1/marks"], "SQLite or PostgreSQL"),
        (["--database", "sqlite://"], "in memory"),
        (["--database", "week.toml"], "not a database"),
        (["--database", "sqlite:///nowhere/marks.sqlite"], "nowhere"),
    ],
)
def test_a_fault_at_the_start_is_explained(run, tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    text = write_set(tmp_path).read_text()
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    result = run("serve", "week.toml", "--port", port, *arguments)
    assert (result.exit_code, cause in result.stderr, "secret" in result.stderr) == (1, True, False)
    assert [path.read_text() for path in tmp_path.iterdir()] == [text]


def test_a_port_in_use_is_explained(run, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = run("serve", write_set(tmp_path), "--port", taken.getsockname()[1])
    assert (result.exit_code, "another --port" in result.stderr) == (1, True)


def test_without_the_extra_it_says_how_to_install_it(run, monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    result = run("serve", "week.toml")
    assert result.exit_code == 1
    assert 'pip install "conduction-grader[service]"' in result.stderr
