"""Keeps what is served in step with the course's files, and notes what it could not take."""

from __future__ import annotations

import logging
import threading
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from grader.course.roster import Enrolled
from grader.findings import Finding, InputError
from grader.service import regrade
from grader.service.course import Course
from grader.service.cut_roster import refuse_if_cut
from grader.service.files import ROSTER_FILE, SetFile, Stamp, duplicate_id
from grader.service.roster_edits import keeping_deadlines, moved_deadlines
from grader.service.settings import WATCH_SECONDS
from grader.service.storage.set_store import SetState, SetStore, stored_sets
from grader.service.wording import some_of

_log = logging.getLogger("uvicorn.error")
BY_THE_FILE = ""
"""The author of a version that nobody had to confirm."""


class Notice(NamedTuple):
    """Something about the files that the instructor should see to."""

    message: str
    findings: Sequence[Finding] = ()
    set_id: str | None = None
    """The served set whose regrade page has more."""
    state: SetState | None = None
    """For something that waits to be confirmed: the notice holds until the set's version moves."""
    entries: Sequence[Enrolled] = ()
    """Rows of the roster that wait to be confirmed: the notice holds until they are stored."""


class Watcher:
    """Each process has one. It acts only when its own files change, so that servers never duel."""

    def __init__(self, course: Course) -> None:
        self._course, self._lock = course, threading.Lock()
        self._say: Callable[[str], None] = lambda line: None
        self._of_sets: list[Notice] = []
        self._of_roster: list[Notice] = []
        self._term = 0
        self._taken: dict[str, Stamp] = {}
        self._seen: dict[str, Stamp] = {}
        self._followed: dict[str, SetFile] = {}

    def start(self, say: Callable[[str], None]) -> None:
        """Take the files as they are. Raises InputError if that leaves nothing sound to serve."""
        self._say = say
        self.refresh()
        class_list = self._course.read_class()[1]
        if self._course.files.roster_paths() and not class_list.has_file:
            raise InputError(*(f for notice in self._of_roster for f in notice.findings))
        if not (self._course.files.folder or self._course.served_sets()):
            raise InputError(*(f for notice in self._of_sets for f in notice.findings))

    def notices(self) -> list[Notice]:
        with self._course.database.reading() as connection:
            term = self._course.term(connection)
            stored = stored_sets(connection, term.number)
            class_list = self._course.class_list(connection, term)

        def still_waits(notice: Notice) -> bool:
            if notice.entries:
                return any(class_list.find(entry.student) != entry for entry in notice.entries)
            then, state = notice.state, stored.get(notice.set_id or "", SetState())
            return not then or (then.version, then.withdrawn) == (state.version, state.withdrawn)

        return [notice for notice in self._of_sets + self._of_roster if still_waits(notice)]

    @contextmanager
    def running(self) -> Iterator[None]:
        """Follow the files from a thread, and log what comes of each change."""
        self.refresh()  # In silence, since `start` has told of the files as they are.
        self._say, stopped = _log.warning, threading.Event()

        def watch() -> None:
            complaint = ""
            while not stopped.wait(WATCH_SECONDS):
                try:
                    self.refresh(once_settled=True)
                    complaint = ""
                except Exception as error:  # The database is away, say. The next look tries again.
                    if complaint != (complaint := str(error)):
                        _log.error("The course's files could not be followed: %s", error)

        thread = threading.Thread(target=watch, daemon=True)
        thread.start()
        try:
            yield
        finally:
            stopped.set()
            thread.join()

    def refresh(self, *, once_settled: bool = False) -> None:
        """Take what has changed; with `once_settled`, only if it is as it was at the last look."""
        files = self._course.files
        with self._lock:
            with self._course.database.reading() as connection:
                term = self._course.term(connection).number
            if term != self._term:
                self._term, self._taken, self._followed = term, {}, {}
            # Sets that were named one by one change only at a start, or on their regrade pages.
            stamps = {
                "sets": files.sets_stamp() if files.folder else (),
                "roster": files.roster_stamp(),
            }
            for name, follow in (("roster", self._follow_roster), ("sets", self._follow_sets)):
                is_settled = not once_settled or stamps[name] == self._seen.get(name)
                if is_settled and stamps[name] != self._taken.get(name):
                    follow()
                    self._taken[name] = stamps[name]
            self._seen = stamps

    def confirm_roster(self, students: Collection[str]) -> None:
        """Take these students' deadlines from the roster's file, though they were held back."""
        with self._lock:
            self._follow_roster(confirmed=students)

    def _follow_roster(self, *, confirmed: Collection[str] = ()) -> None:
        notices = list(self._take_roster(confirmed))
        self._tell(notices, self._of_roster)
        self._of_roster = notices

    def _take_roster(self, confirmed: Collection[str]) -> Iterator[Notice]:
        course = self._course
        known = course.read_class()[1]
        has_one = known.has_file
        kept = " The roster before it is still used." if has_one else ""
        try:
            if roster := course.files.read_roster():
                refuse_if_cut(course.files, roster, known)
        except InputError as error:
            yield Notice(f"The roster cannot be used.{kept}", error.findings)
            return
        if roster is None and course.files.folder and has_one:
            yield Notice(f"{ROSTER_FILE} is missing.{kept}")
            return
        if roster and roster.findings:
            yield Notice("The roster is used, with warnings.", roster.findings)
        if roster and course.files.folder:
            moved = moved_deadlines(course, roster, confirmed=confirmed)
            for waiting, effect in (
                (moved.lowering, "lower marks of {}"),
                (moved.reopening, "reopen a set for {}, who saw its solutions"),
                (moved.releasing, "show solutions at once to {}"),
            ):
                if waiting:
                    names = some_of([one.student for one in waiting])
                    roster = keeping_deadlines(course, roster, waiting)
                    message = (
                        f"The roster's deadlines would {effect.format(names)}. "
                        "They keep the deadlines that they had until you confirm it."
                    )
                    yield Notice(message, entries=waiting)
        with course.changing_roster() as stored:
            stored.follow_file(roster)

    def _follow_sets(self) -> None:
        course = self._course
        with course.database.reading() as connection:
            stored = stored_sets(connection, self._term)
            owners, notices = self._owners(course.files.read_sets(), stored)
        course.files.owners = {set_id: file.path for set_id, file in owners.items()}
        for set_id, file in owners.items():
            if self._followed.get(set_id) is file:
                notices += [notice for notice in self._of_sets if notice.set_id == set_id]
            elif notice := self._follow_set(set_id, file):
                notices.append(notice)
            elif file.picture_faults:
                message = f"{file.name} is served without some of its pictures."
                notices.append(Notice(message, file.picture_faults, set_id))
        for set_id, state in stored.items() if course.files.folder else ():
            if set_id not in owners and not state.withdrawn:
                notices += self._follow_removal(set_id)
        self._tell(notices, self._of_sets)
        self._followed, self._of_sets = owners, notices

    def _owners(
        self, files: Sequence[SetFile], stored: Mapping[str, SetState]
    ) -> tuple[dict[str, SetFile], list[Notice]]:
        """The file of each set, by id, and notices of the files that hold none."""
        by_name = {Path(state.file).name: id for id, state in stored.items() if not state.withdrawn}
        owners: dict[str, SetFile] = {}
        notices = []
        # A set stays with the file that it came from, whatever copies of it appear.
        for file in sorted(
            files, key=lambda f: (not f.problem_set, by_name.get(f.name) != f.set_id)
        ):
            set_id = file.set_id if file.problem_set else by_name.get(file.name, file.set_id)
            if set_id not in owners and (file.problem_set or set_id in stored):
                owners[set_id] = file
            elif file.looks_like_a_set or not self._course.files.folder:
                faults = file.faults or [duplicate_id(file)]
                notices.append(Notice(f"{file.name} cannot be used, and is not served.", faults))
        return owners, notices

    def _follow_set(self, set_id: str, file: SetFile) -> Notice | None:
        course = self._course
        with course.database.alone() as connection:
            term = course.term(connection)
            store = SetStore(connection, term.number, set_id, lock=True)
            if file.problem_set is None or _loses_a_picture(store, file):
                store.update(file=file.full_path)
                message = f"{file.name} cannot be used, so its last good version is still served."
                return Notice(message, file.faults or file.picture_faults, set_id)
            course.forget(set_id, term)
            was_served = bool(store.state.version)
            if was_served:
                store.update(file=file.full_path, withdrawn=False)
                if store.source() == (file.text, file.pictures):
                    return None
            edit = regrade.SetEdit.of(course, store, term, file)
            if reasons := edit.reasons_to_wait(in_folder=course.files.folder is not None):
                message = (
                    f"The edit to {file.name} waits for you to confirm it. {' '.join(reasons)}"
                )
                return Notice(message, (), set_id, store.state)
            edit.apply(store, author=BY_THE_FILE)
            course.announce(store)
        if was_served:
            self._say(
                f"{set_id} has been edited, and is regraded. Students whose marks changed: "
                f"{len(edit.changes)}. See /instructor/sets/{set_id}/regrade."
            )
        return None

    def _follow_removal(self, set_id: str) -> list[Notice]:
        with self._course.database.alone() as connection:
            store = SetStore(connection, self._term, set_id, lock=True)
            if not any(one.submissions or one.overrides for one in store.work().values()):
                store.update(withdrawn=True)
                return []
        message = (
            f'No file in the folder has the set "{set_id}". Students have answered it, so it is '
            "served until you confirm that it should go."
        )
        return [Notice(message, (), set_id, store.state)]

    def _tell(self, notices: Sequence[Notice], told: Sequence[Notice]) -> None:
        for notice in notices:
            if notice not in told:
                more = f" See /instructor/sets/{notice.set_id}/regrade." if notice.state else ""
                for line in (notice.message + more, *map(str, notice.findings)):
                    self._say(line)


def _loses_a_picture(store: SetStore, file: SetFile) -> bool:
    """Whether a picture that students can see today is still named, but cannot be read."""
    if not (file.picture_faults and store.state.version) or store.state.withdrawn:
        return False
    return any(one in file.addresses and one not in file.pictures for one in store.source()[1])
