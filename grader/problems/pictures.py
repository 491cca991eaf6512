"""The author's pictures. They come from the set's folder or below it, and from nowhere else."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from pathlib import Path, PureWindowsPath
from urllib.parse import unquote

from grader.findings import Finding, did_you_mean
from grader.problems.maths import without_maths
from grader.problems.problem_set import Picture, Problem
from grader.problems.reading.mistakes import MistakeError, Source
from grader.problems.statements import texts

MAX_PICTURE_SIZE = 2_000_000
MAX_TOTAL_SIZE = 20_000_000

_SIGNATURES = {
    "image/png": re.compile(rb"\x89PNG\r\n\x1a\n"),
    "image/jpeg": re.compile(rb"\xff\xd8\xff"),
    "image/gif": re.compile(rb"GIF8[79]a"),
    "image/webp": re.compile(rb"RIFF....WEBP", re.DOTALL),
    "image/svg+xml": re.compile(rb"(?:\xef\xbb\xbf)?\s*(?:<[?!].{0,4000}?)?<svg[\s>]", re.DOTALL),
}
_WEB_ADDRESS = re.compile(r"[a-z][a-z\d+.-]+:|//", re.IGNORECASE)


class PictureReader:
    """Reads a set's pictures from its `folder`, or else takes them from those `stored` with it."""

    def __init__(self, source: Source, folder: Path | None, stored: Mapping[str, bytes]) -> None:
        self._source, self._folder, self._stored = source, folder, stored
        self._read: dict[str, Picture] = {}

    def add_to(self, problem: Problem) -> Iterator[Finding]:
        """Fill in the problem's pictures, and yield a finding for each that cannot be shown."""
        for text, _, location in texts(problem):
            for address in _addresses(text):
                if address in self._stored or (self._folder and not _WEB_ADDRESS.match(address)):
                    try:
                        problem.pictures[address] = self._picture(address)
                    except MistakeError as error:
                        message = f'The picture "{address[:200]}" {error.message}'
                        yield self._source.finding(error.code, location, message)
                else:
                    message = (
                        f'The picture "{address[:200]}" is not shown. '
                        "A picture must be a file in the folder of a set that is read from a file."
                    )
                    yield self._source.finding("bad-picture", location, message, "warning")

    def _picture(self, address: str) -> Picture:
        if address not in self._read:
            content = self._stored[address] if address in self._stored else self._file(address)
            if len(content) > MAX_PICTURE_SIZE:
                message = f"is too large. Save it at under {MAX_PICTURE_SIZE / 1e6:g} MB."
                raise MistakeError("bad-picture", message)
            if len(content) + sum(len(p.content) for p in self._read.values()) > MAX_TOTAL_SIZE:
                message = f"takes the set's pictures past {MAX_TOTAL_SIZE / 1e6:g} MB. Shrink some."
                raise MistakeError("bad-picture", message)
            types = [name for name, signature in _SIGNATURES.items() if signature.match(content)]
            if not types:
                message = "is not a PNG, JPEG, GIF, WebP or SVG file. Save it as one."
                raise MistakeError("bad-picture", message)
            self._read[address] = Picture(types[0], content)
        return self._read[address]

    def _file(self, address: str) -> bytes:
        assert self._folder
        # A Windows path takes both kinds of slash, so one test serves every system.
        written = PureWindowsPath(address)
        try:
            folder = self._folder.resolve()
            path = (folder / address).resolve()
            if written.anchor or ".." in written.parts or not path.is_relative_to(folder):
                message = "is outside the set's folder. Move it there, or to a folder within."
                raise MistakeError("bad-picture", message)
            if not path.is_file():
                beside = path.parent.iterdir() if path.parent.is_dir() else ()
                hint = did_you_mean(path.name, [other.name for other in beside])
                raise MistakeError("bad-picture", f"is missing. Put it beside the set.{hint}")
            with path.open("rb") as file:
                return file.read(MAX_PICTURE_SIZE + 1)
        except (OSError, ValueError, RuntimeError) as error:
            cause = getattr(error, "strerror", None) or "its name is not a file's"
            raise MistakeError("bad-picture", f"cannot be read: {cause}.") from None


def picture_addresses(problem: Problem) -> list[str]:
    """Every picture that the problem's texts name, whether or not it could be read."""
    return [address for text, _, _ in texts(problem) for address in _addresses(text)]


def _addresses(text: str) -> list[str]:
    if "![" not in text:
        return []
    from markdown_it import MarkdownIt

    blocks = MarkdownIt("commonmark", {"html": False}).parse(without_maths(text))
    tokens = [token for block in blocks for token in block.children or ()]
    return [unquote(str(token.attrs["src"])) for token in tokens if token.type == "image"]
