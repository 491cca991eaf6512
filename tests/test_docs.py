"""Every command and example in the README and docs/ runs as written."""

import os
import re
import runpy
import shlex
import shutil

import pytest
from authoring import ROOT
from click.testing import CliRunner

import grader
from grader.cli import main
from grader.findings import has_errors

PAGES = [ROOT / "README.md", ROOT / "problem_sets" / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="([^"]+)")?\n(.*?)^```$', re.DOTALL | re.MULTILINE)


def name(page):
    return page.relative_to(ROOT).as_posix()


def run(command):
    result = CliRunner(env={"COLUMNS": "80"}).invoke(main, shlex.split(command, comments=True)[1:])
    assert result.exit_code == 0, f"{command}\n{result.output}{result.exception!r}"
    return result.stdout


def runnable(page):
    return [
        (language, title, text)
        for language, title, text in BLOCK.findall(page.read_text(encoding="utf-8"))
        if title or language == "python" or re.search(r"^(format = 1|(\$ )?grader )", text, re.M)
        if language not in ("text", "bash")  # tests/service runs those that need a server.
    ]


@pytest.mark.parametrize("page", [page for page in PAGES if runnable(page)], ids=name)
def test_examples(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "problem_sets", tmp_path / "problem_sets")
    monkeypatch.chdir(tmp_path)
    for language, title, text in runnable(page):
        path = tmp_path / (title or f"example.{language}")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        if language == "toml" and text.startswith("format = 1"):
            findings = grader.check(path, plugins=sorted(tmp_path.glob("[!te]*.py")))
            assert not has_errors(findings), findings
        elif language == "python":
            monkeypatch.syspath_prepend(tmp_path)
            runpy.run_path(str(path))
        elif language == "sh":
            for line in text.replace("\\\n", " ").splitlines():
                if line.startswith("cd "):
                    os.chdir(line[3:])
                elif line.startswith("grader "):
                    run(line)
        elif language == "console" and page.name == "README.md":
            for command, shown in re.findall(r"^\$ (grader .*)\n((?:(?!\$ ).*\n)*)", text, re.M):
                assert run(command).split() == shown.split()


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!https?:)([^)\s]+)\)", page.read_text(encoding="utf-8")):
        file, _, anchor = target.partition("#")
        path = page.parent / file if file else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
            slugs = [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]
            assert anchor in slugs, target


def test_every_slip_is_documented():
    sources = [ROOT / "grader/marking/slips.py", *ROOT.glob("plugins/grader_conduction/**/*.py")]
    ids = {
        found
        for path in sources
        for found in re.findall(r'Slip\(\s*"([\w-]+)"', path.read_text(encoding="utf-8"))
    }
    table = (ROOT / "docs/marking.md").read_text(encoding="utf-8").partition("| `diagnosis` |")[2]
    assert set(re.findall(r"`([a-z0-9-]+)`", table)) == ids
