"""Says when a newer dp is out. It never downloads or installs one."""

import functools
import logging
import ssl
import time
from http.client import HTTPException
from urllib import request
from urllib.error import HTTPError
from urllib.parse import urlsplit

import anyio
import certifi
import orjson
from packaging.version import Version

import dp
from dp.state.events.desktop import UpdateFound
from dp.state.store import Store

log = logging.getLogger("dp.app")
INTERVAL_S, TIMEOUT_S = 24 * 60 * 60, 15
LARGEST_ANSWER, LONGEST_TAG, LONGEST_PAGE = 1 << 20, 64, 2048


def _web_address(text: str) -> str:
    parts = urlsplit(text)
    if parts.scheme not in ("http", "https") or not parts.hostname or not text.isprintable() or " " in text:
        raise ValueError(f"{text[:80]!r} is not an http or https address")
    return text


@functools.cache  # Reading the roots is slow.
def _trust() -> ssl.SSLContext:
    trust = ssl.create_default_context()
    trust.load_verify_locations(certifi.where())  # On macOS, Python may have no roots of its own.
    return trust


def _opener() -> request.OpenerDirector:
    """urllib's own would follow a redirect to ftp."""
    opener = request.OpenerDirector()
    for handler in (
        request.ProxyHandler(),
        request.HTTPHandler(),
        request.HTTPSHandler(context=_trust()),
        request.HTTPRedirectHandler(),
        request.HTTPErrorProcessor(),
        request.HTTPDefaultErrorHandler(),
        request.UnknownHandler(),
    ):
        opener.add_handler(handler)
    return opener


def _fetch(address: str) -> bytes:
    headers = {"Accept": "application/json", "User-Agent": f"dp/{dp.__version__}"}
    deadline, body = time.monotonic() + TIMEOUT_S, b""
    try:
        with _opener().open(request.Request(_web_address(address), headers=headers), timeout=TIMEOUT_S) as response:
            while chunk := response.read1(1 << 16):
                body += chunk
                if len(body) > LARGEST_ANSWER:
                    raise ValueError("the answer is too large")
                if time.monotonic() > deadline:
                    raise TimeoutError
    except HTTPError as refusal:
        refusal.close()  # It holds the connection.
        raise
    return body


def _newer_release(address: str) -> UpdateFound | None:
    match orjson.loads(_fetch(address)):
        case {"tag_name": str(tag), "html_url": str(page)} if len(tag) <= LONGEST_TAG and len(page) <= LONGEST_PAGE:
            version = Version(tag)
            return UpdateFound(str(version), _web_address(page)) if version > Version(dp.__version__) else None
    raise ValueError("the answer has no usable tag_name and html_url")


async def _check_daily(store: Store, address: str) -> None:
    while address:
        try:
            with anyio.fail_after(TIMEOUT_S):
                found = await anyio.to_thread.run_sync(_newer_release, address, abandon_on_cancel=True)
        except (OSError, HTTPException, ValueError) as error:
            log.warning("The update check failed: %s", str(error) or type(error).__name__)
        else:
            if found:
                store.dispatch(found)
        await anyio.sleep(INTERVAL_S)


async def check_for_updates(store: Store) -> None:
    await store.follow(lambda state: state.preferences.release_address, functools.partial(_check_daily, store))
