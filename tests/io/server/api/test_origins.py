"""No web page can control dp unless the user allows it."""

import pytest
from websockets.exceptions import InvalidStatus

PAGES = [
    {"Origin": "https://evil.test"},
    {"Origin": "null"},
    {"Origin": "http://localhost:3000"},
    {"Referer": "https://evil.test/page"},
    {"Sec-Fetch-Site": "cross-site"},
    {"Sec-Fetch-Site": "same-site"},
    {"Sec-Fetch-Site": "none", "Sec-Purpose": "prefetch;prerender"},
    {"Host": "evil.test:8766", "Sec-Fetch-Site": "same-origin"},
    {"Host": "localhost.evil.test"},
]


def test_a_page_can_neither_act_nor_read(dp):
    dp.client.act("panic_mute")
    for headers in PAGES:
        for method, path in [
            ("GET", "/api/mute/panic"),
            ("POST", "/api/v1/actions/panic_mute"),
            ("GET", "/api/status"),
        ]:
            assert dp.http(path, method, headers=headers)[0] == 403, headers
            assert "Access-Control-Allow-Origin" not in dp.headers
    assert dp.legacy()["muted"]


@pytest.mark.parametrize("path", ["/", "/api/v1/events"])
def test_a_page_cannot_open_a_websocket(dp, path):
    with pytest.raises(InvalidStatus, match="403"), dp.websocket(path, origin="https://evil.test"):
        pass


def test_scripts_and_the_address_bar_need_no_set_up(dp):
    assert dp.http("/api/status", headers={"Sec-Fetch-Site": "none", "Host": "localhost:8766"})[0] == 200
    with dp.websocket(origin=f"http://localhost:{dp.status.websocket_port}") as socket:
        assert "state" in socket.recv(10)


def test_the_stream_deck_pages_can_read_their_three_routes(dp):
    for path in ("/api/perf", "/api/plugins", "/api/plugin/0/params"):
        assert dp.http(path, headers={"Origin": "null", "Sec-Fetch-Site": "cross-site"})[0] == 200
        assert dp.headers["Access-Control-Allow-Origin"] == "*"


def test_an_allowed_origin_works_until_it_is_withdrawn(dp):
    page = {"Origin": "https://deck.test", "Sec-Fetch-Site": "cross-site"}
    dp.client.act("allow_origin", origin="https://Deck.test/")
    assert dp.http("/api/v1/actions/undo", "OPTIONS", headers=page)[0] == 200
    assert dp.http("/api/slot/1", headers=page)[0] == 200
    assert dp.headers["Access-Control-Allow-Origin"] == "https://deck.test"
    dp.client.act("allow_origin", origin="https://deck.test", allowed=False)
    assert dp.http("/api/slot/1", headers=page)[0] == 403
