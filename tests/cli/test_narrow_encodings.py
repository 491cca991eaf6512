import io
import os
import subprocess
import sys

import pytest
from authoring import set_text

from grader.cli.encoding import spell_out_missing_characters


@pytest.mark.parametrize(
    ("encoding", "written"),
    [
        ("cp1252", "-500 °C, 2×10^-3 m², pi, DeltaT, \\u5f20, Nguyen"),
        ("ascii", "-500 degC, 2*10^-3 m^2, pi, DeltaT, \\u5f20, Nguyen"),
        ("utf-8", "−500 °C, 2×10⁻³ m², π, ΔT, 张, Nguyễn"),
    ],
)
def test_nothing_becomes_a_question_mark(encoding, written):
    stream = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    spell_out_missing_characters(stream)
    stream.write("−500 °C, 2×10⁻³ m², π, ΔT, 张, Nguyễn")
    assert stream.buffer.getvalue().decode(encoding) == written


def test_a_negative_key_keeps_its_sign_in_a_windows_pipe(tmp_path):
    (tmp_path / "set.toml").write_text(set_text({"q": 'formula = "-heat_rate / 2", unit = "W"'}))
    command = [sys.executable, "-m", "grader", "solve", tmp_path / "set.toml"]
    printed = subprocess.check_output(command, env={**os.environ, "PYTHONIOENCODING": "cp1252"})
    assert "-500" in printed.decode("cp1252")
