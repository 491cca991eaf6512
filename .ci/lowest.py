"""Prints pip constraints that pin each dependency to the lowest version that we declare."""

import re
import sys
from pathlib import Path

import tomli

project = tomli.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
for requirement in [*project["dependencies"], *project["optional-dependencies"]["service"]]:
    bound = re.match(r"([\w.-]+)(?:\[.*\])?>=([\w.]+)", requirement)
    if bound is None:
        sys.exit(
            f'pyproject.toml: "{requirement}" must begin with its lowest version, as name>=1.2'
        )
    print(f"{bound[1]}=={bound[2]}")
