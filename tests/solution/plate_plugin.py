"""A geometry that is no wall, and whose picture is chosen by its `picture` given."""

from grader.plugin import Geometry, Givens, Length, Result, hookimpl, kinds, pictures

OWN = """<svg xmlns="http://www.w3.org/2000/svg" width="200" height="80" onload="x()">
<style>rect {{ fill: red }}</style><script>x()</script>
<defs><marker id="tip"><path d="M0 0L4 2L0 4"/></marker></defs>
<rect width="{side}" height="20" style="fill: tan; position: fixed" marker-end="url(#tip)"/>
<circle r="{area}"/><image href="https://example.org/a.png"/>
<text x="5" y="40" fill="url(https://example.org/a)">side {side} &amp; area {area}</text></svg>"""
JUNK = {
    "words": "a plate",
    "nothing": None,
    "page": "<html><p>a plate</p></html>",
    "unclosed": '<svg viewBox="0 0 9 9"><rect>',
    "sizeless": "<svg><rect/></svg>",
}


class Plate(Givens):
    side: Length
    picture: str = "own"


def write(given, sheet):
    area = sheet.step("area", kinds.AREA, "A = a^2", a=given.side)
    sheet.step("size", kinds.LENGTH, "L_c = sqrt(A) * tanh(A / (2 * a^2))", A=area, a=given.side)

    def svg(value):
        if given.picture in ("own", "answers"):
            return OWN.format(side=value(given.side), area=value(area))
        return JUNK[given.picture]

    sheet.draw(pictures.Drawing("Plate", svg, shows_answers=given.picture == "answers"))
    x = sheet.variable("x", kinds.LENGTH)
    y = sheet.step("y", kinds.AREA, "x^2", x=x)
    end = sheet.step("end", kinds.LENGTH, "2 * a", a=given.side)
    sheet.draw(pictures.Curve("Growth", x, y, given.side, end, "Side", "Area"))


@hookimpl
def grader_geometries():
    example = '[problems.given]\nside = "3 m"\n[[problems.parts]]\nid = "a"\nfind = "area"\n'
    yield Geometry(
        name="plate",
        summary="A square plate.",
        givens=Plate,
        results={"area": Result("Area of the plate", "m^2"), "size": Result("Its size", "m")},
        write=write,
        examples=[example],
        api_version=1,
    )
