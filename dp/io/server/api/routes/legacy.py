"""DirectPipe's HTTP routes. All are GET."""

from typing import Any, Literal

from quart import Blueprint, Response, request

from dp.io.controls.midi.mapper import MidiMapper
from dp.io.controls.midi.message import MidiMessage
from dp.io.formats.directpipe.actions import client_action
from dp.io.formats.numbers import number_in_text
from dp.io.server.api.action_routes import ACTION_ROUTES
from dp.io.server.api.callers import caller
from dp.io.server.api.legacy_state import latency_of, legacy_state
from dp.io.server.api.replies import error, reply
from dp.io.server.auth import Access
from dp.state.codec import InvalidError, Range, shown
from dp.state.event import RefusedError, parse_action
from dp.state.events.chain import effect_at, parameters_of
from dp.state.faders import VOLUMES
from dp.state.store import Store

MIDI_FIELDS = {"cc": ("cc", "value"), "note": ("note", "velocity")}  # What DirectPipe's replies call the two bytes.


def _number(name: str, text: str, within: Range | None = None) -> float:
    if (value := number_in_text(text)) is None:
        raise InvalidError(f"{name} must be a number, not {shown(text)}")
    if within and not within.low <= value <= within.high:
        raise InvalidError(f"{name} must be from {within.low:g} to {within.high:g}, not {text}")
    return value


def legacy_routes(store: Store, access: Access, midi: MidiMapper) -> Blueprint:
    routes = Blueprint("legacy", __name__, url_prefix="/api")

    @routes.before_request
    async def only_get_acts() -> Response | None:
        if request.method == "OPTIONS":
            return Response("", 204)
        return error("this route takes GET", 405) if request.method == "HEAD" else None

    @routes.get("/")
    async def info() -> Response:
        return reply({"info": "DirectPipe API v1.0"})

    async def act(action: str, **texts: str) -> Response:
        given: dict[str, Any] = {k: text if k == "target" else _number(k, text) for k, text in texts.items()}
        params = dict(given)
        if action == "input_gain":  # The route takes the real change, and the action takes steps.
            params["delta"] = 10 * _number("delta", texts["delta"], Range(-2, 2))
        if action == "set_volume" and (scale := VOLUMES.get(texts["target"])):
            _number("value", texts["value"], Range(scale.minimum, scale.maximum))
        entry = await access.dispatch(caller(), client_action(store.state, parse_action(action, params)), "http")
        if request.path == "/api/mute/toggle":
            action = "toggle_mute"
        if entry.outcome == "refused":
            return error(entry.reason, 404)
        if entry.outcome == "blocked":
            return reply({"ok": False, "action": action, "blocked": True, "error": entry.reason})
        return reply({"ok": True, "action": action, **given})

    for rule, action in ACTION_ROUTES.items():
        routes.add_url_rule(f"/{rule}", rule, act, defaults={"action": action})

    @routes.get("/midi/<kind>/<channel>/<number>")
    @routes.get("/midi/<kind>/<channel>/<number>/<value>")
    async def inject_midi(kind: Literal["cc", "note"], channel: str, number: str, value: str | None = None) -> Response:
        if kind not in MIDI_FIELDS or (kind, value) == ("cc", None):
            raise InvalidError("this route is midi/cc/CHANNEL/NUMBER/VALUE, or midi/note/CHANNEL/NUMBER[/VELOCITY]")
        fields = {
            "channel": int(_number("channel", channel, Range(1, 16))),
            "number": int(_number("number", number, Range(0, 127))),
            "value": int(_number("value", value or "127", Range(0, 127))),
        }
        message = MidiMessage(kind, device=None, **fields)
        access.require_midi(caller(), message)
        entries = midi.handle(message)
        if blocked := next((entry for entry in entries if entry.outcome == "blocked"), None):
            return reply({"ok": False, "action": f"midi_{kind}", "blocked": True, "error": blocked.reason})
        aliases = dict(zip(("ch", *MIDI_FIELDS[kind]), fields.values(), strict=True))
        return reply({"ok": True, "action": f"midi_{kind}", **fields, **aliases})

    @routes.get("/status")
    async def status() -> Response:
        return reply({"type": "state", "data": legacy_state(store.state, store.telemetry)})

    @routes.get("/perf")
    async def perf() -> Response:
        data = legacy_state(store.state, store.telemetry)
        keys = {
            "latencyMs": "latency_ms",
            "cpuPercent": "cpu_percent",
            "sampleRate": "sample_rate",
            "bufferSize": "buffer_size",
            "xrunCount": "xrun_count",
        }
        return reply({key: data[source] for key, source in keys.items()})

    @routes.get("/plugins")
    async def plugins() -> Response:
        state = store.state
        rows = zip(state.setup.chain, legacy_state(state, store.telemetry)["plugins"], strict=True)
        return reply(
            [
                {
                    "index": index,
                    "name": row["name"],
                    "bypassed": row["bypass"],
                    "loaded": row["loaded"],
                    "parameterCount": len(parameters_of(state, effect)),
                    "latencySamples": latency_of(effect, store.telemetry),
                }
                for index, (effect, row) in enumerate(rows)
            ]
        )

    @routes.get("/plugin/<index>/params")
    async def parameters(index: str) -> Response:
        try:
            effect = effect_at(store.state, int(_number("index", index)))
        except RefusedError as refusal:
            return error(str(refusal), 404)
        return reply(
            [
                {
                    "index": i,
                    "name": p.label,
                    "value": p.to_position(p.nearest(effect.values.get(p.name, p.default))),
                }
                for i, p in enumerate(parameters_of(store.state, effect))
            ]
        )

    return routes
