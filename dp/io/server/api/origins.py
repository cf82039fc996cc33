"""Refuses requests from untrusted web pages. Scripts send no Origin or Referer, so they need no set-up."""

import re
from collections.abc import Callable, Mapping
from urllib.parse import urlsplit

from dp.io.server.api.addresses import host_names
from dp.state.model import AppState

LOOPBACK = re.compile(r"(localhost|127\.0\.0\.1|\[::1\])(?::(\d+))?")
HOST = re.compile(r"(?:\d{1,3}(?:\.\d{1,3}){3}|\[[0-9a-f:.]+\]|(?P<name>[a-z0-9._-]+?)\.?)(?::\d+)?")
# The routes that any page may read. DirectPipe's Stream Deck plugin reads them from its settings pages, which are local
# files.
OPEN_TO_PAGES = re.compile(r"/api/(perf|plugins|plugin/\d+/params)")


def page_origin(headers: Mapping[str, str]) -> str | None:
    """Returns the origin of the page that made a request. An image or a link sends only a Referer."""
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
    # Checking Host stops DNS rebinding, where a page points its own domain at this machine.
    if not LOOPBACK.fullmatch(headers.get("host", "localhost").lower()):
        return "dp answers only to localhost and 127.0.0.1"
    return _page_objection(headers, lambda origin: is_trusted(origin, state), bool(OPEN_TO_PAGES.fullmatch(path)))


def network_objection(path: str, headers: Mapping[str, str], state: AppState, secure: bool) -> str | None:
    """Why the network port refuses a request, if it does. Any IP address may be the Host: DNS cannot rebind it."""
    host = headers.get("host", "").lower()
    names = (None, "localhost", *host_names(), *map(str.lower, state.preferences.network.names))
    if not (parts := HOST.fullmatch(host)) or parts["name"] not in names:
        return "dp does not answer to that name. To add one: dp ctl set_network names=NAME"
    # A proxy in front may have added the TLS.
    trusted = (f"https://{host}", *[f"http://{host}"] * (not secure), *state.preferences.allowed_origins)
    # Over plain HTTP a browser sends no Sec-Fetch-Site to another machine, so an <img> may look like a script.
    is_bare = not any(name in headers for name in ("origin", "referer", "sec-fetch-site", "authorization", "dp-client"))
    acts_on_get = path.startswith("/api/") and not path.startswith("/api/v1/")
    if is_bare and acts_on_get and headers.get("user-agent", "").startswith("Mozilla/"):
        return "a browser that does not name its page may not use this route. A script can send a Dp-Client header"
    return _page_objection(headers, trusted.__contains__, is_open=False)


def _page_objection(headers: Mapping[str, str], trusts: Callable[[str], bool], is_open: bool) -> str | None:
    if "prefetch" in headers.get("sec-purpose", "") + headers.get("purpose", ""):
        return "dp does not act on a browser's prefetch"
    if is_open:
        return None
    origin = page_origin(headers)
    if origin is not None and not trusts(origin):
        return f"pages from {origin[:200]} may not use dp. To allow them: dp ctl allow_origin origin=ORIGIN"
    if origin is None and headers.get("sec-fetch-site", "none") not in ("none", "same-origin"):
        return "a web page that does not name its origin may not use dp"
    return None
