"""Zips whose bytes depend on their contents alone."""

from __future__ import annotations

import io
import stat
import zipfile
from collections.abc import Collection, Mapping

_UNIX = 3


def zipped(members: Mapping[str, bytes | str], executable: Collection[str] = ()) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in members.items():
            entry = zipfile.ZipInfo(name)  # Dated 1980, the earliest that a zip allows.
            entry.create_system = _UNIX
            entry.external_attr = (stat.S_IFREG | (0o755 if name in executable else 0o644)) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()
