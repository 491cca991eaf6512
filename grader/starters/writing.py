"""Reading a template, and writing a starter's files without replacing any."""

from __future__ import annotations

import os
import shlex
from collections.abc import Mapping
from importlib.resources import files
from pathlib import Path
from subprocess import list2cmdline

from grader.findings import Finding, InputError


def template(folder: str, name: str) -> str:
    return files("grader.starters").joinpath(folder).joinpath(name).read_text(encoding="utf-8")


def write_new(folder: Path, contents: Mapping[str, str]) -> None:
    """Write all of the files or none of them."""
    paths = {folder / name: text for name, text in contents.items()}
    if taken := [path for path in paths if path.exists() or path.is_symlink()]:
        message = "It already exists, so nothing was written. Choose another folder."
        raise InputError(*(Finding("error", "file-exists", message, str(path)) for path in taken))
    written = []
    try:
        for path, text in paths.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as stream:
                written.append(path)
                stream.write(text.encode())
    except OSError:
        for path in written:
            path.unlink(missing_ok=True)
        raise


def quoted(path: str | Path) -> str:
    """A path as it is typed in this system's shell."""
    return list2cmdline([str(path)]) if os.name == "nt" else shlex.quote(str(path))
