"""Every case in data/faults/ has the result that its case.toml gives."""

import json
import re
import shlex
import shutil

import pytest
import tomli
from authoring import DATA

FAULTS = DATA / "faults"
REFUSED = {"moodle-own-quiz-regraded"}
"""The inputs that cannot be marked, for which `or_says` is an error."""
GUESSED = {"gbk-names"}
"""For this it is a warning. Every other case must have its whole result."""


@pytest.mark.parametrize("name", sorted(path.parent.name for path in FAULTS.glob("*/case.toml")))
def test_fault(name, run, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(FAULTS / name, tmp_path / name))
    case = tomli.loads((FAULTS / name / "case.toml").read_text(encoding="utf-8"))
    arguments = shlex.split(case["command"])
    if arguments[0] == "handout":
        assert run(*arguments).exit_code == 0
        document = {"findings": []}
    else:
        document = json.loads(run(*arguments, "--json").stdout)
    findings = document["findings"]

    def says(pattern, levels=("error", "warning")):
        said = [finding["message"] for finding in findings if finding["level"] in levels]
        return any(re.search(pattern, message, re.IGNORECASE) for message in said)

    if name in REFUSED:
        assert says(case["or_says"], levels=("error",)), findings
        return
    if name in GUESSED:
        assert says(case["or_says"]), findings
        return
    assert case.keys() & {"says", "scores", "keys", "file"}
    if "says" in case:
        assert says(case["says"]), findings
    if "scores" in case:
        assert [one["score"] for one in document["students"]] == case["scores"], findings
    keys = {
        f"{problem['id']}.{part['id']}": part["value"]
        for problem in document.get("problems", ())
        for part in problem["parts"]
    }
    for part, key in case.get("keys", {}).items():
        assert keys[part] == pytest.approx(key, rel=case.get("within", 1e-4))
    if "file" in case:
        text = (tmp_path / name / case["file"]).read_text(encoding="utf-8")
        assert re.search(case.get("holds", ""), text)
        assert "lacks" not in case or not re.search(case["lacks"], text)
