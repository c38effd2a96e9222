"""The OM32's messages, spelt out from its text, and a virtual board with a clock."""

from dsd2010.tools.neighbours.om32.virtual import VirtualOm32


def message(command, output, parameter=0, module=0, is_repeat=False):
    data = [0x40 * is_repeat + 4 * module + 3, 0x80 + command, 0x80 + output, 0x80 + parameter]
    return bytes([*data, 0x80 + -sum(data) % 128])


def line_bits(byte):
    data = [byte >> bit & 1 for bit in range(8)]
    return [0, *data, 1 - sum(data) % 2, 1]


class Board(VirtualOm32):
    def __init__(self, *arguments, now=0, **options):
        super().__init__(*arguments, **options)
        self.now = now
        self.run(0.02)

    def run(self, seconds):
        for _ in range(round(seconds * 1000)):
            self.now += 1
            self.poll(self.now)

    def take(self, data, baud=19_200):
        """Returns as the board has read it."""
        self.receive(data, baud)
        while self.backlog:
            self.run(0.001)

    def send(self, *fields, **options):
        self.take(message(*fields, **options))

    def percent(self, output):
        return round(self.levels[output] * 100)

    def on(self):
        return [output for output, level in enumerate(self.levels) if level]

    def trace(self, seconds, look):
        """What `look` gives in each millisecond from now."""
        samples = []
        for _ in range(round(seconds * 1000)):
            samples.append(look())
            self.run(0.001)
        return samples
