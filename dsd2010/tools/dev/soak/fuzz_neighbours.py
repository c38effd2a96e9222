"""Noise for the neighbouring systems' parsers, and then well-formed messages with any contents."""

import functools
import operator
import random

from dsd2010.core import dtc, om32, pit_cells, sfr
from dsd2010.core.registers import RIGHT
from dsd2010.tools.dev.soak import cells
from dsd2010.tools.dev.soak.mutation import mutated
from dsd2010.tools.dev.soak.table import PIT, SoakTable, quick_flashes
from dsd2010.tools.dev.soak.verdict import Figures, expect
from dsd2010.tools.neighbours.mebtron.virtual import VirtualInterface
from dsd2010.tools.neighbours.om32.virtual import VirtualOm32
from dsd2010.tools.sim.panel import VirtualPanel

_DTC_START = bytes.fromhex("C1 01 00 40")
_EDGE_VALUES = (0, 0, 1, 1, 2, 3, 6, 24, 48, 49, 100, 101, 127)


def _table_with(chance: random.Random, pit_values: dict[int, int]) -> SoakTable:
    table = SoakTable(chance, quick_flashes(is_fast=True))
    table.usb.received += cells.write_commands(PIT, pit_values)
    table.run(1)
    return table


def _one_byte_off(message: bytes, chance: random.Random) -> bytes:
    result = bytearray(message)
    result[chance.randrange(len(result))] ^= chance.randrange(1, 256)
    return bytes(result)


def _dtc_datagram(chance: random.Random) -> bytes:
    command, count = chance.choice([*dtc.DATA_COUNTS.items(), (chance.randrange(128), chance.randrange(5))])
    values = chance.choices(_EDGE_VALUES, k=count)
    if chance.random() < 0.2:
        command, values = dtc.MOVE, [chance.randint(1, 2), chance.randrange(50), 0]
    body = bytes((dtc.DEVICE, command, len(values), *values))
    return body + bytes((functools.reduce(operator.xor, body) & 0x7F,))


def run_dtc(chance: random.Random, datagrams: int) -> Figures:
    figures = Figures()
    table = _table_with(chance, {pit_cells.DTC: pit_cells.ON})
    replies = bytearray()
    table.on_serial_byte = replies.append
    table.send_serial(_DTC_START)
    table.run(0.2)
    expect(dtc.DEVICE in replies, "the pit does not speak DTC")
    for is_noise in (True, False):
        for _ in range(datagrams // 2):
            datagram = _dtc_datagram(chance)
            if is_noise:
                datagram = chance.choice((chance.randbytes(12), _one_byte_off(datagram, chance)))
            elif chance.random() < 0.1:
                datagram = _DTC_START
            table.send_serial(datagram)
            table.run(table.serial_backlog_us / 1e6 + (0.4 if not is_noise and chance.random() < 0.1 else 0))
            figures.add("damaged datagrams" if is_noise else "whole ones with any contents")
        table.run(1)
        expect(not (is_noise and table.starts), "noise started the motor")
    figures.add("starts by those", table.starts)
    return figures


def run_sfr(chance: random.Random, replies: int) -> Figures:
    """The bridge waits for a reply that shows the throttle held. A damaged one must not pass for it."""
    figures = Figures()
    table = _table_with(chance, {pit_cells.SFR: 1})
    heard = bytearray()
    table.sfr.listeners.append(heard.append)
    for is_noise in (True, False):
        for _ in range(replies // 2):
            if not table.status.is_active:
                table.remote.start(table.ahead(RIGHT), RIGHT)
            heard.clear()
            table.run_until(lambda: len(heard) >= sfr.FRAME_SIZE, 10)
            reply = bytearray(chance.choices((0, 0, 0, 1, 2, 255), k=sfr.FRAME_SIZE))
            reply[:2] = heard[:2]
            if is_noise:
                sfr.begin(reply, heard[0], heard[1])
                reply[sfr.STATE] = sfr.DRIVING
            sfr.seal(reply)
            if is_noise:
                reply[:] = chance.choice(
                    (_one_byte_off(bytes(reply), chance), chance.randbytes(50), reply[:-1])
                )
            table.sfr.send(bytes(reply))
            figures.add("damaged replies" if is_noise else "whole ones with any contents")
        expect(not (is_noise and table.starts), "a damaged reply released the bridge")
    return figures


def run_om32(chance: random.Random, messages: int) -> Figures:
    figures = Figures()
    board = VirtualOm32()
    message = bytearray(2 * om32.LENGTH)
    now_ms = 0
    for is_noise in (True, False):
        for _ in range(messages // 2):
            command, output = (chance.randrange(chance.choice((32, 128))) for _ in range(2))
            om32.encode(message, 0, command, output, chance.choice((*_EDGE_VALUES, chance.randrange(128))))
            whole = bytes(message[: om32.LENGTH])
            if is_noise:
                board.receive(_one_byte_off(whole, chance))
                for _ in range(chance.choice((0, 10))):
                    board.receive_frame(chance.randrange(1024))
                board.receive(b"\0")  # any other module's address ends a message
            else:
                board.receive(whole)
            now_ms += chance.choice((1, 3, 20))
            board.poll(now_ms)
            figures.add("damaged messages" if is_noise else "whole ones with any contents")
        expect(not (is_noise and any(board.levels)), "noise switched an output")
    expect(board.logic.obeyed, "no message was obeyed")
    return figures


def run_panel(chance: random.Random, count: int) -> Figures:
    """Whatever the display board hears, it orders no move unless a hand does."""
    figures = Figures()
    table = SoakTable(chance, quick_flashes(is_fast=True))
    VirtualPanel(table)
    while figures["bytes"] < count:
        noise = chance.choice((b"XYZ", b"")) + b"".join(
            bytes((chance.choice(b"FELAGHO\0"), chance.randrange(256), chance.randrange(256)))
            for _ in range(4)
        )
        for byte in noise:
            table.rs232.tell(byte)
        table.run(0.008)
        figures.add("bytes", len(noise))
    table.run(1)
    expect(not table.starts, "noise made the panel order a move")
    return figures


def run_mebtron(chance: random.Random, lines: int) -> Figures:
    """Its protocol has no check either, so only noise that holds no command must leave the cards alone."""
    figures = Figures()
    interface = VirtualInterface()
    interface.run_ms(100)
    samples = (
        b"G1:0:49",
        b"G2:50:149",
        b"N1:5:12",
        b"N2:120:3",
        b"N3:200:5",
        b"N4",
        b"N7",
        b"G3",
        b"T0",
        b"T2:9",
    )
    for is_noise in (True, False):
        for _ in range(lines // 2):
            line = chance.randbytes(20).translate(None, b"GNTgnt") if is_noise else chance.choice(samples)
            if not is_noise and chance.random() < 0.6:
                line = mutated(line, chance)[:60]
            interface.line.send(line + b"\r")
            interface.run_ms(interface.line.backlog_us // 1000 + 1)
            figures.add("lines of noise" if is_noise else "commands, whole or damaged")
        cards = [*interface.cards.throttles.values(), *interface.cards.turnouts.values()]
        expect(not (is_noise and any(card.value for card in cards)), "noise set a card")
    return figures
