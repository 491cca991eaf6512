"""An output folder that changes whole or not at all, and never loses what someone else put there.

Files are written to a draft and moved in together. A manifest of hashes tells what an earlier run
wrote, which may be replaced, from anything edited or added since, which may not.
"""

from __future__ import annotations

import json
import os
import re
import shutil
from collections.abc import Iterable
from contextlib import suppress
from hashlib import sha256
from itertools import count, takewhile
from pathlib import Path, PurePosixPath

from grader.files import file_identity, manifest_path, read_manifest
from grader.findings import Finding, InputError

MAX_WARNINGS = 10


class Folder:
    """`kind` names the manifest, and `pages` the one subfolder. Call `discard` in any event."""

    def __init__(self, out: Path, kind: str, pages: str, inputs: Iterable[Path]) -> None:
        self.out, self._pages, self._inputs = out, out / pages, inputs
        self._names = re.compile(rf"(?:{pages}/)?[^./\\:\0][^/\\:\0]*")
        self._manifest = manifest_path(out, kind)
        if os.path.lexists(out) and not out.is_dir():
            raise _refusal("This is not a folder. Give --out the name of one.", out)
        if self._pages.is_symlink() or self._pages.is_file():
            raise _refusal("The pages go in a folder of this name. Move this away.", self._pages)
        if self._manifest.is_dir() and not self._manifest.is_symlink():
            raise _refusal("The list of files goes here. Move this away.", self._manifest)
        self._made = list(takewhile(lambda path: not path.exists(), (out, *out.parents)))
        out.mkdir(parents=True, exist_ok=True)
        # Inside the folder, so that moving a file in is a rename.
        self.scratch = out / f".draft-{os.urandom(6).hex()}"
        self.draft = self.scratch / "new"
        try:
            (self.draft / pages).mkdir(parents=True)
        except OSError as error:
            self.discard()
            raise OSError(error.errno, error.strerror, str(out)) from None
        self._moves: list[tuple[Path, Path]] = []
        self._protected: set[object] = set()
        self._earlier: dict[str, str] = {}
        self._digests: dict[str, str] = {}

    def write(self, name: str, data: bytes | str) -> None:
        if not self._names.fullmatch(name):
            raise ValueError(f"{name!r} is not a name inside the folder")
        content = data.encode("utf-8", "replace") if isinstance(data, str) else data
        self.note_digest(name, write_file(self.draft / name, content))

    def note_digest(self, name: str, digest: str) -> None:
        """For a file that `write_file` put in the draft, so that it need not be read again."""
        self._digests[name] = digest

    def commit(self, *, prune: bool = True) -> list[Finding]:
        """Move the draft in. With `prune`, what only an earlier run wrote is removed."""
        self._protected = {file_identity(path) for path in self._inputs if path.exists()}
        self._earlier = self._read_manifest()
        written: dict[str, str] = {}
        warnings = []
        pages = self._pages.name
        names = sorted(path.name for path in self.draft.iterdir() if path.name != pages)
        names += sorted(f"{pages}/{path.name}" for path in (self.draft / pages).iterdir())
        for name in names:
            if (place := self._place(name, written)) != name:
                message = f"{self._why_kept(name)} The new one is {PurePosixPath(place).name}."
                warnings.append(self._warning(name, message))
        kept = {finding.file for finding in warnings}
        for name, digest in self._earlier.items():
            path = self.out / name
            if name in written or not os.path.lexists(path):
                continue
            if prune and self._is_ours(name):
                self._set_aside(path)
                continue
            written[name] = digest
            if prune and str(path) not in kept:
                warnings.append(self._warning(name, f"{self._why_kept(name)} It is out of date."))
        listing = json.dumps({"format": 1, "files": written}, indent=1, sort_keys=True)
        (self.scratch / "manifest").write_text(listing + "\n", "utf-8")
        self._replace(self.scratch / "manifest", self._manifest)
        self._move()
        if len(warnings) > MAX_WARNINGS + 1:
            rest = f"So are {len(warnings) - MAX_WARNINGS} more files, for the same reasons."
            warnings[MAX_WARNINGS:] = [self._warning("", f"The files above are kept. {rest}")]
        return warnings

    def discard(self) -> None:
        """Remove the draft, and the folders that were made for it if they are still empty."""
        shutil.rmtree(self.scratch, ignore_errors=True)
        for folder in (self._pages, *self._made):
            with suppress(OSError):
                folder.rmdir()

    def _place(self, name: str, written: dict[str, str]) -> str:
        """Plan where a drafted file goes: under its name if that is free, or else beside it."""
        digest = self._digests.get(name) or _digest(self.draft / name)
        place = name
        for tries in count(1):
            path = self.out / place
            if not os.path.lexists(path):
                self._replace(self.draft / name, path)
                break
            there = _digest(path)
            if there == digest:
                break
            if self._is_ours(place, there):
                self._replace(self.draft / name, path)
                break
            wanted = PurePosixPath(name)
            place = str(wanted.with_stem(f"{wanted.stem}.new{tries if tries > 1 else ''}"))
        written[place] = digest
        return place

    def _is_ours(self, name: str, digest: str = "") -> bool:
        path = self.out / name
        unchanged = (digest or _digest(path)) == self._earlier.get(name)
        return unchanged and file_identity(path) not in self._protected

    def _why_kept(self, name: str) -> str:
        path = self.out / name
        if path.exists() and file_identity(path) in self._protected:
            return "This file is one of the inputs, so it is kept."
        if name in self._earlier:
            return "This file has been edited, so it is kept."
        return "This file was not written by the last run, so it is kept."

    def _warning(self, name: str, message: str) -> Finding:
        return Finding("warning", "file-kept", message, str(self.out / name))

    def _read_manifest(self) -> dict[str, str]:
        listed = () if self._manifest.is_symlink() else read_manifest(self._manifest).items()
        return {name: sha for name, sha in listed if sha and self._names.fullmatch(name)}

    def _set_aside(self, path: Path) -> None:
        self._moves.append((path, self.scratch / f"old-{len(self._moves)}"))

    def _replace(self, new: Path, path: Path) -> None:
        if os.path.lexists(path):
            if not path.is_symlink():
                shutil.copymode(path, new)
            self._set_aside(path)
        self._moves.append((new, path))

    def _move(self) -> None:
        self._pages.mkdir(exist_ok=True)
        done = 0
        try:
            for source, target in self._moves:
                done += 1
                source.rename(target)
        except BaseException:
            # A spreadsheet that is open in Excel cannot be moved, for one.
            for source, target in reversed(self._moves[:done]):
                if not os.path.lexists(source):
                    with suppress(OSError):
                        target.rename(source)
            raise


def write_file(path: Path, content: bytes) -> str:
    """Returns the digest by which the manifest knows the file."""
    path.write_bytes(content)
    return sha256(content).hexdigest()


def _digest(path: Path) -> str:
    """Empty unless it is a plain file that can be read. A link is never followed."""
    if path.is_symlink() or not path.is_file():
        return ""
    digest = sha256()
    try:
        with path.open("rb") as stream:
            while chunk := stream.read(1 << 20):
                digest.update(chunk)
    except PermissionError:
        return ""
    return digest.hexdigest()


def _refusal(message: str, path: Path) -> InputError:
    return InputError(Finding("error", "bad-output", message, str(path)))
