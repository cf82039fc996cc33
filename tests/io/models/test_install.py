import os
from unittest import mock

import pytest

from dp.audio.model_file import model_path, read_weights
from dp.errors import DpError
from dp.io.models import install as installing
from dp.io.models.install import install
from dp.io.models.installed import installed_models
from dp.state.noise_models import DEEP_FILTER_NET
from tests.support.model_server import model_server
from tests.support.models import ARCHIVE, installed_file


@pytest.fixture
def server(tmp_path):
    with model_server() as server, mock.patch.dict(os.environ, server.env, DP_MODELS=str(tmp_path / "models")):
        yield server


def test_a_download_shows_progress_and_stores_only_the_converted_model(server):
    received = []
    path = install(DEEP_FILTER_NET, progress=received.append)
    assert len(received) > 10
    assert received == sorted(received)
    assert received[-1] == len(server.body)
    assert list(path.parent.iterdir()) == [path]
    assert path.read_bytes() == installed_file()


FAULTS = {
    "the server answered 404": lambda server: setattr(server, "status", 404),
    "only 1,000 of 7,983,136 bytes arrived": lambda server: vars(server).update(body=bytes(1000), promised=7983136),
    "wrong SHA-256": lambda server: setattr(server, "body", server.body[:-1] + b"?"),
    "has the wrong SHA-256": lambda server: setattr(server, "body", server.body * 2),
    "the server stopped sending": lambda server: server.may_finish.clear(),
    "no connection": lambda server: (server.shutdown(), server.server_close()),
    "not an http or https address": lambda _: os.environ.update(DP_MODEL_ADDRESS=ARCHIVE.as_uri()),
}


@pytest.mark.parametrize("cause", FAULTS)
def test_a_failed_download_names_its_cause_and_keeps_what_was_installed(server, cause, monkeypatch):
    if "stopped" in cause:
        monkeypatch.setattr(installing, "STALL_S", 0.3)
    path = model_path(DEEP_FILTER_NET)
    path.parent.mkdir()
    path.write_bytes(b"earlier")
    FAULTS[cause](server)
    with pytest.raises(DpError, match=f"{cause}.*--from FILE"):
        install(DEEP_FILTER_NET)
    assert [file.read_bytes() for file in path.parent.iterdir()] == [b"earlier"]


def test_a_wrong_file_is_refused(server, tmp_path):
    (tmp_path / "page.html").write_text("<html>")
    for name, cause in (("page.html", "SHA-256 differs"), ("missing", "Cannot read"), ("", "Cannot read")):
        with pytest.raises(DpError, match=cause):
            install(DEEP_FILTER_NET, tmp_path / name)
    assert not (tmp_path / "models").exists()


def test_a_damaged_model_does_not_count_as_installed(server):
    whole, path = installed_file(), model_path(DEEP_FILTER_NET)
    path.parent.mkdir()
    for damaged in (b"", whole[:-1], whole + b"?", whole[:5000] + b"????" + whole[5004:]):
        path.write_bytes(damaged)
        assert installed_models() == ()
        with pytest.raises(DpError, match="is damaged"):
            read_weights(DEEP_FILTER_NET)
    path.write_bytes(whole)
    assert installed_models() == (DEEP_FILTER_NET,)
