import pytest
from serial.tools import list_ports
from serial.tools.list_ports_common import ListPortInfo

from dsd2010.tools.errors import UserError
from dsd2010.tools.flash import bootsel
from dsd2010.tools.flash.finder import find_port


def serial_port(device, vid=None, pid=None, manufacturer=None):
    info = ListPortInfo(device, skip_link_detection=True)
    info.vid, info.pid, info.manufacturer = vid, pid, manufacturer
    return info


PICO = serial_port("COM3", 0x2E8A, 0x0005, "Microsoft")
OTHER_MAKE = serial_port("/dev/ttyACM1", 0x239A, 0x80F2, "MicroPython")
RS232_ADAPTER = serial_port("/dev/ttyUSB0", 0x0403, 0x6001, "FTDI")
BUILT_IN = serial_port("/dev/ttyS0")


@pytest.fixture(autouse=True)
def ports(monkeypatch, tmp_path):
    ports = [BUILT_IN]
    monkeypatch.setattr(list_ports, "comports", lambda: ports)
    monkeypatch.setattr(bootsel, "USB_DEVICES", tmp_path)
    monkeypatch.setattr(bootsel, "drives", lambda: [tmp_path, tmp_path / "no such drive"])
    return ports


def add_usb_device(folder, product):
    (folder / "1-2").mkdir()
    (folder / "1-2/idVendor").write_text("2e8a\n")
    (folder / "1-2/idProduct").write_text(f"{product}\n")


@pytest.mark.parametrize("board", [PICO, OTHER_MAKE])
def test_the_one_board_is_found_among_other_ports(ports, tmp_path, board):
    ports += [RS232_ADAPTER, board]
    add_usb_device(tmp_path, "0005")
    assert find_port() == board.device


def test_no_board_suggests_the_cable_and_micropython():
    with pytest.raises(UserError, match=r"No Pico .* cable .* BOOTSEL .* try again\.$"):
        find_port()


def test_no_board_lists_the_other_usb_ports(ports):
    ports.append(RS232_ADAPTER)
    with pytest.raises(UserError, match=r"PORT=.*\n  /dev/ttyUSB0.*$"):
        find_port()


def test_several_boards_are_listed(ports):
    ports += [PICO, OTHER_MAKE]
    with pytest.raises(UserError, match=r"Several boards.*PORT=.*\n  /dev/ttyACM1.*\n  COM3"):
        find_port()


def test_bootsel_is_seen_among_the_usb_devices_of_linux(tmp_path):
    add_usb_device(tmp_path, "0003")
    with pytest.raises(UserError, match=r"in BOOTSEL mode.*\.uf2"):
        find_port()


def test_bootsel_is_seen_by_its_drive_on_macos_and_windows(tmp_path):
    (tmp_path / "INFO_UF2.TXT").write_text(
        "UF2 Bootloader v3.0\nModel: Raspberry Pi RP2\nBoard-ID: RPI-RP2\n"
    )
    with pytest.raises(UserError, match="in BOOTSEL mode"):
        find_port()


def test_a_board_beside_one_in_bootsel_is_not_taken_for_it(ports, tmp_path):
    ports.append(PICO)
    add_usb_device(tmp_path, "0003")
    with pytest.raises(UserError, match=r"in BOOTSEL mode.*\n.*PORT=.*\n  COM3"):
        find_port()
