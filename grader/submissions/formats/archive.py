"""Zip files, which workbooks are too: read in memory, within limits."""

from __future__ import annotations

import io
import zipfile
import zlib
from dataclasses import dataclass

from grader.files import MEGABYTE, is_litter
from grader.submissions import limits
from grader.submissions.attempts import refusal
from grader.submissions.formats.detect import READ_SUFFIXES

_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    OSError,
    ValueError,
    OverflowError,
    NotImplementedError,
)


_UTF8_NAME = 0x800


@dataclass(slots=True)
class Allowance:
    """What a zip and the zips inside it have unpacked, between them."""

    size: int = 0
    members: int = 0
    answer_files: int = 0
    cells: int = 0


class Archive:
    def __init__(self, data: bytes, file: str, outer: Archive | None = None) -> None:
        self.file = file
        self.depth: int = outer.depth + 1 if outer else 1
        self.allowance: Allowance = outer.allowance if outer else Allowance()
        too_large = refusal(
            "too-large",
            f"Unpacked, this is over the limit of {limits.UNPACKED_BYTES // MEGABYTE} MB, "
            f"{limits.ZIP_ANSWER_FILES:,} files of answers or {limits.ZIP_MEMBERS:,} files in all.",
            file,
        )
        if self.depth > limits.ZIP_DEPTH:
            raise refusal("too-deep", f"Zips are nested more than {limits.ZIP_DEPTH} deep.", file)
        # Counted before opening, since zipfile builds an object for every entry.
        if self.allowance.members + data.count(b"PK\x01\x02") > limits.ZIP_MEMBERS:
            raise too_large
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except _DAMAGE:
            message = "The file is damaged or cut short. Download or save it again."
            raise refusal("damaged-file", message, file) from None
        self.members = [member for member in self._zip.infolist() if member.filename[-1:] != "/"]
        for member in self.members:
            member.filename = _true_name(member)
        self.names = {member.filename for member in self.members}
        read = [member for member in self.members if self._is_read(member.filename)]
        size = sum(member.file_size for member in read)
        answer_files = self.allowance.answer_files + (0 if self.is_workbook else len(read))
        if (
            self.allowance.size + size > limits.UNPACKED_BYTES
            or answer_files > limits.ZIP_ANSWER_FILES
        ):
            raise too_large
        self.allowance.answer_files = answer_files
        self.allowance.size += size
        self.allowance.members += len(self.members)

    def _is_read(self, name: str) -> bool:
        """Students' scans and photographs are never unpacked, so they count for nothing."""
        return self.is_workbook or (name.lower().endswith(READ_SUFFIXES) and not is_litter(name))

    @property
    def is_workbook(self) -> bool:
        return not self.names.isdisjoint(("xl/workbook.xml", "xl/workbook.bin", "content.xml"))

    def read(self, member: zipfile.ZipInfo, file: str) -> bytes:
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


def _true_name(member: zipfile.ZipInfo) -> str:
    """macOS and many servers write names in UTF-8 without the flag that says so."""
    if member.flag_bits & _UTF8_NAME:
        return member.filename
    try:
        return member.filename.encode("cp437").decode("utf-8")
    except UnicodeError:
        return member.filename
