"""Says when a newer dp is out. It never downloads or installs one."""

import functools
import logging
import time
from http.client import HTTPException

import anyio
import orjson
from packaging.version import Version

import dp
from dp.io.web import open_address, web_address
from dp.state.events.desktop import UpdateFound
from dp.state.store import Store

log = logging.getLogger("dp.app")
INTERVAL_S, TIMEOUT_S = 24 * 60 * 60, 15
LARGEST_ANSWER, LONGEST_TAG, LONGEST_PAGE = 1 << 20, 64, 2048


def _fetch(address: str) -> bytes:
    deadline, body = time.monotonic() + TIMEOUT_S, b""
    with open_address(address, TIMEOUT_S, accept="application/json") as response:
        while chunk := response.read1(1 << 16):
            body += chunk
            if len(body) > LARGEST_ANSWER:
                raise ValueError("the answer is too large")
            if time.monotonic() > deadline:
                raise TimeoutError
    return body


def _newer_release(address: str) -> UpdateFound | None:
    match orjson.loads(_fetch(address)):
        case {"tag_name": str(tag), "html_url": str(page)} if len(tag) <= LONGEST_TAG and len(page) <= LONGEST_PAGE:
            version = Version(tag)
            return UpdateFound(str(version), web_address(page)) if version > Version(dp.__version__) else None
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
