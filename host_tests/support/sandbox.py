"""Runs a board's modules on CPython with stand-ins, and leaves the real `sys.modules` alone."""

import builtins
import importlib.util
import types
from pathlib import Path

from dsd2010.core import compat, ticks


class Sandbox:
    """`texts` are modules' sources by name. What is neither there nor in `stand_ins` is the real one."""

    def __init__(self, texts, stand_ins=None, **more_builtins):
        self._texts = texts
        self.modules = {}
        time = types.SimpleNamespace(ticks_diff=ticks.ticks_diff, ticks_add=ticks.ticks_add)
        self.modules |= {"sys": types.SimpleNamespace(modules=self.modules), "time": time} | (stand_ins or {})
        # MicroPython's compiler knows these without an import.
        spelt = {name: getattr(compat, name) for name in ("micropython", "ptr8", "ptr16", "ptr32")}
        self._builtins = vars(builtins) | spelt | more_builtins | {"__import__": self._import}

    def load(self, name):
        if name not in self.modules:
            self.modules[name] = module = types.ModuleType(name)
            module.__builtins__ = self._builtins
            exec(compile(self._texts[name], name, "exec"), vars(module))
        return self.modules[name]

    def _has(self, name):
        return name in self.modules or name in self._texts

    def _import(self, name, _globals=None, _locals=None, wanted=(), _level=0):
        if self._has(name):
            return self.load(name)
        if wanted and all(self._has(f"{name}.{each}") for each in wanted):
            return types.SimpleNamespace(**{each: self.load(f"{name}.{each}") for each in wanted})
        return builtins.__import__(name, fromlist=wanted)


def driver_texts(*names):
    modules = [f"dsd2010.{name}" for name in names]
    return {name: Path(importlib.util.find_spec(name).origin).read_text(encoding="utf-8") for name in modules}
