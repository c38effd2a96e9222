"""What a board must be to run the built files."""

from dsd2010.tools.errors import UserError
from dsd2010.tools.flash import advice
from dsd2010.tools.flash.pico import Identity

# The timers of 1.23 and 1.24 can stall (pico-sdk issues 1552 and 1953), and every loop runs on one.
OLDEST_VERSION = (1, 25)


def check(identity: Identity) -> None:
    if "rp2040" not in identity.machine.lower():
        raise UserError(
            f"This board is a {identity.machine}, but the firmware needs an RP2040. "
            "Use a Raspberry Pi Pico (not a Pico 2)."
        )
    if identity.name != "micropython":
        raise UserError(f"This board runs {identity.name}. To give it MicroPython, {advice.INSTALL}.")
    if identity.version < OLDEST_VERSION:
        raise UserError(f"{too_old(identity.version)}. To update the Pico, {advice.INSTALL}.")


def too_old(version: tuple[int, ...]) -> str:
    return (
        f"MicroPython {dotted(version)} is too old; the firmware needs {dotted(OLDEST_VERSION)} or newer, "
        "whose timers do not stall"
    )


def dotted(version: tuple[int, ...]) -> str:
    return ".".join(map(str, version))
