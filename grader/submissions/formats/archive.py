"""Zip files, which workbooks are too: read in memory, within limits."""

from __future__ import annotations

import io
import zipfile
import zlib
from dataclasses import dataclass

from grader.files import MAX_FILE_BYTES, MEGABYTE
from grader.submissions import limits
from grader.submissions.attempts import refusal

_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    OSError,
    ValueError,
    OverflowError,
    NotImplementedError,
)


@dataclass(slots=True)
class Allowance:
    """What a zip and the zips inside it may still unpack, between them."""

    size: int
    members: int


class Archive:
    def __init__(self, data: bytes, file: str, outer: Archive | None = None) -> None:
        self.file = file
        self.depth: int = outer.depth + 1 if outer else 1
        self._left: Allowance = (
            outer._left if outer else Allowance(limits.UNPACKED_BYTES, limits.ZIP_MEMBERS)
        )
        too_large = refusal(
            "too-large",
            f"Unpacked, this is over the limit of {limits.UNPACKED_BYTES // MEGABYTE} MB or "
            f"{limits.ZIP_MEMBERS} files.",
            file,
        )
        if self.depth > limits.ZIP_DEPTH:
            raise refusal("too-deep", f"Zips are nested more than {limits.ZIP_DEPTH} deep.", file)
        # Counted before opening, since zipfile builds an object for every entry.
        if data.count(b"PK\x01\x02") > self._left.members:
            raise too_large
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except _DAMAGE:
            message = "The file is damaged or cut short. Download or save it again."
            raise refusal("damaged-file", message, file) from None
        self.members = [member for member in self._zip.infolist() if member.filename[-1:] != "/"]
        self.names = {member.filename for member in self.members}
        size = sum(member.file_size for member in self.members)
        if size > self._left.size:
            raise too_large
        self._left.size -= size
        self._left.members -= len(self.members)

    @property
    def is_workbook(self) -> bool:
        return bool(self.names & {"xl/workbook.xml", "xl/workbook.bin", "content.xml"})

    def read(self, member: zipfile.ZipInfo, file: str, limit: int = MAX_FILE_BYTES) -> bytes:
        if member.file_size > limit:
            raise refusal(
                "too-large", f"The file is over the limit of {limit // MEGABYTE} MB.", file
            )
        if member.flag_bits & 1:
            raise refusal("damaged-file", "The file has a password. Zip it again without.", file)
        # zipfile bounds what it inflates at a time only for the usual method.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            message = (
                "The file is compressed in an unusual way. Unpack the zip and grade the folder."
            )
            raise refusal("damaged-file", message, file)
        try:
            with self._zip.open(member) as stream:
                # Reading past the stated size makes a member that lies about it fail its checksum.
                return stream.read(member.file_size + 1)
        except _DAMAGE:
            message = "The file is damaged inside the zip. Download or save it again."
            raise refusal("damaged-file", message, file) from None
