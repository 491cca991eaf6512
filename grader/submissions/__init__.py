"""Answer sheets, LMS exports and per-student files, read into plain values."""

from grader.submissions.attempts import Attempt, Question, ReadOptions, Submissions
from grader.submissions.collect import read_student_file, read_submissions
from grader.submissions.student_file import submission_schema
from grader.submissions.times import localise

__all__ = [
    "Attempt",
    "Question",
    "ReadOptions",
    "Submissions",
    "localise",
    "read_student_file",
    "read_submissions",
    "submission_schema",
]
