"""What scripts written for DirectPipe rely on."""

import json
import urllib.request

import pytest

from dp.io.formats.directpipe.actions import PARAMETERS


def pick(data, path):
    for key in path.split("."):
        data = data[int(key) if key.isdigit() else key]
    return data


def command(socket, action, **params):
    socket.send(json.dumps({"type": "action", "action": action, "params": params}))


def wait_for(socket, path, value):
    while (message := json.loads(socket.recv(10)))["type"] != "state" or pick(message["data"], path) != value:
        pass


def test_each_route_has_acted_by_the_time_it_answers(dp):
    for route, path, value in [
        ("bypass/2/toggle", "plugins.2.bypass", True),
        ("bypass/master", "plugins.0.bypass", True),
        ("bypass/master", "plugins.2.bypass", True),
        ("volume/monitor/.25", "volumes.monitor", 0.25),
        ("volume/input/2", "volumes.input", 2),
        ("gain/-0.7", "volumes.input", 1.3),
        ("input-mute/toggle", "input_muted", True),
        ("monitor/toggle", "monitor_enabled", True),
        ("ipc/toggle", "ipc_enabled", True),
        ("limiter/toggle", "safety_limiter.enabled", False),
        ("limiter/ceiling/-2.5", "safety_limiter.ceiling_dB", -2.5),
        ("slot/3", "preset", "D"),
        ("preset/1", "plugins", []),
        ("auto/add", "plugins.0.type", "builtin_filter"),
        ("xrun/reset", "active_slot", 5),
        ("mute/panic", "ipc_enabled", False),
        ("mute/toggle", "ipc_enabled", True),
    ]:
        status, body = dp.http(f"/api/{route}")
        assert (status, body["ok"], pick(dp.legacy(), path)) == (200, True, value), route


def test_all_nineteen_commands(dp):
    steps = [
        ("plugin_bypass", {"index": 1}, "plugins.1.bypass", True),
        ("master_bypass", {}, "master_bypassed", True),
        ("set_volume", {"target": "output", "value": -0.05}, "volumes.output", 0),
        ("toggle_mute", {"target": "output"}, "output_muted", True),
        ("toggle_mute", {"target": "input"}, "muted", True),
        ("panic_mute", {"muted": False}, "muted", False),
        ("input_gain", {"delta": 2, "unknown": 1}, "volumes.input", 1.2),
        ("set_plugin_parameter", {"pluginIndex": 0, "paramIndex": 1, "value": 1}, "muted", False),
        ("load_preset", {"index": 4}, "active_slot", 4),
        ("next_preset", {}, "active_slot", 0),
        ("switch_preset_slot", {"slot": 2}, "active_slot", 2),
        ("previous_preset", {}, "active_slot", 1),
        ("auto_processors_add", {}, "auto_slot_active", True),
        ("input_mute_toggle", {}, "input_muted", True),
        ("monitor_toggle", {}, "monitor_enabled", True),
        ("recording_toggle", {}, "recording", True),
        ("recording_toggle", {}, "recording", False),
        ("ipc_toggle", {}, "ipc_enabled", True),
        ("xrun_reset", {}, "muted", False),
        ("safety_limiter_toggle", {}, "safety_limiter.enabled", False),
        ("set_safety_limiter_ceiling", {"value": -1}, "safety_limiter.ceiling_dB", -1),
    ]
    assert {step[0] for step in steps} == set(PARAMETERS)
    with dp.websocket() as socket:
        for action, params, path, value in steps:
            command(socket, action, **params)
            if (path, value) != ("muted", False) or action == "panic_mute":
                wait_for(socket, path, value)
    assert dp.http("/api/plugin/0/params")[1][1] == {"index": 1, "name": "High-pass frequency", "value": 1}


def test_a_bypass_toggle_does_what_the_client_sees(dp):
    def after(route):
        assert dp.http(f"/api/bypass/{route}")[0] == 200
        state = dp.legacy()
        return "".join("-" if plugin["bypass"] else "o" for plugin in state["plugins"]), state["master_bypassed"]

    assert [after(route) for route in ("master", 1, 0, 2)] == [
        ("---", True),
        ("-o-", False),
        ("oo-", False),
        ("ooo", False),
    ]
    assert [after(route) for route in (0, 1, 2, "master")][2:] == [("---", True), ("ooo", False)]
    with dp.websocket() as socket:
        command(socket, "master_bypass")
        wait_for(socket, "master_bypassed", True)
        command(socket, "plugin_bypass", index=2)
        wait_for(socket, "plugins.2.bypass", False)


