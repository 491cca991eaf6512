import io
import zipfile

import pytest

from grader.submissions import Question, ReadOptions, read_submissions


@pytest.fixture
def questions():
    return [
        Question("wall", "q", "Heat rate", "W"),
        Question("wall", "T", "Surface temperature", "degC"),
        Question("pipe", "q", "Heat rate per length", "W/m"),
    ]


@pytest.fixture
def save(tmp_path):
    def save(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


class Outcome:
    """What was read, in forms that are short to assert on."""

    def __init__(self, read):
        self.attempts, self.findings, self.files = read.attempts, read.findings, read.files
        self.rows = [(one.student, *one.answers) for one in read.attempts]
        self.codes = [finding.code for finding in read.findings]
        self.errors = [(f.code, f.line) for f in read.findings if f.level == "error"]
        self.times = [one.submitted and one.submitted.isoformat() for one in read.attempts]
        self.said = "\n".join(map(str, read.findings))


@pytest.fixture
def read(save, questions):
    """Read a file's contents, or a list of paths."""

    def read(content, name="answers.csv", questions=questions, **options):
        paths = content if isinstance(content, list) else [save(name, content)]
        return Outcome(read_submissions(paths, questions, ReadOptions(**options)))

    return read


@pytest.fixture
def zipped():
    def zipped(members):
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in members.items():
                archive.writestr(name, content)
        return stream.getvalue()

    return zipped
