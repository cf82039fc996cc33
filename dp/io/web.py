"""Outgoing HTTP and HTTPS requests. urllib and TLS are slow to import, so import this only where it is used."""

import functools
import ssl
from http.client import HTTPResponse
from typing import cast
from urllib import request
from urllib.error import HTTPError
from urllib.parse import urlsplit

import certifi

import dp


def web_address(text: str) -> str:
    parts = urlsplit(text)
    if parts.scheme not in ("http", "https") or not parts.hostname or not text.isprintable() or " " in text:
        raise ValueError(f"{text[:80]!r} is not an http or https address")
    return text


@functools.cache  # Reading the root certificates is slow.
def _trust() -> ssl.SSLContext:
    trust = ssl.create_default_context()
    trust.load_verify_locations(certifi.where())  # On macOS, Python may have no root certificates of its own.
    return trust


def _opener() -> request.OpenerDirector:
    """Returns an opener for HTTP and HTTPS only. urllib's default would follow a redirect to FTP."""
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


def open_address(address: str, timeout_s: float, accept: str = "*/*") -> HTTPResponse:
    headers = {"Accept": accept, "User-Agent": f"dp/{dp.__version__}"}
    try:
        response = _opener().open(request.Request(web_address(address), headers=headers), timeout=timeout_s)
    except HTTPError as refusal:
        refusal.close()  # The HTTPError holds the connection open.
        raise
    return cast(HTTPResponse, response)
