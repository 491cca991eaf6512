"""Which geometries can be used, and why any cannot, for `grader plugins`."""

from __future__ import annotations

from collections.abc import Sequence

from grader.catalogue.reference import as_json, columns
from grader.findings import Finding, InputError
from grader.plugin.geometry import Geometry
from grader.plugin.registry import Registry


def survey(registry: Registry) -> tuple[list[str], list[Finding]]:
    """The names of the geometries that work, and an error for each plugin that does not."""
    broken = {name: why for name in registry.geometries if (why := _fault(registry, name))}
    messages = [*(finding.message for finding in registry.findings), *broken.values()]
    working = [name for name in registry.geometries if name not in broken]
    return working, [Finding("error", "plugin-failed", message) for message in messages]


def look_up(registry: Registry, name: str) -> Geometry:
    fault = _fault(registry, name) if name in registry.geometries else registry.refused.get(name)
    if fault:
        raise InputError(Finding("error", "plugin-failed", fault))
    if name not in registry.geometries:
        unknown = Finding("error", "unknown-geometry", registry.unknown(name))
        raise InputError(unknown, *registry.findings)
    return registry.geometries[name]


def summary(registry: Registry, name: str) -> dict[str, str]:
    package, geometry = registry.packages[name], registry.geometries[name]
    return {"name": name, "package": package, "summary": geometry.summary}


def listing(registry: Registry, names: Sequence[str]) -> str:
    lines = []
    for package in dict.fromkeys(registry.packages[name] for name in names):
        own = [name for name in names if registry.packages[name] == package]
        lines += [f"From {package}"]
        lines += [*columns([(name, registry.geometries[name].summary) for name in own]), ""]
    return "\n".join([*lines, "`grader plugins NAME` shows a geometry's givens and results."])


def _fault(registry: Registry, name: str) -> str | None:
    """A model is built only when it is first used, so a mistake in it shows here."""
    try:
        as_json(registry.geometries[name])
    except Exception as error:
        return registry.blame(name, error)
    return None
