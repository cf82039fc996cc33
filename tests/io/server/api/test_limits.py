import contextlib
import json
import socket

import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus

from dp.io.server.api import ports
from tests.support.raw_websocket import frame, raw_websocket
from tests.support.waiting import eventually


def test_the_thirty_third_client_is_turned_away(dp):
    eventually(lambda: dp.client.state().status.clients == 0)
    with contextlib.ExitStack() as stack:
        for _ in range(32):
            stack.enter_context(dp.websocket())
        with pytest.raises(InvalidStatus, match="503"), dp.websocket():
            pass
    eventually(lambda: dp.client.state().status.clients == 0)


def test_a_frame_over_a_megabyte_closes_that_connection(dp):
    with dp.websocket(compression=None) as link:
        link.send(" " * (2**20 + 1))
        with pytest.raises(ConnectionClosed, match="1009"):
            list(link)


def test_panic_overtakes_another_clients_flood(dp):
    with raw_websocket(dp, "/") as flooder:
        start = dp.client.act("xrun_reset")
        flooder.sendall(frame("input_gain", delta=0) * 3000)
        assert dp.client.act("panic_mute") - start < 2900
        flooder.sendall(frame("input_mute_toggle"))
        eventually(lambda: dp.client.state().input_muted)


@pytest.mark.parametrize("loop", ["asyncio", "trio"])
def test_a_client_that_never_reads_holds_up_neither_others_nor_quitting(product, loop):
    client = product.start("--input", "none", "--loop", loop)
    big = {"chain": [{"kind": "plugin", "plugin": {"path": "", "name": "", "state": "A" * 900000}}]}
    with raw_websocket(product, "/api/v1/events") as deaf, product.websocket() as listener:
        for slot in range(5):
            client.act("import_slot", slot=slot, preset=big)
        deaf.sendall(frame("panic_mute"))
        while not json.loads(listener.recv(10))["data"]["muted"]:
            pass
        product.stop()


def test_a_taken_port_moves_only_its_own_server(product):
    product.choose_ports()
    wanted = json.loads((product.config / "settings.json").read_text())["settings"]["preferences"]
    with socket.create_server(("127.0.0.1", wanted["websocket_port"])):
        status = product.start("--input", "none").state().status
    assert (status.http_port, status.websocket_port) == (wanted["http_port"], wanted["websocket_port"] + 2)
    assert "is taken" in product.notices()


def test_discovery_names_the_websocket_port(monkeypatch):
    with socket.socket(type=socket.SOCK_DGRAM) as listener:
        listener.bind(("127.0.0.1", 0))
        monkeypatch.setattr(ports, "DISCOVERY_PORT", listener.getsockname()[1])
        ports.announce(8769)
        assert listener.recv(99) == b"DIRECTPIPE_READY:8769"
