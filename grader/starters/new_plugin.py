"""`grader new-plugin`: a package with one small geometry and its tests."""

from __future__ import annotations

import re
from importlib.util import find_spec
from string import Template

from grader.findings import Finding, InputError
from grader.plugin.geometry import API_VERSION
from grader.plugin.registry import load_registry
from grader.starters.writing import template

NAME = re.compile(r"(?=.{1,50}\Z)[A-Za-z0-9]+(?:[-_][A-Za-z0-9]+)*")


def distribution(name: str) -> str:
    """The name that pip knows the geometry's package by."""
    return "grader-" + name.lower().replace("_", "-").removeprefix("grader-")


def module_of(name: str) -> str:
    return distribution(name).replace("-", "_")


def plugin_files(name: str) -> dict[str, str]:
    package, module = distribution(name), module_of(name)
    registry = load_registry()
    owners = {distribution(geometry): owner for geometry, owner in registry.packages.items()}
    if package in owners or find_spec(module):
        holder = f"a geometry of {owners[package]}" if package in owners else f"the module {module}"
        message = f'The name "{name}" is taken by {holder}. Choose another.'
        raise InputError(Finding("error", "name-taken", message))
    words = {"name": name, "package": package, "module": module, "api_version": API_VERSION}
    sources = {
        "pyproject.toml": "pyproject.toml.in",
        "README.md": "README.md.in",
        f"{module}.py": "geometry.py.in",
        f"tests/test_{module}.py": "test_geometry.py.in",
        "example.toml": "example.toml.in",
    }
    return {
        path: Template(template("plugin_files", source)).substitute(words)
        for path, source in sources.items()
    }
