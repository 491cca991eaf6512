"""The layered wall that all six geometries share. Rates are signed: outward is positive."""

from grader.plugin import Worksheet
from grader_conduction.wall.body import Body
from grader_conduction.wall.givens import WallGivens
from grader_conduction.wall.pictures import draw_wall
from grader_conduction.wall.profile import write_profile
from grader_conduction.wall.publish import publish_wall
from grader_conduction.wall.solve import Wall, solve_wall


def write_wall(given: WallGivens, sheet: Worksheet, body: Body) -> Wall:
    """Solve a wall, name its results and draw it."""
    wall = solve_wall(body, given, given.layers)
    publish_wall(wall)
    draw_wall(wall, write_profile(wall))
    return wall
