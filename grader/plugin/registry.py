"""Finding geometry plugins, and keeping one's failure from the others."""

from __future__ import annotations

import importlib.util
import re
import sys
import zlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache, partial
from importlib.metadata import entry_points
from pathlib import Path

import pluggy

from grader.findings import Finding, InputError, did_you_mean
from grader.plugin.geometry import API_VERSION, PROJECT, Geometry, Hooks
from grader.plugin.givens import Givens


@dataclass
class Registry:
    geometries: dict[str, Geometry] = field(default_factory=dict)
    packages: dict[str, str] = field(default_factory=dict)
    """The distribution or file that each geometry came from."""
    refused: dict[str, str] = field(default_factory=dict)
    """Why a geometry that some plugin names cannot be used."""
    failures: dict[str, str] = field(default_factory=dict)
    """Why a package gave no geometries at all."""
    files: tuple[Path, ...] = ()

    @property
    def findings(self) -> list[Finding]:
        messages = [*self.failures.values(), *self.refused.values()]
        return [Finding("warning", "plugin-failed", message) for message in messages]

    def blame(self, name: str, error: BaseException | None) -> str:
        cause = f"{type(error).__name__}: {error}"
        return f'The plugin {self.packages[name]} failed in "{name}" ({cause}).'

    def unknown(self, name: str) -> str:
        known = f" Installed: {', '.join(self.geometries)}."
        return f'Unknown geometry "{name}".{did_you_mean(name, self.geometries) or known}'

    def add_plugin(self, package: str, load: Callable[[], object]) -> None:
        # A manager each, so that a hook that raises cannot take other plugins' answers with it.
        manager = pluggy.PluginManager(PROJECT)
        manager.add_hookspecs(Hooks)
        try:
            manager.register(load(), package)
            manager.check_pending()
            found = [item for items in manager.hook.grader_geometries() for item in items]
            if not found or not all(isinstance(item, Geometry) for item in found):
                raise TypeError(
                    "it needs a @hookimpl grader_geometries() that returns Geometry objects"
                )
        except (Exception, SystemExit) as error:
            cause = f"{type(error).__name__}: {error}"
            self.failures[package] = f"The plugin {package} failed to load ({cause})."
            return
        for geometry in found:
            self.add(geometry, package)

    def add(self, geometry: Geometry, package: str) -> None:
        name, fault = geometry.name, _fault(geometry)
        if fault:
            message = f'The plugin {package} ("{name}") {fault}'
            if name in self.packages:
                self.failures[f"{package} {name}"] = message
            else:
                self.refused[name] = message
        elif name in self.packages:
            # Neither may win: a key from the wrong plugin would be a wrong key.
            self.geometries.pop(name, None)
            self.refused[name] = (
                f'Both {self.packages[name]} and {package} claim the geometry "{name}". '
                "Remove or rename one of them."
            )
        else:
            if name in self.refused:
                self.failures[name] = self.refused.pop(name)
            self.geometries[name], self.packages[name] = geometry, package


def _fault(geometry: Geometry) -> str | None:
    if geometry.api_version != API_VERSION:
        return (
            f"was built for plugin API version {geometry.api_version}, and this grader has "
            f"version {API_VERSION}. Upgrade whichever is older."
        )
    if not re.fullmatch(r"[A-Za-z0-9_-]+", geometry.name):
        return "needs a name of letters, digits, - and _."
    if not (isinstance(geometry.givens, type) and issubclass(geometry.givens, Givens)):
        return "has a model that is not a subclass of Givens."
    return None


def load_registry(files: Iterable[str | Path] = ()) -> Registry:
    """The installed plugins, and those in the given .py files."""
    installed = _installed()
    registry = Registry(
        dict(installed.geometries),
        dict(installed.packages),
        dict(installed.refused),
        dict(installed.failures),
        tuple(dict.fromkeys(Path(file).resolve() for file in files)),
    )
    for path in registry.files:
        if not path.is_file() or path.suffix != ".py":
            message = "A plugin file must be an existing .py file."
            raise InputError(Finding("error", "plugin-failed", message, str(path)))
        registry.add_plugin(path.name, partial(_import_file, path))
    return registry


@cache
def _installed() -> Registry:
    registry = Registry()
    for entry in entry_points(group=PROJECT):
        registry.add_plugin(entry.dist.name if entry.dist else entry.value, entry.load)
    return registry


def _import_file(path: Path) -> object:
    name = f"_grader_plugin_{zlib.crc32(bytes(path)):x}"
    spec = importlib.util.spec_from_file_location(name, path)
    if spec is None or spec.loader is None:
        raise ImportError(f"cannot import {path.name}")
    # pydantic looks a model's module up by name, to read its annotations and docstrings.
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
