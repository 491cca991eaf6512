"""Everything a class handed in, from files, folders and zips. A bad file costs only itself."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING

from grader.files import (
    MAX_FILE_BYTES,
    MEGABYTE,
    file_identity,
    is_litter,
    manifest_path,
    printable,
    read_bytes,
    read_manifest,
)
from grader.findings import Finding, InputError
from grader.submissions import limits
from grader.submissions.answer_sheet import SheetReader
from grader.submissions.attempts import (
    NO_OPTIONS,
    Batch,
    Question,
    ReadOptions,
    Submissions,
    refusal,
)
from grader.submissions.column_map import read_column_map
from grader.submissions.cross_checks import (
    Uploads,
    addresses_with_two_ids,
    ids_alike,
    ids_from_two_addresses,
    ids_of_other_rows,
    missing_columns,
)
from grader.submissions.formats.delimited import read_delimited
from grader.submissions.formats.detect import (
    READ_SUFFIXES,
    XLS_SIGNATURE,
    ZIP_SIGNATURES,
    read_text_file,
)
from grader.submissions.formats.table import Table, abridged
from grader.submissions.lms_exports import Uploader, uploader
from grader.submissions.matching import Matcher
from grader.submissions.student_file import DocumentReader, syntax_of
from grader.submissions.timeline import settle_times
from grader.submissions.times import find_zone

if TYPE_CHECKING:
    from grader.submissions.formats.archive import Archive


def read_submissions(
    paths: Sequence[Path], questions: Sequence[Question], options: ReadOptions = NO_OPTIONS
) -> Submissions:
    """Read sheets, per-student files, folders and zips.

    A bad file or row becomes a finding. Only a bad column map or time zone raises InputError.
    """
    collector = _Collector(questions, options)
    for path in paths:
        collector.add_path(Path(path))
    return collector.finish()


def read_student_file(
    data: bytes,
    name: str,
    questions: Sequence[Question],
    student: str | None = None,
    options: ReadOptions = NO_OPTIONS,
) -> Submissions:
    """Read an upload in any supported format. `student` is the id where the file gives none."""
    collector = _Collector(questions, options, student)
    collector.add_file(lambda: data, printable(name), None, found=False)
    return collector.finish()


class _Collector:
    def __init__(
        self, questions: Sequence[Question], options: ReadOptions, student: str | None = None
    ) -> None:
        if options.timezone:
            find_zone(options.timezone)
        self.matcher, self.options, self.student = Matcher(questions), options, student
        self.columns = read_column_map(options.columns, self.matcher)
        self.workload = limits.Workload(len(questions), randomised=options.randomised)
        self.sheets = SheetReader(self.matcher, self.columns, options, self.workload)
        self.batches: list[Batch] = []
        self.findings: list[Finding] = []
        self.files: list[Path] = []
        self.uploads = Uploads()
        self.seen: set[object] = set()
        self.reports: set[Path] = set()

    def add_path(self, path: Path, owner: Uploader | None = None, depth: int = 0) -> None:
        file = printable(str(path))
        identity = file_identity(path)
        try:
            path.stat()
            if identity in self.seen:
                self._skip(file, "It has been read already.")
                return
            self.seen.add(identity)
            if path.is_dir():
                self._add_folder(path, file, owner, depth)
                return
            if depth and not path.is_file():
                self._skip(file, "It is not an ordinary file.")
                return
        except OSError:
            pass  # Reading it says why.
        if not depth or path.suffix.lower() in READ_SUFFIXES:
            self.files.append(path)
        self.add_file(partial(read_bytes, path), file, owner, found=depth > 0)

    def _add_folder(self, path: Path, file: str, owner: Uploader | None, depth: int) -> None:
        try:
            if depth > limits.FOLDER_DEPTH:
                raise OSError(f"it is more than {limits.FOLDER_DEPTH} folders deep")
            names = [child.name for child in path.iterdir() if not is_litter(child.name)]
        except OSError as error:
            message = f"The folder cannot be read: {error.strerror or error}."
            self.findings.append(Finding("error", "unreadable-file", message, file))
            return
        if not names and not depth:
            self.findings.append(Finding("error", "empty-file", "The folder is empty.", file))
        # An earlier run's gradebook is nobody's answers.
        reports = {path / name for name in read_manifest(manifest_path(path, "reports"))}
        self.reports |= reports
        names = [name for name in names if path / name not in self.reports]
        if reports and depth:
            # What else is here is likelier a list of overrides than a submission.
            if any(Path(name).suffix.lower() in READ_SUFFIXES for name in names):
                self._skip(file, "It holds reports. To grade its other files, name them.")
            return
        for name in sorted(names, key=_upload_order):
            self.add_path(path / name, owner or uploader(name), depth + 1)

    def add_file(
        self,
        load: Callable[[], bytes],
        file: str,
        owner: Uploader | None,
        found: bool,
        outer: Archive | None = None,
    ) -> None:
        """Read one file. One `found` in a folder or zip may well be something else."""
        suffix = PurePosixPath(file).suffix.lower()
        self.uploads.note_file(owner, file)
        if found and suffix not in READ_SUFFIXES:
            self._skip(file, "Answers are read from CSV, xlsx, ods, TOML and JSON files.")
            return
        try:
            data = load()
            if len(data) > MAX_FILE_BYTES:
                message = f"The file is over the limit of {MAX_FILE_BYTES // MEGABYTE} MB."
                raise refusal("too-large", message, file)
            if data.startswith((*ZIP_SIGNATURES, XLS_SIGNATURE)):
                self._add_packed(data, file, owner, found, outer)
                return
            text, warnings = read_text_file(data, file)
            if syntax := syntax_of(text, suffix):
                reader = DocumentReader(self.matcher, self.options, self.workload)
                batch = reader.read(text, syntax, file, self._fallback(owner))
                self._add_batch(batch, owner, abridged([*warnings, *batch.findings]))
            else:
                self.workload.add_sheet(text, file)
                table = read_delimited(text, file, self.sheets.header_score)
                table.findings += warnings
                self._add_tables([table], owner, found)
        except InputError as error:
            self.findings += error.findings

    def _add_packed(
        self, data: bytes, file: str, owner: Uploader | None, found: bool, outer: Archive | None
    ) -> None:
        from grader.submissions.formats.archive import Archive

        archive = None if data.startswith(XLS_SIGNATURE) else Archive(data, file, outer)
        if archive is None or archive.is_workbook:
            from grader.submissions.formats.spreadsheet import read_workbook

            tables = read_workbook(data, archive, file, self.sheets.header_score)
            self._add_tables(tables, owner, found)
            return
        if "[Content_Types].xml" in archive.names or "Index/Document.iwa" in archive.names:
            message = "This kind of document cannot be read. Save the answers as CSV or xlsx."
            raise refusal("not-text", message, file)
        members = [member for member in archive.members if not is_litter(member.filename)]
        if not members:
            raise refusal("empty-file", "The zip is empty.", file)
        for member in sorted(members, key=lambda member: _upload_order(member.filename)):
            name = f"{file}/{printable(member.filename)}"
            load = partial(archive.read, member, name)
            self.add_file(load, name, owner or uploader(member.filename), True, archive)

    def _add_tables(self, tables: list[Table], owner: Uploader | None, found: bool) -> None:
        outcomes: list[tuple[Table, Batch | InputError]] = []
        for table in tables:
            if table.hidden:
                self._skip(table.file, "The worksheet is hidden.")
                continue
            try:
                outcomes.append((table, self.sheets.read(table, self._fallback(owner))))
            except InputError as error:
                outcomes.append((table, error))
        # A roster or a page of notes may lie beside the answers; alone, it is a mistake.
        beside_answers = any(self._has_answers(outcome) for _, outcome in outcomes)
        for table, outcome in outcomes:
            labelled = any(map(self.matcher.labels_in, table.header))
            unrelated = not self._has_answers(outcome) and not labelled
            if unrelated and (beside_answers or (found and not _may_be_answers(table, outcome))):
                self._skip(table.file, "It has no column for any part of the set.")
            elif isinstance(outcome, InputError):
                self.findings += outcome.findings
            else:
                self._add_batch(outcome, owner, outcome.findings)

    def _has_answers(self, outcome: Batch | InputError) -> bool:
        return isinstance(outcome, Batch) and len(outcome.missing) < len(self.matcher.questions)

    def _fallback(self, owner: Uploader | None) -> str | None:
        return self.student or (owner.student if owner else None)

    def _add_batch(self, batch: Batch, owner: Uploader | None, findings: list[Finding]) -> None:
        if batch.attempts:
            self.workload.add(batch.attempts, batch.attempts[0].file)
        self.batches.append(batch)
        self.findings += findings
        self.uploads.note_batch(owner, batch)

    def _skip(self, file: str, reason: str) -> None:
        self.findings.append(Finding("warning", "skipped-file", f"Skipped. {reason}", file))

    def finish(self) -> Submissions:
        attempts, time_findings = settle_times(self.batches, self.options)
        findings = [
            *self.findings,
            *self.uploads.findings(self.options.due is not None),
            *missing_columns(self.batches, self.matcher.questions, self.options),
            *self.columns.unused(),
            *ids_alike(attempts),
            *ids_from_two_addresses(attempts),
            *addresses_with_two_ids(attempts),
            *ids_of_other_rows(attempts),
            *time_findings,
        ]
        if not attempts and all(f.code == "skipped-file" for f in findings):
            file = findings[0].file if findings else None
            findings.append(Finding("error", "no-answers", "No answers were found.", file))
        return Submissions(attempts, findings, self.files)


def _may_be_answers(table: Table, outcome: Batch | InputError) -> bool:
    if isinstance(outcome, InputError):
        return not table.file.lower().endswith(".txt")
    return any(finding.code == "unmatched-column" for finding in outcome.findings)


def _upload_order(name: str) -> tuple[list[str], int, str]:
    """Names with their numbers in order, and one student's Canvas uploads oldest first."""
    owner = uploader(name)
    if owner and owner.upload:
        name_only = re.split(rf"(?:_LATE|_late)?_{owner.student}_", name)[0]
        return [name_only.casefold(), owner.student], owner.upload, name
    stem = name.casefold().rpartition(".")[0] or name.casefold()
    pieces = re.split(r"(\d+)", stem)
    return [piece.zfill(20) if piece.isdecimal() else piece for piece in pieces], 0, name
