"""Who made an HTTP request, and which permission its route needs."""

import re
from collections.abc import Mapping
from typing import Literal

from quart import request

from dp.io.server.api.account_shapes import COOKIE
from dp.io.server.api.action_routes import is_panic_route
from dp.io.server.auth import Caller, Permission
from dp.io.server.auth.account_store import TOKEN_LIFE_S
from dp.state.events.mutes import PanicMute

SCOPE_KEY = "dp.caller"
# `nothing` needs no login. `identity` needs a login or anonymous access, and the handler checks the permission.
Need = Permission | Literal["nothing", "identity"]
_ROUTES: dict[Need, re.Pattern[str]] = {
    "nothing": re.compile(r"/|/overlay|/panel|/app/.+|/api/v1/(login|pair|logout|me)"),
    "operate": re.compile(r"/api/midi/.+"),
    "identity": re.compile(
        r"/api/v1/(actions/\w+|me/\w+)|/api/plugin/[^/]+/param/.+"
        r"|/api/(bypass|mute|volume|preset|slot|gain|input-mute|monitor|recording|ipc|xrun|limiter|auto)/.+"
    ),
    "view": re.compile(
        r"/api/(|status|perf|plugins|plugin/[^/]+/params)"
        r"|/api/v1/(state|events|history|openapi\.json|panels|panels/of/.+)"
    ),
    "edit": re.compile(r"/api/v1/(export/.+|panels/(check|install|picture|remove))"),
}


def need_of(path: str, websocket: bool = False) -> Need:
    if websocket:  # DirectPipe's WebSocket shares its path with the remote's page.
        return "view"
    if is_panic_route(path):  # Checked here and not in the handler, since panic skips the queue.
        return PanicMute.permission
    return next((need for need, routes in _ROUTES.items() if routes.fullmatch(path)), "administer")


def token_in(headers: Mapping[str, str]) -> str:
    scheme, _, token = headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        return token.strip()
    found = re.search(rf"(?:^|;) *{COOKIE}=([\w-]+)", headers.get("cookie", ""))
    return found[1] if found else ""


def source_named(name: str | None, otherwise: str) -> str:
    """The source shown in the history. The client chooses `name`, so nothing may trust it."""
    return f"{otherwise} ({name})" if name and re.fullmatch(r"[\w .-]{1,32}", name, re.ASCII) else otherwise


def cookie(token: str, secure: bool) -> str:
    """The Set-Cookie header. An empty token removes the cookie."""
    life = TOKEN_LIFE_S if token else 0
    return f"{COOKIE}={token}; Max-Age={life}; Path=/; HttpOnly; SameSite=Strict" + "; Secure" * secure


def caller() -> Caller:
    """The caller of the request that Quart is handling."""
    found: Caller = request.scope[SCOPE_KEY]  # type: ignore[literal-required]
    return found
