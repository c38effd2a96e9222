import hashlib
import http.client
import io
import urllib.error
from unittest import mock

import pytest

from dsd2010.tools.cli import main
from dsd2010.tools.errors import UserError
from dsd2010.tools.flash import image

PINNED = b"UF2\n the pinned image"


@pytest.fixture(autouse=True)
def urlopen(monkeypatch):
    """In place of the network."""
    stand_in = mock.Mock(side_effect=lambda *_, **__: io.BytesIO(PINNED))
    monkeypatch.setattr(image.urllib.request, "urlopen", stand_in)
    return stand_in


@pytest.fixture(autouse=True)
def cached(tmp_path, monkeypatch):
    monkeypatch.delenv("DSD_MICROPYTHON_UF2", raising=False)
    monkeypatch.setattr(image.platformdirs, "user_cache_path", lambda name: tmp_path / name)
    monkeypatch.setattr(image, "SHA256", hashlib.sha256(PINNED).hexdigest())
    return tmp_path / "dsd2010" / "RPI_PICO-20250415-v1.25.0.uf2"


def test_looking_for_the_image_never_downloads(urlopen):
    assert image.find_image() is None
    urlopen.assert_not_called()


def test_the_image_is_downloaded_once_into_the_cache(urlopen, cached):
    assert image.get_image() == image.get_image() == image.find_image() == cached
    assert cached.read_bytes() == PINNED
    url = "https://micropython.org/resources/firmware/RPI_PICO-20250415-v1.25.0.uf2"
    assert [call.args for call in urlopen.call_args_list] == [(url,)]


def test_a_damaged_cached_image_is_not_used_but_replaced(cached):
    cached.parent.mkdir()
    cached.write_bytes(PINNED[:-1])
    assert image.find_image() is None
    assert image.get_image().read_bytes() == PINNED


def test_a_download_with_another_hash_is_not_kept(urlopen, cached):
    urlopen.side_effect = [io.BytesIO(b"<html>")]
    with pytest.raises(UserError, match="SHA-256"):
        image.get_image()
    assert not cached.exists()


@pytest.mark.parametrize(
    "error", [urllib.error.URLError("no route"), TimeoutError(), http.client.IncompleteRead(b"")]
)
def test_a_failed_download_says_where_to_put_the_file(urlopen, cached, error, capsys):
    urlopen.side_effect = error
    assert main(["image"]) == 1
    assert f"Save that file as {cached}" in capsys.readouterr().err


def test_the_environment_names_another_image_whatever_its_hash(urlopen, tmp_path, monkeypatch):
    other = tmp_path / "other.uf2"
    other.write_bytes(b"UF2\n another release")
    monkeypatch.setenv("DSD_MICROPYTHON_UF2", str(other))
    assert image.get_image() == other
    urlopen.assert_not_called()


@pytest.mark.parametrize("name", ["missing.uf2", "text.uf2", "."])
def test_the_environment_must_name_a_uf2_file(tmp_path, monkeypatch, name):
    (tmp_path / "text.uf2").write_text("text")
    monkeypatch.setenv("DSD_MICROPYTHON_UF2", str(tmp_path / name))
    with pytest.raises(UserError, match="not a UF2 file"):
        image.find_image()


def test_the_command_prints_the_path(cached, capsys):
    assert main(["image"]) == 0
    assert capsys.readouterr().out == f"{cached}\n"
