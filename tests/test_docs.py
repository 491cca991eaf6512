"""Every command and example in the README and docs/ runs as written."""

import os
import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest
from authoring import ROOT, WALL, make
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
        if title or language == "python" or re.search(r"^(format = [12]|(\$ )?grader )", text, re.M)
        if language not in ("text", "bash")  # tests/service runs those that need a server.
    ]


@pytest.mark.parametrize("page", [page for page in PAGES if runnable(page)], ids=name)
def test_examples(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "problem_sets", tmp_path / "problem_sets")
    monkeypatch.chdir(tmp_path)
    for language, title, text in runnable(page):
        path = Path.cwd() / (title or f"example.{language}")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        if language == "toml" and text.startswith("format = "):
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


def fragments(page):
    """The examples that are parts of a file, or files with no name."""
    blocks = BLOCK.findall((ROOT / "docs" / page).read_text(encoding="utf-8"))
    return [text for kind, title, text in blocks if kind in ("toml", "csv") and not title]


@pytest.mark.parametrize("page", ["running-a-class.md", "service.md"])
def test_the_class_policy_shown(page):
    (policy,) = fragments(page)
    assert make({"q": "heat_rate"}, top=policy).policy.due.hour == 17


def test_the_givens_shown():
    drawn, constants, laws = (t for t in fragments("format.md") if not t.startswith("[["))
    for varying in laws.splitlines():
        given = WALL.replace('k = "0.7 W/(m*K)"', varying)
        foam = 'thickness = "3 cm", k = "0.05 W/(m*K)"'
        given = given.replace(foam, ", ".join(drawn.splitlines()))
        problem_set = make({"t": 'formula = "limit + rise"'}, given=given, constants=constants)
        assert 85 <= round(grader.solve(problem_set).problems["p"].parts["t"].value) <= 89


def test_the_parts_and_problems_shown_extend_the_set_before_them(tmp_path):
    sets = []
    for kind, title, text in BLOCK.findall((ROOT / "docs/format.md").read_text(encoding="utf-8")):
        if kind == "toml" and title:
            sets.append(text)
        elif kind == "toml" and text.startswith("[["):
            sets[-1] += text
    assert len(sets) == 4
    for text in sets:
        (tmp_path / "set.toml").write_text(text, encoding="utf-8")
        assert grader.check(tmp_path / "set.toml") == []


def test_the_answer_files_shown(tmp_path):
    names = ["wide.csv", "long.csv", "columns.toml", "s001.toml", "roster.csv", "overrides.csv"]
    for file, text in zip(names, fragments("answer-files.md"), strict=True):
        (tmp_path / file).write_text(text, encoding="utf-8")
    mapped = "Badge number,Handed in,How much heat is lost?,Hours spent,Response 3,x,x\n"
    (tmp_path / "mapped.csv").write_text(mapped + "s001,2026-02-03 14:05,1250 W,3,,,20.5\n")
    parts = '[{ id = "q", find = "heat_rate" }, { id = "T", find = "brick.outer_temperature" }]'
    problems = [
        f'[[problems]]\nid = "{problem}"\ngeometry = "plane"\nparts = {parts}\n[problems.given]\n'
        for problem in ("wall", "pipe")
    ]
    (tmp_path / "set.toml").write_text(f'format = 1\nid = "set"\n{WALL.join(problems)}{WALL}')
    problem_set = grader.load(tmp_path / "set.toml")
    options = {"roster": tmp_path / "roster.csv", "overrides": tmp_path / "overrides.csv"}
    for file in ("wide.csv", "long.csv", "s001.toml", "mapped.csv"):
        columns = tmp_path / "columns.toml" if file == "mapped.csv" else None
        results = grader.grade(problem_set, tmp_path / file, columns=columns, **options)
        q, T = results.students[0].parts[:2]
        assert (results.ok, q.read_as, T.read_as, q.score) == (True, "1250 W", "20.5 °C", 0.5), file


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"(`+).*?\1", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    for target in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose):
        file, _, anchor = target.partition("#")
        path = page.parent / file if file else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
            slugs = [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]
            assert anchor in slugs, target


def test_every_slip_is_documented():
    sources = [*ROOT.glob("grader/marking/*.py"), *ROOT.glob("plugins/grader_conduction/**/*.py")]
    ids = {
        found
        for path in sources
        for found in re.findall(
            r'(?:Slip|_slip|Edit)\(\s*"([\w-]+)"', path.read_text(encoding="utf-8")
        )
    }
    table = (ROOT / "docs/marking.md").read_text(encoding="utf-8").partition("| `diagnosis` |")[2]
    assert set(re.findall(r"`([a-z0-9-]+)`", table)) == ids
