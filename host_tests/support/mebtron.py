"""A PC on the MEB-Tron interface, virtual or emulated."""

from dsd2010.tools.neighbours.mebtron.virtual import VirtualInterface

RUNNING = "Status: 1 1 1 1"
STOPPED = "Status: 0 1 1 1"
STARTED = ["Normal-Betrieb ein!", RUNNING]
GARBLED = "Fehler: Zeile unlesbar"
OVERLONG = "Fehler: Zeile zu lang"

_QUIET_MS = 10


class Pc:
    def __init__(self, interface=None):
        self.interface = interface or VirtualInterface()
        self.cards = self.interface.cards

    def ask(self, *lines):
        """The answers to these lines."""
        return self.send(b"".join(line.encode() + b"\r\n" for line in lines))

    def send(self, data):
        self.interface.line.send(data)
        return self.wait(self.interface.line.backlog_us // 1000)

    def wait(self, ms):
        """The lines of that time, and those that follow until the wire is quiet."""
        self.interface.run_ms(ms + _QUIET_MS)
        heard = b""
        while more := self.interface.take_output():
            heard += more
            self.interface.run_ms(_QUIET_MS)
        *lines, rest = heard.decode("ascii").split("\r\n")
        assert rest == ""
        return lines

    def start(self, one_way="0:49", two_way="50:149"):
        assert self.ask(f"G1:{one_way}", f"G2:{two_way}") == STARTED
        return self

    def outputs(self):
        """The cards that are not at 0."""
        cards = self.cards.throttles | self.cards.turnouts
        return {address: card.value for address, card in cards.items() if card.value}
