"""The columns that are not answers: who, when, and what an LMS adds, under their usual names."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence

from grader.findings import did_you_mean
from grader.submissions.attempts import quoted, refusal
from grader.submissions.column_shapes import is_email
from grader.submissions.formats.table import Table

# Each role's names as `key` spells them, the most telling first.
_NAMES = {
    "student": "student students",
    "sis_id": (
        "studentid studentids studentnumber studentno studentnr sisid sisuserid idnumber "
        "orgdefinedid sid matriculationnumber matricnumber matricno registrationnumber rollnumber "
        "rollno candidatenumber matrikelnummer idnummer numerodidentification numeroetudiant "
        "numerodetudiant numerodeid numerodeidentificacion numerodeidentificacao matricula"
    ),
    "username": (
        "username sisloginid loginid login netid userid user anmeldename benutzername nutzername "
        "nomdutilisateur nombredeusuario nomedeusuario nomedeutilizador identificacaodeusuario"
    ),
    "email": (
        "email emailaddress studentemail mail emailadresse adresseemail adressedecourriel "
        "adressedemessagerie courriel correoelectronico direcciondecorreo "
        "direcciondecorreoelectronico enderecodeemail"
    ),
    "lms_id": "lmsid canvasid canvasuserid moodleid identifier id ids identifiant identificador",
    "name": (
        "name fullname studentname yourname displayname vollstandigername nomcomplet "
        "nombrecompleto nomecompleto"
    ),
    "first_name": "firstname givenname forename vorname prenom nombre nome",
    "last_name": (
        "lastname surname familyname cognome nachname nomdefamille nom apellidos sobrenome apelido"
    ),
    "submitted": (
        "submitted submittedat submittedon submissiontime submissiondate datesubmitted "
        "timesubmitted completiontime completed attemptend timestamp zeitstempel horodateur "
        "marcatemporal carimbodedatahora beendet termine finalizado fertigstellungszeit "
        "heuredefin horadefinalizacion horadeconclusao tijdstempel "
        "informazionicronologiche sygnaturaczasowa отметкавремени zamandamgası tidsstampel "
        "tidsstempel tidsmerke aikaleima casovaznacka idobelyeg marcadetemps 时间戳记 時間戳記 "
        "datetime date time"
    ),
    "record": "graderrecord",
    "attempt": "attempt attemptnumber",
    "status": "status state",
    "section": "section sections group groups gruppen groupes grupos",
    "problem": "problem problemid",
    "part": "part partid",
    "question": "question questiontext qtext",
    "answer": "answer response studentanswer value",
    "unit": "unit units",
    "score": "score",
    "comment": "comment comments",
    "other": (
        "sectionid sectionsisid sectionnames sectionids sectionsisids rootaccount ncorrect "
        "nincorrect totalscore totalpoints total points grade mark marks maxscore feedback "
        "quizfeedback starttime lastmodifiedtime gradepostedtime started startedon duration "
        "timetaken institution department endoflineindicator itemid itemtype earnedpoints "
        "elapsedtime numberofcorrect numberofincorrect noresponse pointspossible overallscore "
        "questionid possiblepoints autoscore manualscore year class course seat room phone age "
        "attemptstart extension extensions extensiondays due duedate deadline"
    ),
}
_ROLES = {
    name: (role, rank) for role, names in _NAMES.items() for rank, name in enumerate(names.split())
}
# A form asks in a sentence: "What is your student ID? (e.g. s001)".
_ASKED = re.compile(
    r"(?:\d+ )?(?:please )?(?:(?:what is|what s|enter|type|write) )?(?:your )?"
    r"(?:(?P<sis_id>student (?:id|number|no))(?: (?!.*(?:score|feedback)$).*)?"
    r"|(?P<email>(?:university |student )?e ?mail(?: address)?)|(?P<name>(?:full )?name))"
)
# The same in French, German, Spanish and Portuguese: "Votre numéro d'étudiant".
_ASKED_FOR_ID = re.compile(
    r"(?:\w+ ){0,4}?(?:(?:numero|no?|codigo|code|id|identifiant) (?:d[eo]? |del )?"
    r"(?:etudiante?|estudiante|estudante|alumn[oa]|alun[oa]|matricula)|matricul[ae]|"
    r"matrikel ?(?:nummer|nr))"
)
LIKE_A_LABEL = re.compile(r"[\w-]+\.[A-Za-z]\w*")
RESPONSE_WORD = re.compile("response|answer|antwort|reponse|respuesta|resposta")
QUESTION_WORD = re.compile("question|frage|pregunta|questao|pergunta")
# What a row gains as a header from a column of ids, and from one that the instructor named.
ID_SCORE, NAMED_SCORE = 10, 20
SUMMARY_ROWS = frozenset(
    ("total", "totals", "average", "mean", "overall average", "group average", "points possible")
)
ID_ROLES = ("student", "sis_id", "username", "email", "lms_id")
_NOTE_IN_HEADER = re.compile(r"[(\[].*|[ _](?:utc|gmt|UTC|GMT|[A-Z]{1,3}[SDE]T)$")
_ANSWER_START = re.compile(r"-?\d+(?:[.,]\d|$)")
_EXCEL_TEXT = re.compile(r'="(.*)"|\'(\d+)')
_INVISIBLE = " \t\n\xa0\u200b\u200c\u200d\u200e\u200f\u202a\u202c\u2060\ufeff"


def words(text: str) -> str:
    """Text as its lower-case words, so that punctuation, accents and spacing do not count."""
    text = text[:5000].casefold()
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", text))


def key(text: str) -> str:
    return words(text).replace(" ", "")


def role_of(header: str) -> tuple[str, int] | None:
    """What a column holds, and how far down that role's names its own comes."""
    # "student.id" could only be a part of a problem called "student".
    if LIKE_A_LABEL.fullmatch(header):
        return None
    if known := _ROLES.get(key(header)):
        return known
    if (asked := _ASKED.fullmatch(words(header))) and asked.lastgroup:
        return asked.lastgroup, len(_ROLES)
    if _ASKED_FOR_ID.fullmatch(words(header)) and not re.search(r": ?\w| - ", header):
        return "sis_id", len(_ROLES)
    # "Submitted (UTC)", "submitted_utc", "Score (out of 10)"
    known = _ROLES.get(key(_NOTE_IN_HEADER.sub("", header[:200])))
    if known and not header.lower().endswith(("[score]", "[feedback]")):
        return known if known[0] in ("submitted", "score", "name") else None
    return None


