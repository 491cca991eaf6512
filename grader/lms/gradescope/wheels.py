"""Wheels rebuilt from what is installed, since there may be no checkout and no index to ask."""

from __future__ import annotations

import csv
import io
import json
import re
from base64 import urlsafe_b64encode
from collections.abc import Iterable, Iterator
from hashlib import sha256
from importlib.metadata import Distribution, PackageNotFoundError, distribution
from importlib.util import find_spec
from pathlib import Path

from grader.findings import Finding, InputError
from grader.lms.archive import zipped

_INSTALLERS_OWN = {"INSTALLER", "RECORD", "REQUESTED", "direct_url.json", "uv_cache.json"}
_COMPILED = (".so", ".pyd", ".dylib", ".dll")


def rebuild_wheels(names: Iterable[str]) -> dict[str, bytes]:
    """By file name: these distributions, and those they need that came from a URL or a folder."""
    carried: dict[str, Distribution] = {}
    waiting = list(names)
    while waiting:
        name = _normal(waiting.pop())
        if name not in carried:
            try:
                carried[name] = distribution(name)
            except PackageNotFoundError:
                raise _refusal(name, "it is not installed. Install it with pip") from None
            waiting += _needs_off_index(carried[name])
    return dict(_wheel(name, carried[name], carried) for name in sorted(carried))


def _needs_off_index(installed: Distribution) -> Iterator[str]:
    for requirement in installed.requires or ():
        if not re.search(r";.*\bextra\b", requirement):
            name = re.split(r"[^\w.-]", requirement)[0]
            try:
                if distribution(name).read_text("direct_url.json") and _is_pure(distribution(name)):
                    yield name
            except PackageNotFoundError:
                continue  # It is for another platform or version of Python.


def _is_pure(installed: Distribution) -> bool:
    # Conda records a build folder for every package, though all are on the index.
    from_conda = (installed.read_text("INSTALLER") or "").strip() == "conda"
    return not from_conda and not any(file.suffix in _COMPILED for file in installed.files or ())


def _wheel(name: str, installed: Distribution, carried: Iterable[str]) -> tuple[str, bytes]:
    stem = f"{name}-{installed.version.replace('-', '_')}"
    info = f"{stem}.dist-info"
    paths = dict(_sources(name, installed) if _is_editable(installed) else _recorded(installed))
    if any(path.endswith(_COMPILED) for path in paths):
        raise _refusal(name, "it has compiled code, which may not run on Gradescope's machines")
    files = {path: paths[path].read_bytes() for path in sorted(paths)}
    for file in sorted(installed.files or ()):
        if file.parts[0].endswith(".dist-info") and file.name not in _INSTALLERS_OWN:
            files["/".join([info, *file.parts[1:]])] = file.read_binary()
    files[f"{info}/METADATA"] = _metadata(installed, set(carried)).encode()
    files[f"{info}/entry_points.txt"] = (installed.read_text("entry_points.txt") or "").encode()
    files[f"{info}/WHEEL"] = (
        b"Wheel-Version: 1.0\nGenerator: conduction-grader\n"
        b"Root-Is-Purelib: true\nTag: py3-none-any\n"
    )
    files[f"{info}/RECORD"] = _record(files, f"{info}/RECORD")
    return f"{stem}-py3-none-any.whl", zipped(files)


def _is_editable(installed: Distribution) -> bool:
    origin = json.loads(installed.read_text("direct_url.json") or "{}")
    # An egg-info has no RECORD, and so no trustworthy list of files either.
    return bool(origin.get("dir_info", {}).get("editable")) or not installed.read_text("RECORD")


def _recorded(installed: Distribution) -> Iterator[tuple[str, Path]]:
    for file in installed.files or ():
        top = file.parts[0]
        if top != ".." and not top.endswith(".dist-info") and "__pycache__" not in file.parts:
            yield file.as_posix(), Path(file.locate())


def _sources(name: str, installed: Distribution) -> Iterator[tuple[str, Path]]:
    """An editable install records no sources, so they are looked for where imports find them."""
    tops = {entry.module.partition(".")[0] for entry in installed.entry_points}
    tops |= set((installed.read_text("top_level.txt") or "").split())
    for top in sorted(tops or {name}):
        spec = find_spec(top)
        if spec is None:
            raise _refusal(name, f'its module "{top}" cannot be found. Install it again')
        if spec.submodule_search_locations is None and spec.origin:
            yield Path(spec.origin).name, Path(spec.origin)
        for folder in map(Path, spec.submodule_search_locations or ()):
            for path in folder.rglob("*"):
                parts = path.relative_to(folder).parts
                if path.is_file() and not any(p.startswith((".", "__pycache__")) for p in parts):
                    yield "/".join([top, *parts]), path


def _metadata(installed: Distribution, carried: set[str]) -> str:
    """With no URL for a requirement that travels in the same zip, or pip would fetch it again."""
    text = installed.read_text("METADATA") or installed.read_text("PKG-INFO") or ""
    return re.sub(
        r"(?m)^(Requires-Dist: ([\w.-]+)(?:\[.*?\])?) ?@ ?\S+",
        lambda found: found[1] if _normal(found[2]) in carried else found[0],
        text,
    )


def _record(files: dict[str, bytes], own_name: str) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for path, data in files.items():
        digest = urlsafe_b64encode(sha256(data).digest()).rstrip(b"=").decode()
        writer.writerow([path, f"sha256={digest}", len(data)])
    writer.writerow([own_name, "", ""])
    return text.getvalue().encode()


def _normal(name: str) -> str:
    return re.sub(r"[-_.]+", "_", name).lower()


def _refusal(name: str, cause: str) -> InputError:
    message = f"The autograder cannot carry the package {name}, because {cause}."
    return InputError(Finding("error", "cannot-carry", message))
