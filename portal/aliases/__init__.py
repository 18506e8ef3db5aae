"""Keeps released names working after they have moved. Nothing in Sluice itself uses them.

Each line of a `.txt` file here gives an old place and a new one: two modules, or two `module:name` pairs.
"""

import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import ModuleType

ALIASES: dict[str, str] = {
    old: new
    for table in sorted(Path(__file__).parent.glob("*.txt"))
    for old, new in map(str.split, filter(None, table.read_text().splitlines()))
}


def install() -> None:
    """Makes the old names importable. Each root package calls this, since any of them may be imported first."""
    if not any(isinstance(finder, _AliasFinder) for finder in sys.meta_path):
        sys.meta_path.insert(0, _AliasFinder())


def _add_old_names(module: ModuleType) -> None:
    def look_up(name: str) -> object:
        if new := ALIASES.get(f"{module.__name__}:{name}"):
            return pkgutil.resolve_name(new)
        if (new := ALIASES.get(module.__name__)) and not name.startswith("__"):
            return getattr(import_module(new), name)
        if name == "__all__" and module.__name__ in ALIASES and "__file__" not in vars(module):
            moved = import_module(ALIASES[module.__name__])
            return getattr(moved, "__all__", [each for each in vars(moved) if not each.startswith("_")])
        raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

    vars(module)["__getattr__"] = look_up


class _SourceLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _add_old_names(module)


class _EmptyLoader(Loader):
    def exec_module(self, module: ModuleType) -> None:
        _add_old_names(module)
        # An old package may have exported a function under its submodule's name, which a later import would hide.
        for old in ALIASES:
            package, _, name = old.partition(":")
            if package == module.__name__ and f"{package}.{name}" in ALIASES:
                import_module(f"{package}.{name}")
                delattr(module, name)


class _AliasFinder(MetaPathFinder):
    """Loads a module that has lost names as usual, or makes an empty one where it has gone, and adds the old names."""

    def __init__(self) -> None:
        self.modules = {old.partition(":")[0] for old in ALIASES}

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name not in self.modules:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.origin is None:
            return ModuleSpec(name, _EmptyLoader(), is_package=True)
        spec.loader = _SourceLoader(name, spec.origin)
        return spec
