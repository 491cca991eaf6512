"""A quiz as a Canvas QTI 1.2 zip: a question for each part, drawn from a group of its variants."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from decimal import Decimal
from hashlib import sha256
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from grader.files import printable
from grader.findings import Finding
from grader.lms.archive import zipped
from grader.lms.gradebook_columns import plain_number
from grader.lms.quizzes.accepted import accepted_answers, digits
from grader.lms.quizzes.content import Content, xml_safe
from grader.lms.quizzes.losses import common_losses, loss
from grader.lms.quizzes.variants import Bank, Variant
from grader.problems.key import PartKey
from grader.problems.problem_set import Part, ProblemSet

SMALLEST = Decimal("1e-4")
"""Classic quizzes round what a student types to four decimals."""
LONGEST_QUESTION = 16_384
LONGEST_COMMENT = 5_120

_IMAGES = "images/"
_QUESTION_TYPES = {
    "number": "numerical_question",
    "yes-no": "multiple_choice_question",
    "choice": "multiple_choice_question",
    "expression": "essay_question",
    "written": "essay_question",
}
_META_TYPE = "associatedcontent/imscc_xmlv1p1/learning-application-resource"


def canvas_qti(problem_set: ProblemSet, bank: Bank) -> tuple[bytes, list[Finding]]:
    quiz = _Quiz(problem_set)
    for variants in bank:
        for index in range(len(variants[0].key.parts)):
            quiz.add_part(variants, index)
    points = sum(part.points for variants in bank for part in variants[0].key.problem.parts)
    files = {
        "imsmanifest.xml": _written(_manifest(quiz.id, quiz.images)),
        f"{quiz.id}/{quiz.id}.xml": _written(quiz.root),
        f"{quiz.id}/assessment_meta.xml": _written(_meta(problem_set, quiz.id, points)),
        **quiz.images,
    }
    findings = [*common_losses(problem_set, "Canvas"), *_losses(problem_set, bank), *quiz.findings]
    return zipped(files), list(dict.fromkeys(findings))


class _Quiz:
    def __init__(self, problem_set: ProblemSet) -> None:
        self.problem_set, self.id = problem_set, _ident(problem_set.id)
        self.images: dict[str, bytes] = {}
        self.findings: list[Finding] = []
        self.root = Element("questestinterop", xmlns="http://www.imsglobal.org/xsd/ims_qtiasiv1p2")
        title = printable(problem_set.title)
        assessment = _add(self.root, "assessment", ident=self.id, title=title)
        self.section = _add(assessment, "section", ident="root_section")

    def add_part(self, variants: list[Variant], index: int) -> None:
        part, parent = variants[0].key.problem.parts[index], self.section
        label = f"{part.problem}.{part.id}"
        if len(variants) > 1:
            parent = _add(parent, "section", ident=_ident(self.id, label), title=label)
            selection = _add(parent, "selection_ordering/selection")
            _add(selection, "selection_number", "1")
            _add(selection, "selection_extension/points_per_item", plain_number(part.points))
        for number, variant in enumerate(variants, 1):
            # Students see no titles, which Canvas replaces with "Question 1" and so on.
            title = f"{label}, variant {number}" if len(variants) > 1 else label
            item = _add(parent, "item", ident=_ident(self.id, label, str(number)), title=title)
            self._fill(item, variant, variant.key.parts[index])

    def _fill(self, item: Element, variant: Variant, part_key: PartKey) -> None:
        part, content = part_key.part, Content(variant, _IMAGES)
        fields = _add(item, "itemmetadata/qtimetadata")
        facts = {
            "question_type": _QUESTION_TYPES[part.kind],
            "points_possible": plain_number(part.points),
        }
        for label, entry in facts.items():
            field = _add(fields, "qtimetadatafield")
            _add(field, "fieldlabel", label)
            _add(field, "fieldentry", entry)
        presentation = _add(item, "presentation")
        text = f"<div>{content.statement([part])}{content.prompt(part)}</div>"
        _add(presentation, "material/mattext", text, texttype="text/html")
        _add_response(presentation, part, content.options(part))
        _add_scoring(item, part_key)
        # As plain text: MathML is many times as long, and Canvas limits a comment's length.
        solution = content.solution([part_key], typeset=False)
        feedback = _add(item, "itemfeedback", ident="general_fb")
        _add(feedback, "flow_mat/material/mattext", solution, texttype="text/html")
        self.images |= {_IMAGES + name: data for name, data in content.images.items()}
        if len(text) > LONGEST_QUESTION:
            message = (
                f"Canvas drops a question's text if it is over {LONGEST_QUESTION:,} characters of "
                "HTML, as this is. Shorten the statement or its maths."
            )
            self.findings.append(loss(self.problem_set, part, "too-long", message))
        if len(solution) > LONGEST_COMMENT:
            message = (
                f"Its worked solution is over {LONGEST_COMMENT:,} characters, so Canvas will not "
                "save an edit of the question until its comment is shortened."
            )
            self.findings.append(loss(self.problem_set, part, "too-long", message))


def _add_response(presentation: Element, part: Part, options: list[str]) -> None:
    tag = "response_lid" if options else "response_str"
    response = _add(presentation, tag, ident="response1", rcardinality="Single")
    if options:
        choices = _add(response, "render_choice")
        for index, text in enumerate(options):
            label = _add(choices, "response_label", ident=_choice_ident(index))
            _add(label, "material/mattext", text, texttype="text/plain")
    elif part.kind == "number":
        _add(_add(response, "render_fib", fibtype="Decimal"), "response_label", ident="answer1")
    else:
        _add(response, "render_fib/response_label", ident="answer1", rshuffle="No")


def _choice_ident(index: int) -> str:
    return f"choice{index + 1}"


def _add_scoring(item: Element, key: PartKey) -> None:
    scoring = _add(item, "resprocessing")
    _add(
        scoring, "outcomes/decvar", varname="SCORE", vartype="Decimal", minvalue="0", maxvalue="100"
    )
    always = SubElement(scoring, "respcondition", {"continue": "Yes"})
    _add(always, "conditionvar/other")
    _add(always, "displayfeedback", feedbacktype="Response", linkrefid="general_fb")
    if key.choice is not None and key.part.choices:
        condition = SubElement(scoring, "respcondition", {"continue": "No"})
        _add(condition, "conditionvar/varequal", _choice_ident(key.choice), respident="response1")
        _add(condition, "setvar", "100", action="Set", varname="SCORE")
    for value, tolerance, credit in accepted_answers(key) if key.part.kind == "number" else ():
        if credit < 1:
            continue  # Canvas would give it full marks.
        condition = SubElement(scoring, "respcondition", {"continue": "No"})
        either = _add(condition, "conditionvar/or")
        _add(either, "varequal", digits(value), respident="response1")
        between = _add(either, "and")
        _add(between, "vargte", digits(value - tolerance), respident="response1")
        _add(between, "varlte", digits(value + tolerance), respident="response1")
        _add(condition, "setvar", "100", action="Set", varname="SCORE")


def _manifest(quiz: str, images: Iterable[str]) -> Element:
    namespace = "http://www.imsglobal.org/xsd/imsccv1p1/imscp_v1p1"
    root = Element("manifest", identifier=f"{quiz}_manifest", xmlns=namespace)
    metadata = _add(root, "metadata")
    _add(metadata, "schema", "IMS Content")
    _add(metadata, "schemaversion", "1.1.3")
    _add(root, "organizations")
    resources = _add(root, "resources")
    questions = _add(resources, "resource", identifier=quiz, type="imsqti_xmlv1p2")
    _add(questions, "file", href=f"{quiz}/{quiz}.xml")
    _add(questions, "dependency", identifierref=f"{quiz}_meta")
    others = [(f"{quiz}_meta", _META_TYPE, f"{quiz}/assessment_meta.xml")]
    others += [(_ident(quiz, path), "webcontent", path) for path in images]
    for identifier, kind, path in others:
        resource = _add(resources, "resource", identifier=identifier, type=kind, href=path)
        _add(resource, "file", href=path)
    return root


def _meta(problem_set: ProblemSet, quiz: str, points: float) -> Element:
    root = Element("quiz", identifier=quiz, xmlns="http://canvas.instructure.com/xsd/cccv1p0")
    _add(root, "title", printable(problem_set.title))
    _add(root, "description")
    _add(root, "quiz_type", "assignment")
    _add(root, "points_possible", plain_number(points))
    _add(root, "allowed_attempts", "1")
    policy = problem_set.policy
    # Canvas would otherwise show the worked solution to the first student who submits.
    if policy.show_solutions != "at-once" and (policy.due or policy.show_solutions != "after-due"):
        _add(root, "hide_results", "always")
    return root


def _losses(problem_set: ProblemSet, bank: Bank) -> Iterator[Finding]:
    drawn = [variants[0].key.problem for variants in bank if len(variants) > 1]
    if split := [problem.id for problem in drawn if len(problem.parts) > 1]:
        message = (
            "Canvas draws each question alone, so a student may get other numbers in each part of "
            f"{', '.join(split)}. Every question states its own."
        )
        yield loss(problem_set, None, "parts-drawn-apart", message)
    keys = (one for variants in bank for variant in variants for one in variant.key.parts)
    for part_key in (one for one in keys if one.part.kind == "number"):
        part, answers = part_key.part, accepted_answers(part_key)
        if any(answer.credit < 1 for answer in answers):
            message = "Canvas has no partial credit for a number, so its bands earn nothing."
            yield loss(problem_set, part, "no-partial-credit", message)
        value, tolerance, _ = answers[0]
        if 0 < abs(value) < SMALLEST or (
            tolerance < SMALLEST and float(value) != round(float(value), 4)
        ):
            message = (
                f"Its {'key' if abs(value) < SMALLEST else 'tolerance'} is below 1e-4, and Canvas "
                "rounds an answer to four decimals, so a right one may be marked wrong. Ask for "
                "it in a smaller unit."
            )
            yield loss(problem_set, part, "too-small", message)


def _ident(*names: str) -> str:
    """The same at every export, so that Canvas can replace an earlier import."""
    return "g" + sha256("\n".join(names).encode()).hexdigest()[:32]


def _add(parent: Element, path: str, text: str | None = None, **attributes: str) -> Element:
    for tag in path.split("/"):
        parent = SubElement(parent, tag)
    parent.text = text
    parent.attrib.update(attributes)
    return parent


def _written(root: Element) -> bytes:
    indent(root)
    return xml_safe(
        f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n'
    ).encode()
