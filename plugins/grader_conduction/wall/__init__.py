"""The layered wall that all six geometries share. Rates are signed: outward is positive.

A shape's own formulas are in plane.py, cylinder.py and sphere.py. To follow a solution, read:

    layers.py, paths.py   each layer's resistance and sources
    faces.py              convection, radiation and sunlight at a surface
    march.py              from one interface to the next, with k(T)
    boundaries.py         the heat rate that meets the conditions at both faces
    profile.py            the state at a position within a layer
    publish.py            the results, under the names that parts can find

routes.py and slips.py change no key: they are the other ways, right and wrong, that students work.
"""

from grader.plugin import Worksheet
from grader_conduction.wall.body import Body
from grader_conduction.wall.givens import WallGivens
from grader_conduction.wall.layout import Wall
from grader_conduction.wall.pictures import draw_wall
from grader_conduction.wall.profile import write_profile
from grader_conduction.wall.publish import publish_wall
from grader_conduction.wall.solve import solve_wall


def write_wall(given: WallGivens, sheet: Worksheet, body: Body) -> Wall:
    """Solve a wall, name its results and draw it."""
    wall = solve_wall(body, given, given.layers)
    publish_wall(wall)
    draw_wall(wall, write_profile(wall))
    return wall
