import json

import pytest

from dp.client import ApiError
from dp.state.event import ACTIONS
from tests.support.waiting import eventually


def next_of(socket, kind):
    while (message := json.loads(socket.recv(10)))["type"] != kind:
        pass
    return message


@pytest.mark.parametrize(
    ("action", "body", "status"),
    [
        ("plugin_bypass", '{"index": 9}', 409),
        ("plugin_bypass", '{"index": "0"}', 400),
        ("plugin_bypass", "[]", 400),
        ("set_volume", '{"target": "input", "value": Infinity}', 400),
        ("stream_lost", '{"reason": "a fact is not an action"}', 404),
        pytest.param("restore", '{"settings":' * 40 + "1" + "}" * 40, 400, id="deep"),
        pytest.param("undo", " " * (2**20 + 1), 413, id="huge"),
    ],
)
def test_refusals(dp, action, body, status):
    before = dp.client.state().settings
    got, reply = dp.http(f"/api/v1/actions/{action}", "POST", body)
    assert (got, bool(reply["error"])) == (status, True)
    assert dp.client.state().settings == before


def test_the_client_is_typed_and_raises_what_dp_says(dp):
    dp.client.act("rename_slot", slot=1, name="<b>토크</b>")
    assert dp.client.state().setup.slots[1].name == "<b>토크</b>"
    dp.client.act("panic_mute")
    with pytest.raises(ApiError, match="blocked by panic") as raised:
        dp.client.act("undo")
    assert raised.value.status == 423
    assert dp.client.request("GET", "history")[-1]["outcome"] == "blocked"


def test_a_follower_mirrors_the_state(dp):
    updates = dp.client.follow(telemetry=True)
    assert next(updates).message["type"] == "snapshot"
    for action, params in [("add_effect", {"kind": "filter"}), ("undo", {}), ("next_preset", {})]:
        last = dp.client.act(action, **params)
    mirror = next(update.state for update in updates if update.message.get("seq") == last)
    updates.close()
    assert mirror.settings == dp.client.state().settings


def test_events_are_numbered_and_resume(dp):
    with dp.websocket("/api/v1/events") as socket:
        first = next_of(socket, "snapshot")
        socket.send('{"id": "a", "action": "input_gain"}')
        assert next_of(socket, "result")["id"] == "a"
        socket.send('{"id": 2, "action": "input_gain", "params": {"delta": 99}}')
        assert next_of(socket, "result")["outcome"] == "invalid"
    last = dp.client.act("input_gain")
    with dp.websocket(f"/api/v1/events?run={first['run']}&since={first['seq']}") as socket:
        missed = [json.loads(socket.recv(10)) for _ in range(last - first["seq"])]
    assert [message["seq"] for message in missed] == list(range(first["seq"] + 1, last + 1))
    assert {"path": ["setup", "input_gain"], "value": 1.2} in missed[-1]["changes"]
    with dp.websocket(f"/api/v1/events?run=another&since={last}") as socket:
        assert json.loads(socket.recv(10))["type"] == "snapshot"


def test_an_effect_is_analysed_only_while_a_client_watches_it(dp):
    effect = dp.client.state().setup.chain[0].id
    with dp.websocket("/api/v1/events") as socket:
        socket.send('{"type": "watch", "params": {"spectrum": true, "effect": "first"}}')
        assert next_of(socket, "result")["outcome"] == "invalid"
        socket.send(json.dumps({"type": "watch", "params": {"spectrum": True, "effect": effect}}))
        eventually(lambda: [analysis.effect for analysis in dp.client.telemetry().analyses] == [effect])
    eventually(lambda: not dp.client.telemetry().analyses and not dp.client.state().status.watchers)


def test_openapi_follows_the_registry(dp):
    paths = dp.client.request("GET", "openapi.json")["paths"]
    assert {f"/api/v1/actions/{name}" for name in ACTIONS} <= set(paths)
    body = paths["/api/v1/actions/set_safety_limiter_ceiling"]["post"]["requestBody"]
    schema = body["content"]["application/json"]["schema"]
    assert schema["properties"] == {"value": {"type": "number", "minimum": -6, "maximum": 0}}


def test_ctl_status_export_and_import_reach_a_running_dp(dp):
    dp.here("ctl", "rename_slot", "slot=0", "name=2024")
    assert json.loads(dp.here("status", "--json").stdout)["state"]["setup"]["slots"][0]["name"] == "2024"
    assert "Noise Removal" in dp.here("status").stdout
    assert "no effect 7" in dp.here("ctl", "plugin_bypass", "index=7", check=False).stderr
    dp.here("export", "auto.dppreset", "--force")
    assert "slot B" in dp.here("import", "auto.dppreset").stdout
    assert len(dp.client.state().setup.slots[1].chain) == 3
