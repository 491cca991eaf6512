"""Finding geometry plugins, and keeping one's failure from the others."""

from __future__ import annotations

import hashlib
import importlib.util
import re
import sys
import zlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path

import pluggy

from grader.findings import Finding, InputError, did_you_mean
from grader.plugin.geometry import API_VERSION, PROJECT, Geometry, Hooks
from grader.plugin.givens import Givens

REPLACEABLE = f"{PROJECT}.replaceable"
"""Built-in geometries whose names someone else's plugin may have had first."""
_OLD_FIN = "c6d2e6f77271462284278a963c35750266c3e504b21daa34b58a5bb0ef4a4601"
"""The fingerprint of grader-fin 0.1.0, which the built-in fin supersedes. A copy that its user has
edited may give other keys, so that counts as their own plugin."""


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
    is_complete: bool = False
    """Whether the replaceable geometries have been added."""

    @property
    def findings(self) -> list[Finding]:
        messages = [*self.failures.values(), *self.refused.values()]
        return [Finding("warning", "plugin-failed", message) for message in messages]

    def blame(self, name: str, error: BaseException | None) -> str:
        cause = f"{type(error).__name__}: {error}"
        return f'The plugin {self.packages[name]} failed in "{name}" ({cause}).'

    def unknown(self, name: str) -> str:
        hint = did_you_mean(name, self.geometries) or f" Installed: {', '.join(self.geometries)}."
        return f'Unknown geometry "{name}".{hint} A plugin file is loaded with --plugin FILE.'

    def add_plugin(self, package: str, load: Callable[[], object]) -> None:
        for geometry in self.load(package, load):
            self.add(geometry, package)

    def complete(self) -> None:
        """Adds the geometries of the group REPLACEABLE, under the names that are still free."""
        if self.is_complete:
            return
        self.is_complete = True
        plugins, replaceable = _installed()
        packages = {entry.name: _package(entry) for entry in plugins}
        for entry in replaceable:
            for geometry in self.load(_package(entry), entry.load):
                # A plugin of this name that did not load might have given other keys.
                if packages.get(geometry.name) in self.failures:
                    continue
                if geometry.name not in self.geometries | self.refused:
                    self.add(geometry, _package(entry))

    def load(self, package: str, load: Callable[[], object]) -> list[Geometry]:
        """The geometries of the module that `load` imports. If that fails, `failures` says why."""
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
            return []
        return found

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


def load_registry(files: Iterable[str | Path] = (), *, complete: bool = True) -> Registry:
    """The installed plugins, and those in the given .py files.

    A file stands in for the installed module of its name. Without `complete` it is quicker, and
    lacks the replaceable geometries until its method of that name is called.
    """
    registry = Registry(files=tuple(dict.fromkeys(Path(file).resolve() for file in files)))
    for path in registry.files:
        if not path.is_file() or path.suffix != ".py":
            message = "A plugin file must be an existing .py file."
            raise InputError(Finding("error", "plugin-failed", message, str(path)))
    plugins, replaceable = _installed()
    known = {_OLD_FIN, *(_fingerprint(entry) for entry in replaceable)}
    own_files = []
    for path in registry.files:
        fingerprint = _fingerprint(path)
        if fingerprint not in known:
            own_files.append(path)
        known.add(fingerprint)
    modules = {path.stem for path in own_files}
    for entry in plugins:
        if entry.module not in modules and _fingerprint(entry) not in known:
            registry.add_plugin(_package(entry), entry.load)
    for path in own_files:
        registry.add_plugin(path.name, partial(_import_file, path))
    if complete:
        registry.complete()
    return registry


@cache
def _installed() -> tuple[Sequence[EntryPoint], Sequence[EntryPoint]]:
    """The entry points of ordinary plugins, and of replaceable ones."""
    every = entry_points()
    return list(every.select(group=PROJECT)), list(every.select(group=REPLACEABLE))


def _package(entry: EntryPoint) -> str:
    return entry.dist.name if entry.dist else entry.value


def _fingerprint(plugin: Path | EntryPoint) -> object:
    """The same for two copies of one plugin's source, whatever their line endings."""
    try:
        if not isinstance(plugin, Path):
            spec = importlib.util.find_spec(plugin.module)
            plugin = Path(spec.origin if spec and spec.origin else "")
        return hashlib.sha256(b" ".join(plugin.read_bytes().split())).hexdigest()
    except (Exception, SystemExit):
        # Loading it will fail too, and say why.
        return object()


def _import_file(path: Path) -> object:
    name = f"_grader_plugin_{zlib.crc32(bytes(path)):x}"
    spec = importlib.util.spec_from_file_location(name, path)
    if spec is None or spec.loader is None:
        raise ImportError(f"cannot import {path.name}")
    # pydantic looks a model's module up by name, to read its annotations and docstrings.
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