def test_the_loose_spellings_of_routes(dp):
    assert [dp.http(path)[1] for path in ("/api", "/api/")] == [{"info": "DirectPipe API v1.0"}] * 2
    assert dp.http("/api//status/")[1]["type"] == "state"
    assert dp.http("/api/bypass/master/toggle")[1]["action"] == "master_bypass"
    assert dp.http("/api/midi/note/2/60")[1].items() >= {"ch": 2, "note": 60, "velocity": 127}.items()
    assert dp.http("/api/midi/cc/2/7/0")[1].items() >= {"ch": 2, "cc": 7, "value": 0}.items()
    assert [dp.http(f"/api/midi/{route}")[0] for route in ("bend/1/1/1", "cc/1/1")] == [400] * 2
    assert [dp.http("/api/mute/panic", method)[0] for method in ("PUT", "DELETE")] == [405] * 2
    preflight = urllib.request.Request(f"http://127.0.0.1:{dp.client.port}/api/mute/panic", method="OPTIONS")
    with urllib.request.urlopen(preflight) as answer:
        assert (answer.status, dp.legacy()["muted"]) == (204, False)
    assert (dp.http("/api/mute//toggle/")[1]["action"], dp.legacy()["muted"]) == ("toggle_mute", True)


def test_the_loose_types_of_parameters(dp):
    with dp.websocket() as socket:
        for action, params, path, value in [
            ("set_volume", {"target": "output", "value": "0.5"}, "volumes.output", 0.5),
            ("plugin_bypass", {"index": True}, "plugins.1.bypass", True),
            ("input_gain", {"delta": 1000}, "volumes.input", 2),
            ("switch_preset_slot", {"slot": "3"}, "active_slot", 3),
            ("panic_mute", {"muted": 1}, "muted", True),
            ("panic_mute", {"muted": "false"}, "muted", False),
        ]:
            command(socket, action, **params)
            wait_for(socket, path, value)


def test_a_reply_says_when_panic_blocked_it(dp):
    dp.http("/api/mute/panic")
    status, body = dp.http("/api/volume/output/0.5")
    assert (status, body["ok"], body["blocked"], dp.legacy()["volumes"]["output"]) == (200, False, True, 1)


def test_the_read_only_routes(dp):
    assert dp.http("/api/perf")[1]["sampleRate"] == 48000
    assert dp.http("/api/plugin/1/param/1/0.25")[0] == 200
    assert dp.http("/api/plugin/1/params")[1][1]["value"] == 0.25
    listed = dp.http("/api/plugins")[1]
    assert [(row["name"], row["parameterCount"]) for row in listed][::2] == [("Filter", 4), ("Auto Gain", 6)]


def test_bad_requests_change_nothing(dp):
    before = dp.client.state().settings
    bad = "volume/input/nan volume/input/inf volume/input/1e99 volume/input/%D9%A1 slot/1.5 slot/-1 gain/2.1"
    for route in [*bad.split(), "midi/cc/0/1/1", "slot/" + "9" * 5000]:
        status, body = dp.http(f"/api/{route}")
        assert (status, "error" in body) == (400, True), route
    assert [dp.http(f"/api/{route}")[0] for route in ("bypass/9/toggle", "plugin/9/params", "x")] == [404] * 3
    assert [dp.http("/api/mute/panic", method)[0] for method in ("POST", "HEAD")] == [405] * 2
    assert dp.client.state().settings == before


def test_junk_gets_an_error_and_leaves_the_connection_open(dp):
    volume = '{"type": "action", "action": "set_volume", "params": {"target": "input", "value": %s}}'
    before = dp.client.state().settings
    with dp.websocket() as socket:
        for junk in [
            "x",
            "[]",
            b"\xff",
            "[" * 5000,
            "[" * 40 + "]" * 40,
            *(volume % v for v in ("NaN", "1e999", '"loud"', '"nan"', "[1]")),
        ]:
            socket.send(junk)
            while json.loads(socket.recv(10))["type"] != "error":
                pass
        assert dp.client.state().settings == before
        command(socket, "panic_mute")
        wait_for(socket, "muted", True)


def test_state_is_pushed_only_on_change(dp):
    dp.client.act("panic_mute")
    with dp.websocket() as socket:
        messages = [socket.recv(10)]
        for _ in range(20):
            dp.client.act("panic_mute", muted=True)
        dp.client.act("input_mute_toggle")
        while not json.loads(messages[-1])["data"]["input_muted"]:
            messages.append(socket.recv(10))
    assert len(messages) <= len(set(messages)) + 1 < 7  # One may be the repeat that follows a change.


@pytest.mark.parametrize(
    ("binding", "routes", "path", "value"),
    [
        (
            {"mode": "toggle", "action": "input_mute_toggle"},
            "cc/1/7/64 cc/1/7/127 cc/1/7/0",
            "input_muted",
            True,
        ),
        ({"mode": "continuous", "action": "input_gain"}, "cc/9/7/64 cc/9/7/127", "volumes.input", 2),
        ({"mode": "note", "message": "note", "action": "panic_mute"}, "note/1/7/9 note/1/7/0", "muted", True),
    ],
)
def test_injected_midi_drives_the_bindings(dp, binding, routes, path, value):
    dp.client.act("restore", settings={"setup": {"controls": {"midi": [{"message": "cc", "number": 7, **binding}]}}})
    for route in routes.split():
        assert dp.http(f"/api/midi/{route}")[0] == 200
    assert pick(dp.legacy(), path) == value
