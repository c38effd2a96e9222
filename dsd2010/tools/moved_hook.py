"""The import hook that makes the table in `moved.py` work. Importing this module installs it.

Every `dsd` command loads this file, so it imports as little as it can.
"""

import importlib
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder
from operator import attrgetter
from types import CodeType, ModuleType
from typing import Any

from dsd2010.tools.moved import MEMBERS, MODULES, NAMES

_ROOT = "dsd2010."


def current_module(old: str) -> str:
    """Today's name of a module. Like the table, it leaves out `dsd2010.`."""
    parts = old.split(".")
    for length in range(len(parts), 0, -1):
        if new := MODULES.get(".".join(parts[:length])):
            return current_module(".".join([new, *parts[length:]]))
    return old


def _place(old: str) -> tuple[str, str]:
    """Today's module for a released `module.name`, and the name."""
    module, _, name = old.rpartition(".")
    return current_module(module), name


class _OldModuleLoader:
    """Gives the module of today under its old name."""

    def __init__(self, today: Any) -> None:
        self._today = today

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module(self._today.name)

    def get_code(self, name: str) -> CodeType:
        """`python -m` runs this code."""
        code: CodeType = self._today.loader.get_code(self._today.name)
        return code


class _OldMember:
    """Stands in a class under a member's old name, and passes every use on to the new one."""

    def __init__(self, path: str) -> None:
        self.path = path

    def __get__(self, instance: object, owner: type) -> object:
        return attrgetter(self.path)(owner if instance is None else instance)

    def __set__(self, instance: object, value: object) -> None:
        path, _, name = self.path.rpartition(".")
        setattr(attrgetter(path)(instance) if path else instance, name, value)


class _OldNamesLoader:
    """Loads a module as its own loader does, and then adds the old names to it and to its classes."""

    def __init__(self, loader: Any, names: dict[str, str], members: list[tuple[str, str, str]]) -> None:
        self._loader = loader
        self._names = names
        self._members = members

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)

    def exec_module(self, module: ModuleType) -> None:
        self._loader.exec_module(module)
        if self._names:
            vars(module)["__getattr__"] = lambda name: self._look_up(module, name)
        for class_name, old, new in self._members:
            setattr(getattr(module, class_name), old, _OldMember(new))

    def _look_up(self, module: ModuleType, name: str) -> object:
        """A name's new module is imported only now, since it may itself import this one."""
        if name == "__all__":
            return [*(each for each in vars(module) if not each.startswith("_")), *self._names]
        if name not in self._names:
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
        from pkgutil import resolve_name

        return resolve_name(_ROOT + self._names[name])


class _Finder:
    def __init__(self) -> None:
        self._names = [(*_place(old), new) for old, new in NAMES.items()]
        self._members = []
        for old, new in MEMBERS.items():
            owner, _, member = old.rpartition(".")
            self._members.append((*_place(NAMES.get(owner, owner)), member, new))

    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        if not name.startswith(_ROOT):
            return None
        short = name.removeprefix(_ROOT)
        if (today := current_module(short)) != short:
            return _spec_of_old_module(name, _ROOT + today)
        names = {old: new for module, old, new in self._names if module == short}
        members = [row[1:] for row in self._members if row[0] == short]
        spec = PathFinder.find_spec(name, path) if names or members else None
        if spec:
            loader: Any = _OldNamesLoader(spec.loader, names, members)
            spec.loader = loader
        return spec


def _spec_of_old_module(old: str, new: str) -> ModuleSpec | None:
    from importlib.util import find_spec

    today = find_spec(new)
    if not today:
        return None
    loader: Any = _OldModuleLoader(today)
    spec = ModuleSpec(old, loader, origin=today.origin)
    spec.submodule_search_locations = today.submodule_search_locations
    return spec


# It goes first, or a module of a moved package would be loaded a second time under its old name.
sys.meta_path.insert(0, _Finder())
