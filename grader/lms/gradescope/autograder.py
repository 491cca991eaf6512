"""What a Gradescope autograder zip holds: written at export, and read back when it runs."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from importlib.resources import files
from pathlib import Path

from grader.course.deadlines import Calendar
from grader.course.issued import Numbers, read_record, record_path
from grader.course.roster import Enrolled, Roster
from grader.files import read_bytes
from grader.lms.archive import zipped
from grader.lms.gradescope.pins import pinned_dependencies
from grader.lms.gradescope.wheels import rebuild_wheels
from grader.plugin.registry import load_registry
from grader.problems.load import parse
from grader.problems.problem_set import ProblemSet

DISTRIBUTION = "conduction-grader"
_SCRIPTS = ("setup.sh", "run_autograder")
_SETTINGS = "autograder.json"
_SET = "problem-set.toml"
_IDS = ("student", "email", "sis_id", "username", "aliases")


@dataclass(frozen=True)
class Assignment:
    problem_set: ProblemSet
    calendar: Calendar
    roster: Roster | None
    issued: dict[str, Numbers]


def autograder_zip(assignment: Assignment) -> bytes:
    problem_set, roster, calendar = assignment.problem_set, assignment.roster, assignment.calendar
    registry = problem_set.registry
    # Git on Windows may have given the scripts line endings that Bash cannot read.
    members: dict[str, bytes | str] = {
        name: (files(__package__) / "scripts" / name).read_bytes().replace(b"\r\n", b"\n")
        for name in _SCRIPTS
    }
    plugins = {f"plugins/{at}/{path.name}": path for at, path in enumerate(registry.files, 1)}
    pictures = {address: f"pictures/{at}" for at, address in enumerate(problem_set.pictures, 1)}
    settings = {
        "plugins": list(plugins),
        "pictures": pictures,
        "zone": calendar.zone_name,
        # Ids and deadlines only: a gradebook export holds names and grades that are not needed.
        "roster": [
            {"due": calendar.deadline(entry), **{name: getattr(entry, name) for name in _IDS}}
            for entry in (roster.students if roster else ())
        ],
    }
    members[_SETTINGS] = json.dumps(settings, indent=1, default=datetime.isoformat) + "\n"
    members[_SET] = problem_set.source.text
    members |= {pictures[address]: content for address, content in problem_set.pictures.items()}
    if assignment.issued:
        members[record_path(_SET).name] = read_bytes(record_path(problem_set.source.file))
    members |= {name: read_bytes(path) for name, path in plugins.items()}
    distributions = [DISTRIBUTION, *_plugin_distributions(problem_set)]
    members["constraints.txt"] = pinned_dependencies(distributions)
    wheels = rebuild_wheels(distributions)
    members |= {f"wheels/{name}": wheel for name, wheel in wheels.items()}
    return zipped(members, executable=_SCRIPTS)


def read_assignment(source: Path) -> Assignment:
    """From the folder into which the zip was unpacked."""
    settings = json.loads(read_bytes(source / _SETTINGS))
    registry = load_registry([source / name for name in settings["plugins"]])
    pictures = {address: read_bytes(source / at) for address, at in settings["pictures"].items()}
    text = read_bytes(source / _SET).decode()
    problem_set = parse(text, str(source / _SET), registry, pictures=pictures)
    students = [
        Enrolled(**{**row, "due": _moment(row["due"]), "aliases": tuple(row["aliases"])})
        for row in settings["roster"]
    ]
    roster = Roster(students) if students else None
    issued = read_record(record_path(source / _SET))
    calendar = Calendar.of(problem_set.policy.due, settings["zone"])
    return Assignment(problem_set, calendar, roster, issued)


def _plugin_distributions(problem_set: ProblemSet) -> Sequence[str]:
    registry = problem_set.registry
    geometries = [geometry for problem in problem_set.problems for geometry in problem.geometries]
    packages = {registry.packages[geometry.name] for geometry in geometries}
    return sorted(packages - {path.name for path in registry.files})


def _moment(text: str | None) -> datetime | None:
    return datetime.fromisoformat(text) if text else None