def find_roles(header: Sequence[str]) -> dict[str, int]:
    """The best column for each role that the header has."""
    found = sorted((role, at) for at, cell in enumerate(header) if (role := role_of(cell)))
    return {role: at for (role, _), at in reversed(found)}


def header_score(cells: list[str], student_column: str | None = None, parts: int = 0) -> int:
    """A column of ids counts most. The rest is capped, so that the first real header wins."""
    if any(map(is_email, cells)):
        return 0  # a student's row, whose first name may well be "Student"
    roles = find_roles([cell for cell in cells if not _ANSWER_START.match(cell)])
    has_id = any(role in roles for role in ID_ROLES)
    named = student_column is not None and key(student_column) in map(key, cells)
    return min(3, len(roles) + 2 * parts) + ID_SCORE * has_id + NAMED_SCORE * named


def named_column(table: Table, wanted: str) -> int:
    """The column that --student-column names."""
    for at, cell in enumerate(table.header):
        if key(cell) == key(wanted):
            return at
    message = (
        f"No column is headed {quoted(wanted)}, which --student-column names."
        f"{did_you_mean(wanted, table.header)} {list_columns(table)}"
    )
    raise refusal("no-student-column", message, table.file, table.header_line)


def list_columns(table: Table) -> str:
    named = [quoted(cell) for cell in table.header if cell]
    return f"The columns are {', '.join(named[:8])}{', ...' if len(named) > 8 else '.'}"


def demote_names(table: Table, roles: dict[str, int]) -> None:
    """Beside a column of ids, a "Student" column of names is the name, as in Canvas."""
    if "student" not in roles or "name" in roles or not any(r in roles for r in ID_ROLES[1:]):
        return
    cells = [row[roles["student"]].strip() for row in table.rows[:200]]
    canvas = table.header[:2] == ["Student", "ID"]
    if canvas or sum(" " in cell for cell in cells) * 2 > len(cells):
        roles["name"] = roles.pop("student")


def clean_id(text: str) -> str:
    """An id without the spaces, or the tricks for keeping zeros in Excel, around it."""
    if text.isalnum():
        return text
    text = text.strip().strip(_INVISIBLE)
    kept = _EXCEL_TEXT.fullmatch(text)
    return (kept[1] or kept[2] or "") if kept else text


def read_ids(table: Table, index: int | None) -> list[str]:
    ids = list(map(clean_id, table.column(index)))
    if {"orgdefinedid", "endoflineindicator"} & set(map(key, table.header)):
        return [student.removeprefix("#") for student in ids]  # Brightspace
    return ids


def read_names(table: Table, roles: dict[str, int]) -> list[str]:
    if "name" in roles or not roles.keys() & {"first_name", "last_name"}:
        return [" ".join(name.split()) for name in table.column(roles.get("name"))]
    first, last = table.column(roles.get("first_name")), table.column(roles.get("last_name"))
    return [" ".join(f"{one} {two}".split()) for one, two in zip(first, last, strict=True)]
