"""The six built-in geometries. They use only what any plugin can: `grader.plugin`."""

from grader.plugin import Geometry, hookimpl
from grader_conduction.composite_parallel import COMPOSITE_PARALLEL
from grader_conduction.critical_radius import CRITICAL_RADIUS
from grader_conduction.cylinder import CYLINDER
from grader_conduction.generation import GENERATION
from grader_conduction.plane import PLANE
from grader_conduction.sphere import SPHERE


@hookimpl
def grader_geometries() -> list[Geometry]:
    return [PLANE, COMPOSITE_PARALLEL, CYLINDER, SPHERE, GENERATION, CRITICAL_RADIUS]
