"""Which HTTP routes stand for which actions."""

import re

from dp.state.event import ACTIONS

NATIVE_PREFIX = "/api/v1/actions/"
# DirectPipe's routes, under /api/. A route's variables are its action's parameters.
ACTION_ROUTES = {
    "bypass/master": "master_bypass",
    "bypass/<index>/toggle": "plugin_bypass",
    "bypass/<index>": "plugin_bypass",
    "mute/panic": "panic_mute",
    "mute/toggle": "panic_mute",
    "volume/<target>/<value>": "set_volume",
    "preset/<index>": "load_preset",
    "slot/<slot>": "switch_preset_slot",
    "gain/<delta>": "input_gain",
    "input-mute/toggle": "input_mute_toggle",
    "monitor/toggle": "monitor_toggle",
    "recording/toggle": "recording_toggle",
    "ipc/toggle": "ipc_toggle",
    "plugin/<index>/param/<parameter>/<value>": "set_plugin_parameter",
    "xrun/reset": "xrun_reset",
    "limiter/toggle": "safety_limiter_toggle",
    "limiter/ceiling/<value>": "set_safety_limiter_ceiling",
    "auto/add": "auto_processors_add",
}
_ACTION_PREFIX = re.compile(f"(?:{'|'.join(re.sub('<[a-z]+>', '[^/]+', rule) for rule in ACTION_ROUTES)})(?=/|$)")


def canonical_path(path: str) -> str:
    """Normalises a DirectPipe route as DirectPipe does: it drops empty segments, and any after an action's route."""
    match [segment for segment in path.split("/") if segment]:
        case ["api", *segments] if segments[:1] != ["v1"]:
            route = "/".join(segments)
            return f"/api/{found[0] if (found := _ACTION_PREFIX.match(route)) else route}"
    return path


def is_panic_route(path: str) -> bool:
    if path.startswith(NATIVE_PREFIX):
        name = path.removeprefix(NATIVE_PREFIX)
    else:
        name = ACTION_ROUTES.get(path.removeprefix("/api/"), "")
    return name in ACTIONS and ACTIONS[name].is_panic
