import contextlib
import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import anyio
import pytest

import dp
from dp.io.desktop import updates
from dp.io.desktop.updates import check_for_updates
from dp.state.events.settings import SetPreferences
from dp.state.model import Update
from tests.io.desktop.waiting import running, until

pytestmark = pytest.mark.anyio
PAGE = "https://dp.example/release"


def release(tag, page=PAGE):
    return 200, json.dumps({"tag_name": tag, "html_url": page}).encode()


class Releases(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        self.server.may_answer.wait()
        status, body = self.server.answer
        with contextlib.suppress(ConnectionError):
            self.send_response(status)
            self.end_headers()
            self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch, store):
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setattr(dp, "__version__", "0.9.0")
    with ThreadingHTTPServer(("127.0.0.1", 0), Releases) as server:
        server.asked, server.may_answer, server.answer = [], threading.Event(), release("v0.10.0")
        server.may_answer.set()
        server.address = f"http://127.0.0.1:{server.server_port}"
        store.dispatch(SetPreferences(release_address=server.address))
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.may_answer.set()
        server.shutdown()


async def test_it_is_off_without_an_address_and_checks_each_new_one(store, server, caplog):
    store.dispatch(SetPreferences(release_address=""))
    async with running(check_for_updates, store):
        await anyio.wait_all_tasks_blocked()
        for path, version in (("/one", "0.10.0"), ("/two", "1.0.0")):
            server.answer = release(f"v{version}")
            store.dispatch(SetPreferences(release_address=server.address + path))
            await until(lambda version=version: store.state.status.update == Update(version, PAGE))
    assert server.asked == ["/one", "/two"]
    assert not caplog.text


@pytest.mark.parametrize("tag", ["v0.9", "0.9.0-rc.1", "v0.8.11"])
def test_a_release_that_is_not_newer_is_no_news(server, tag):
    server.answer = release(tag)
    assert updates._newer_release(server.address) is None


async def test_it_checks_again_and_tells_once(store, server, monkeypatch):
    monkeypatch.setattr(updates, "INTERVAL_S", 0)
    async with running(check_for_updates, store):
        await until(lambda: len(server.asked) >= 3)
    assert len(store.state.status.notices) == 1


@pytest.mark.parametrize("anyio_backend", ["asyncio"])
@pytest.mark.parametrize(
    ("answer", "logged"),
    [
        ((404, b""), "404"),
        ((200, b"<html>"), "failed"),
        ((200, b"[]"), "tag_name"),
        (release("nightly"), "nightly"),
        (release("v9", "javascript:void(0)"), "not an http"),
        ((200, b" " * (updates.LARGEST_ANSWER + 1)), "too large"),
    ],
    ids=["missing", "not json", "no release", "no version", "bad page", "huge"],
)
async def test_a_bad_answer_is_only_logged(store, server, caplog, answer, logged):
    server.answer = answer
    async with running(check_for_updates, store):
        await until(lambda: logged in caplog.text)
    assert (store.state.status.update, store.state.status.notices) == (None, ())


async def test_a_silent_server_is_given_up_on(store, server, caplog, monkeypatch):
    monkeypatch.setattr(updates, "TIMEOUT_S", 0.05)
    server.may_answer.clear()
    async with running(check_for_updates, store):
        await until(lambda: "update check failed" in caplog.text)


async def test_a_file_is_not_an_address(store, caplog, tmp_path):
    (tmp_path / "release").write_bytes(release("v9")[1])
    store.dispatch(SetPreferences(release_address=(tmp_path / "release").as_uri()))
    async with running(check_for_updates, store):
        await until(lambda: "not an http" in caplog.text)
