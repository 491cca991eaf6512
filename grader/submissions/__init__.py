"""Answer sheets, LMS exports, per-student files, rosters and overrides, read into plain values."""

from grader.submissions.collect import read_student_file, read_submissions
from grader.submissions.model import Attempt, Question, ReadOptions, Submissions
from grader.submissions.overrides import Override, read_overrides
from grader.submissions.roster import Enrolled, Roster
from grader.submissions.roster_file import read_roster
from grader.submissions.student_file import submission_schema
from grader.submissions.times import localise

__all__ = [
    "Attempt",
    "Enrolled",
    "Override",
    "Question",
    "ReadOptions",
    "Roster",
    "Submissions",
    "localise",
    "read_overrides",
    "read_roster",
    "read_student_file",
    "read_submissions",
    "submission_schema",
]
