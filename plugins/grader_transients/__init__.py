"""The `lumped` and `transient` geometries."""

from grader.plugin import Geometry, hookimpl
from grader_transients.lumped import LUMPED
from grader_transients.transient import TRANSIENT


@hookimpl
def grader_geometries() -> list[Geometry]:
    return [LUMPED, TRANSIENT]
