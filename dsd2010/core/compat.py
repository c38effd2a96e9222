"""Names that let one source run on MicroPython and on CPython.

MicroPython's compiler acts on `const(...)`, `@micropython.viper` and the pointer annotations by
their spelling alone; on CPython they do nothing. MicroPython evaluates no other annotation.
"""

from array import array

__all__ = ("Protocol", "const", "micropython", "ptr8", "ptr16", "ptr32")

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Protocol, TypeVar

    _Function = TypeVar("_Function", bound=Callable[..., object])
    ptr16 = array[int]
    ptr32 = array[int]
else:
    Protocol = object
    ptr16 = array

    def ptr32(words: array) -> array:
        return words


ptr8 = bytearray


def const(value: int) -> int:
    return value


class micropython:
    @staticmethod
    def viper(function: "_Function") -> "_Function":
        return function

    asm_thumb = viper
