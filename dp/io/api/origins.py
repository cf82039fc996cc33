"""Keeps web pages out. Scripts send none of the headers that give a page away, and need no set-up."""

import re
from collections.abc import Mapping
from urllib.parse import urlsplit

from dp.state.model import AppState

LOOPBACK = re.compile(r"(localhost|127\.0\.0\.1|\[::1\])(?::(\d+))?")
# The settings pages of DirectPipe's Stream Deck plugin are local files that read these.
OPEN_TO_PAGES = re.compile(r"/api/(perf|plugins|plugin/\d+/params)")


def page_origin(headers: Mapping[str, str]) -> str | None:
    """An image or a link sends no Origin, only a Referer."""
    if "origin" in headers:
        return headers["origin"].lower()
    if "referer" not in headers:
        return None
    try:
        referer = urlsplit(headers["referer"].lower())
    except ValueError:
        return "null"
    return f"{referer.scheme}://{referer.netloc}"


def is_trusted(origin: str, state: AppState) -> bool:
    own = LOOPBACK.fullmatch(origin.removeprefix("http://"))
    own_ports = (str(state.status.http_port), str(state.status.websocket_port))
    return origin in state.preferences.allowed_origins or bool(own and own[2] in own_ports)


def objection(path: str, headers: Mapping[str, str], state: AppState) -> str | None:
    # Under any other name, a page that has rebound its own domain to this machine would be same-origin.
    if not LOOPBACK.fullmatch(headers.get("host", "localhost").lower()):
        return "dp answers only to localhost and 127.0.0.1"
    if "prefetch" in headers.get("sec-purpose", "") + headers.get("purpose", ""):
        return "dp does not act on a browser's prefetch"
    if OPEN_TO_PAGES.fullmatch(path):
        return None
    origin = page_origin(headers)
    if origin is not None and not is_trusted(origin, state):
        return f"pages from {origin[:200]} may not use dp. To allow them: dp ctl allow_origin origin=ORIGIN"
    if origin is None and headers.get("sec-fetch-site", "none") not in ("none", "same-origin"):
        return "a web page that does not name its origin may not use dp"
    return None
