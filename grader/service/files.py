"""The course's files as they are on disk: its sets and its roster. Nothing here is stored."""

from __future__ import annotations

import re
from base64 import b64decode, b64encode
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from grader.course.issued import read_record, record_path
from grader.course.roster import Roster
from grader.course.roster_file import read_rosters
from grader.files import is_litter, read_bytes, read_text
from grader.findings import Finding, InputError
from grader.plugin.registry import Registry
from grader.problems.load import MAX_SET_SIZE, parse
from grader.problems.pictures import picture_addresses
from grader.problems.problem_set import ProblemSet
from grader.service.settings import Settings
from grader.submissions import ReadOptions

ROSTER_FILE = "roster.csv"
_ID = re.compile(r"""^id\s*=\s*["']([\w-]+)["']""", re.MULTILINE)
_SIGN_OF_A_SET = re.compile(r"^\s*(?:format\s*=|\[*problems\b)", re.MULTILINE)

Stamp = tuple[object, ...]
"""Differs whenever the files that it was taken of do."""


@dataclass(frozen=True)
class SetFile:
    """One file as it was last read. It has a `problem_set`, or else `faults`."""

    path: str
    text: str = ""
    problem_set: ProblemSet | None = None
    faults: Sequence[Finding] = ()

    @cached_property
    def pictures(self) -> dict[str, str]:
        """In Base64, by the address that the set gives."""
        return {
            address: b64encode(picture.content).decode()
            for problem in (self.problem_set.problems if self.problem_set else ())
            for address, picture in problem.pictures.items()
        }

    @cached_property
    def addresses(self) -> list[str]:
        """Of its pictures, even those that could not be read."""
        problems = self.problem_set.problems if self.problem_set else ()
        return [address for problem in problems for address in picture_addresses(problem)]

    @property
    def picture_faults(self) -> list[Finding]:
        """The set can be served in spite of these."""
        findings = self.problem_set.findings if self.problem_set else ()
        return [one for one in findings if (one.level, one.code) == ("error", "bad-picture")]

    @property
    def name(self) -> str:
        return Path(self.path).name

    @property
    def full_path(self) -> str:
        return str(Path(self.path).absolute())

    @property
    def set_id(self) -> str:
        """For a broken file, the id that it seems to give, or else its name."""
        if self.problem_set:
            return self.problem_set.id
        found = _ID.search(self.text.partition("\n[")[0])
        return found[1] if found else Path(self.path).stem

    @property
    def looks_like_a_set(self) -> bool:
        return not self.text or bool(_SIGN_OF_A_SET.search(self.text))


class CourseFiles:
    """Raises InputError if a file that was named is missing, or two named sets share an id."""

    def __init__(self, settings: Settings, registry: Registry) -> None:
        self._named, self._rosters, self._registry = settings.sets, settings.rosters, registry
        self.roster_options = ReadOptions(timezone=settings.timezone, flags=("--timezone",))
        self.folder = next((Path(one) for one in self._named if Path(one).is_dir()), None)
        if self.folder and len(self._named) > 1:
            message = "Serve one folder, or else name the sets' files."
            raise InputError(Finding("error", "bad-option", message, str(self.folder)))
        self._read: dict[str, tuple[Stamp, SetFile]] = {}
        self.owners: dict[str, str] = {}
        """The path of each served set's file, by the set's id."""
        if not self.folder:
            self._check_named()

    def covers(self, set_id: str) -> bool:
        """A folder stands for the whole course. Named files stand only for their own sets."""
        return self.folder is not None or set_id in self.owners

    def position(self, set_id: str, stored_file: str) -> list[str]:
        """Sorts named files as they were named, and a folder's by name, with 2 before 10."""
        path = self.owners.get(set_id, stored_file)
        name = str(self._named.index(path)) if path in self._named else Path(path).stem
        return [re.sub(r"\d+", lambda digits: digits[0].zfill(9), name.casefold()), set_id]

    def set_paths(self) -> list[str]:
        if self.folder is None:
            return self._named
        found = sorted(self.folder.glob("*.toml"))
        return [str(one) for one in found if not (is_litter(one.name) or one.name[0] in ".#~")]

    def roster_paths(self) -> list[Path]:
        if self._rosters or self.folder is None:
            return [Path(one) for one in self._rosters]
        return [path] if (path := self.folder / ROSTER_FILE).exists() else []

    def sets_stamp(self) -> Stamp:
        return tuple((path, self._set_stamp(path)) for path in self.set_paths())

    def roster_stamp(self) -> Stamp:
        return tuple(_contents(path) for path in self.roster_paths())

    def read_roster(self) -> Roster | None:
        """None if the course has no roster. Raises InputError for one that cannot be used."""
        paths = self.roster_paths()
        return read_rosters(paths, self.roster_options) if paths else None

    def read_sets(self) -> list[SetFile]:
        paths = self.set_paths()
        self._read = {path: known for path, known in self._read.copy().items() if path in paths}
        return [self.read_set(path) for path in paths]

    def read_set(self, path: str) -> SetFile:
        """The file as it is now. It is parsed again only if it has changed."""
        stamp, known = self._set_stamp(path), self._read.get(path)
        if known is None or known[0] != stamp:
            known = self._read[path] = (stamp, self._parse(path))
        return known[1]

    def parsed(self, set_id: str, text: str, pictures: Mapping[str, str]) -> ProblemSet | None:
        """This version of a set, if its file was last seen to hold it."""
        known = self._read.get(self.owners.get(set_id, ""))
        if known and (known[1].text, known[1].pictures) == (text, pictures):
            return known[1].problem_set
        return None

    def _set_stamp(self, path: str) -> Stamp:
        known = self._read.get(path)
        pictures = [Path(path).parent / one for one in known[1].addresses] if known else []
        beside = map(_last_change, [record_path(path), *pictures])
        return (_contents(Path(path), MAX_SET_SIZE), *beside)

    def _parse(self, path: str) -> SetFile:
        text = ""
        try:
            text = read_text(Path(path), MAX_SET_SIZE)
            problem_set = parse(text, path, self._registry, folder=Path(path).parent)
            read_record(record_path(path))
        except InputError as error:
            return SetFile(path, text, faults=error.findings)
        return SetFile(path, text, problem_set)

    def _check_named(self) -> None:
        ids = set()
        for file in self.read_sets():
            if not Path(file.path).exists():
                raise InputError(*file.faults)
            if file.problem_set:
                if file.set_id in ids:
                    raise InputError(duplicate_id(file))
                ids.add(file.set_id)


def parse_stored(
    text: str, file: str, pictures: Mapping[str, str], registry: Registry
) -> ProblemSet:
    """A version of a set from the database. No file is read."""
    contents = {address: b64decode(encoded) for address, encoded in pictures.items()}
    return parse(text, file, registry, pictures=contents)


def duplicate_id(file: SetFile) -> Finding:
    message = f'Two of the sets have the id "{file.set_id}". Give each its own.'
    return Finding("error", "duplicate-id", message, file.path)


def _contents(path: Path, limit: int = 10 * MAX_SET_SIZE) -> bytes | str:
    """The bytes themselves, since two quick saves may leave the same time and size."""
    try:
        return read_bytes(path, limit) if path.is_file() else "missing"
    except InputError as error:
        return str(error)


def _last_change(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size
