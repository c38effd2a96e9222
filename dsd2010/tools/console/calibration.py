"""A calibration from the page: its steps, its proposal, and the cells that it still has to give back."""

from collections.abc import Callable

from dsd2010.core import bridge_cells, pit_cells
from dsd2010.tools.calibrate.procedure import Calibration, calibrate
from dsd2010.tools.calibrate.remote import Remote
from dsd2010.tools.calibrate.stop_watch import StopWatch
from dsd2010.tools.calibrate.summary import summary
from dsd2010.tools.client import Client, UserError
from dsd2010.tools.console.pages import Message
from dsd2010.tools.settings import CATALOGUE, wording

# All the bridge's settings but those that follow its state
_SETTINGS = {
    setting.addresses[0]: setting
    for setting in reversed(CATALOGUE.values())
    if setting.board == "bridge"
    and setting.kind == "number"
    and setting.group != wording.KEPT
    and setting.addresses[0] not in bridge_cells.OVERRIDES
    and not setting.is_read_only
}


class Calibrator:
    def __init__(self, show: Callable[[Message], None]) -> None:
        self._show = show
        self._result: Calibration | None = None
        self._borrowed: tuple[dict[int, int], dict[int, int]] | None = None  # the bridge's, and the pit's
        self.steps: list[str] = []
        self.forget()

    @property
    def owes_cells(self) -> bool:
        return self._borrowed is not None

    def measure(self, client: Client) -> None:
        """Whatever ends it early, `give_back` must follow."""
        self._result = None
        problem = "The calibration was broken off."
        try:
            self._tell("Reading the present settings")
            watch = StopWatch(client.port)
            client.refresh()
            client.check_at_rest()
            self._borrowed = (client.read_cells(_SETTINGS), client.read_cells([pit_cells.DBG], of_pit=True))
            self._result = calibrate(Remote(client.port), self._tell, watch)
            self._borrowed = None
            problem = ""
        except UserError as error:
            problem = str(error).splitlines()[0]  # the rest is for the command line
        finally:
            self.steps = []
            self._publish(problem)

    def give_back(self, client: Client) -> None:
        """The procedure does so itself, unless it is stopped just then or loses the pit."""
        if self._borrowed:
            bridge, pit = self._borrowed
            Remote(client.port).set_debug_mode(False)
            client.stop()
            client.write_cells(pit, of_pit=True)
            held = client.read_cells(bridge)
            client.write_cells(
                {address: value for address, value in bridge.items() if held[address] != value}
            )
            self._borrowed = None

    def command_to_give_back(self) -> str:
        pairs = (f"{_SETTINGS[at].key}={value}" for at, value in (self._borrowed or ({},))[0].items())
        return f"dsd cells --port PORT buehne {' '.join(pairs)}"

    def keep(self, client: Client) -> None:
        if not self._result:
            raise UserError("There is no calibration to write.")
        client.check_at_rest()
        proposed = dict(self._result.proposed)
        options = client.read_cells([bridge_cells.PB1])[bridge_cells.PB1]  # they may have changed since
        proposed[bridge_cells.PB1] = options | bridge_cells.USE_REGELUNG
        client.write_cells(proposed)
        self.forget()

    def forget(self) -> None:
        self._result = None
        self._publish()

    def _tell(self, step: str) -> None:
        self.steps.append(step)
        self._publish()

    def _publish(self, problem: str = "") -> None:
        result = self._result and _in_words(self._result)
        self._show({"steps": self.steps, "result": result, "problem": problem})


def _in_words(calibration: Calibration) -> Message:
    changes = []
    for address, new in calibration.proposed.items():
        setting, old = _SETTINGS[address], calibration.present[address]
        if new != old:
            changes.append([f"{setting.title} ({setting.key})", setting.text(old), setting.text(new)])
    return {"findings": summary(calibration).partition("\n\n")[0].splitlines(), "changes": changes}
