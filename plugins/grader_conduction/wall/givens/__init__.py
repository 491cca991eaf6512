"""What an author writes for a layered wall. The fields' docstrings are their documentation."""

from grader_conduction.wall.givens.faces import Face
from grader_conduction.wall.givens.keys import HEATERS, SIZES, present
from grader_conduction.wall.givens.layers import (
    MAX_LAYERS,
    CurvedLayer,
    HeatPath,
    Layer,
    SourceLayer,
    SplitLayer,
)
from grader_conduction.wall.givens.walls import FlatSize, PipeLength, RoundSize, WallGivens

__all__ = [
    "HEATERS",
    "MAX_LAYERS",
    "SIZES",
    "CurvedLayer",
    "Face",
    "FlatSize",
    "HeatPath",
    "Layer",
    "PipeLength",
    "RoundSize",
    "SourceLayer",
    "SplitLayer",
    "WallGivens",
    "present",
]
