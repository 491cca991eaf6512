"""Every code that a finding can have. mypy refuses one that is not listed here.

Users' programs match on these, so a code is never renamed or given another meaning.
"""

from typing import Literal

Code = Literal[
    # Any file
    "missing-file",
    "unreadable-file",  # a folder, or one that the system will not open
    "empty-file",
    "damaged-file",  # a zip or workbook that is cut short
    "not-text",
    "guessed-encoding",
    "too-large",  # past a stated limit
    "too-deep",  # nested past a stated limit
    "newer-format",  # written by a later release
    "bad-option",
    # Writing files
    "file-error",
    "file-exists",
    "file-kept",  # edited since we wrote it, so not replaced
    "bad-output",  # the folder for reports or handouts cannot be used
    "output-is-input",
    "name-taken",  # a new plugin's name
    # A problem set's keys and values
    "bad-toml",
    "eaten-backslash",  # LaTeX that TOML read as an escape
    "unknown-key",
    "missing-key",
    "bad-value",
    "duplicate-id",
    "reserved-name",
    "bad-picture",
    "unnamed-draw",
    # A quantity, with its unit
    "unreadable-quantity",
    "ambiguous-number",  # such as 1,250
    "missing-unit",
    "unknown-unit",
    "wrong-dimension",
    # A problem's physics
    "unknown-geometry",
    "bad-givens",  # the geometry refuses them
    "conflicting-givens",
    "unknown-result",
    "unknown-name",  # in a formula or a statement
    "bad-formula",
    "circular-formula",
    "undetermined",  # the givens do not fix what is asked
    "impossible",
    "impossible-variant",  # for some students' numbers
    "bad-unknown",
    "unsolved-unknown",  # no solution, or several
    "no-right-choice",
    "several-right-choices",
    "single-braces",
    "bad-symbols",  # an expression cannot be given in them
    "plugin-failed",
    "plugin-warning",  # such as a method used outside its range
    # What `check` doubts in a problem that has a key
    "missing-from-statement",
    "passable-without-work",
    "condition-near-edge",
    "published-mismatch",
    "published-on-variant",
    # Answer sheets and students' files
    "skipped-file",
    "skipped-sheet",
    "skipped-row",
    "bad-syntax",
    "no-rows",
    "no-answers",
    "nothing-readable",  # in all that one student uploaded
    "short-row",
    "extra-cells",
    "unclosed-quote",
    "second-header",
    "formula-without-value",
    "lost-units",  # number formats that cannot be read
    "missing-column",
    "repeated-column",
    "unmatched-column",  # it answers no part
    "unused-column",
    "bad-column-map",
    "unused-mapping",
    "assumed-order",  # numbered responses, taken in the set's order
    "unknown-part",
    "unplaced-answer",
    "bad-answer",
    "conflicting-answers",
    "unfinished-attempt",
    "unknown-variant",  # a quiz's numbers cannot be known
    # Who a student is
    "no-student-column",
    "no-student",
    "not-on-roster",
    "similar-ids",
    "shared-id",
    "conflicting-ids",
    "empty-roster",
    "repeated-student",
    "nothing-handed-in",
    # Times and deadlines
    "bad-time",
    "ambiguous-date",  # such as 03/02/2026
    "no-time",
    "unused-times",
    "marked-late",  # by the LMS, which does not say by how much
    "bad-timezone",
    "missing-timezone",
    "assumed-timezone",
    "bad-extension",
    "early-deadline",
    # Issued numbers, overrides and earlier results
    "not-issued",
    "set-changed",  # since it was handed out
    "bad-record",
    "record-applied",  # overrides or extensions came from the service's download
    "bad-override",
    "bad-score",
    "conflicting-overrides",
    "bad-results",
    "common-wrong-answer",
    # An LMS's gradebook
    "gradebook-column",
    "left-out",  # students who get no row
    "ids-assumed",
    "blank-grade",
    "provisional-grade",  # it counts 0 for parts that are not marked yet
    "grade-too-high",
    "unreleased-marks",  # students would see them in the LMS first
    # What a quiz or an autograder cannot keep
    "few-variants",
    "parts-drawn-apart",
    "no-carry-forward",
    "no-partial-credit",
    "no-expressions",
    "no-units",
    "no-policy",
    "credit-rounded",
    "points-scaled",
    "too-long",
    "too-small",
    "cannot-carry",  # a package that the autograder's zip cannot hold
    # The service
    "bad-address",
    "bad-database",
    "newer-database",
    "changed-id",
    "not-stored",
]
