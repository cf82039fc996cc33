"""The network port of a running dp, under each event loop."""

import contextlib
import json
import socket
import ssl
import stat

import pytest
import trustme
from websockets.exceptions import ConnectionClosed, InvalidStatus

from dp.io.server.api.relay import MOST_UNAUTHENTICATED_BY_HOST
from tests.io.server.api.remote import Remote
from tests.io.server.auth.table import CASES, GROUPS, PASSWORD, set_up_accounts
from tests.support.waiting import eventually

# The permission, the route, and its body if it takes POST.
ROUTES = [
    ("view", "/api/status", None),
    ("view", "/api/perf", None),
    ("view", "/api/plugins", None),
    ("view", "/api/plugin/0/params", None),
    ("view", "/api/v1/state", None),
    ("view", "/api/v1/history", None),
    ("operate", "/api/volume/output/0.5", None),
    ("operate", "/api/midi/cc/1/99/0", None),
    ("edit", "/api/limiter/ceiling/-1", None),
    ("edit", "/api/plugin/0/param/0/1", None),
    ("edit", "/api/v1/export/slot/0", None),
    ("administer", "/api/v1/log", None),
    ("administer", "/api/v1/import", {}),
    ("administer", "/api/v1/accounts", None),
    ("administer", "/api/v1/pairings", {}),
    ("administer", "/api/v1/accounts/set_anonymous", {"group": "nonesuch"}),
]
LEGACY_COMMANDS = [("operate", "set_volume", {"value": 0.5}), ("edit", "set_safety_limiter_ceiling", {"value": -1})]


def change(dp, what, **params):
    return dp.client.request("POST", f"accounts/{what}", json.dumps(params).encode())


def reported(dp):
    return dp.client.state().status.network


def switch_on(dp, scheme="http", **params):
    dp.client.act("set_network", enabled=True, **params)
    eventually(lambda: any(address.startswith(f"{scheme}:") for address in reported(dp).addresses))


def answer(link, command):
    """The first reply to a command, or else to the bad message that follows it."""
    link.send(json.dumps(command))
    link.send("[]")
    replies = []
    while "JSON object" not in (replies or [{}])[-1].get("error", ""):
        if (message := json.loads(link.recv(10)))["type"] in ("result", "error"):
            replies.append(message)
    return replies[0]


@pytest.fixture(scope="module")
def callers(shared_dp):
    """By group. None has not logged in."""
    stranger = Remote(shared_dp.status.websocket_port + 6)
    shared_dp.client.act("set_network", port=stranger.port)
    with pytest.raises(ConnectionRefusedError):
        stranger.socket()
    set_up_accounts(shared_dp.client)
    switch_on(shared_dp)
    yield {None: stranger} | {group: stranger.logged_in(group) for group in GROUPS}
    shared_dp.client.act("set_network", enabled=False)


@pytest.fixture
def stranger(callers):
    return callers[None]


@pytest.mark.parametrize("group", [None, *GROUPS])
def test_every_permission_on_every_transport(dp, callers, group):
    caller, granted = callers[group], GROUPS.get(group, set())
    for needs, path, body in ROUTES + [(c.needs, f"/api/v1/actions/{c.action}", c.params) for c in CASES]:
        status = caller.status(path, body)
        assert status in ((200, 400, 409) if needs in granted else (403 if group else 401,)), (path, body)
    if "view" not in granted:
        for path in ("/", "/api/v1/events"):
            with pytest.raises(InvalidStatus, match=r"40[13]"), caller.websocket(path):
                pass
        return
    with caller.websocket("/api/v1/events") as link:
        for needs, action, params in CASES:
            outcome = answer(link, {"action": action, "params": params})["outcome"]
            assert outcome in (("applied", "refused") if needs in granted else ("denied",)), action
    with caller.websocket("/") as link:
        for needs, action, params in LEGACY_COMMANDS:
            reply = answer(link, {"type": "action", "action": action, "params": params})
            assert ("permission" in reply["error"]) == (needs not in granted), action


def test_me_lists_what_the_caller_may_use(dp, callers):
    operator, nobody = (callers[group].http("/api/v1/me")[1] for group in ("operators", None))
    assert (operator["account"], operator["permissions"]) == ("operators", ["view", "operate"])
    assert "panic_mute" in operator["actions"]
    assert "add_effect" not in operator["actions"]
    assert (nobody["account"], nobody["actions"]) == (None, [])
    assert "quit" in dp.client.request("GET", "me")["actions"]


def test_simulated_midi_runs_only_what_its_sender_may(dp, callers):
    binding = {"message": "note", "number": 7, "action": "set_preferences", "params": {"welcomed": True}}
    dp.client.act("bind_midi", binding=binding)
    assert callers["editors"].status("/api/midi/note/1/7/127") == 403
    assert not dp.client.state().preferences.welcomed
    assert callers["administrators"].status("/api/midi/note/1/7/127") == 200
    assert dp.client.state().preferences.welcomed


def test_a_browser_gets_a_cookie_that_other_pages_cannot_use(dp, stranger):
    stranger.logged_in("operators")
    cookie, *attributes = stranger.headers["Set-Cookie"].split("; ")
    assert {"HttpOnly", "SameSite=Strict", "Max-Age=2592000"} <= set(attributes)
    own = {"Cookie": f"theme=dark; {cookie}", "Origin": f"http://127.0.0.1:{stranger.port}"}
    for host in ("192.168.1.5:8780", f"{socket.gethostname()}:8780"):
        assert stranger.status("/api/v1/state", headers=own | {"Host": host, "Origin": f"http://{host}"}) == 200
    for headers in (
        own | {"Origin": "http://127.0.0.1:3000"},
        own | {"Host": "evil.test", "Origin": "http://evil.test"},
        {"Cookie": cookie, "User-Agent": "Mozilla/5.0"},
    ):
        assert stranger.status("/api/xrun/reset", headers=headers) == 403, headers
    with stranger.websocket("/", additional_headers=own) as link:
        assert "state" in link.recv(10)
        assert stranger.status("/api/v1/logout", {}, own) == 200
        assert "Max-Age=0" in stranger.headers["Set-Cookie"]
        with pytest.raises(ConnectionClosed, match="1008"):
            list(link)
    assert stranger.status("/api/v1/state", headers=own) == 401


def test_an_account_revokes_its_own_tokens_and_changes_its_password(dp, callers, stranger):
    change(dp, "add", name="ana", password=PASSWORD)
    phone, tablet = stranger.logged_in("ana"), stranger.logged_in("ana")
    lost = {"id": phone.http("/api/v1/me")[1]["token_id"]}
    assert callers["editors"].status("/api/v1/me/revoke", lost) == 409
    with phone.websocket("/api/v1/events") as link:
        assert tablet.status("/api/v1/me/revoke", lost) == 200
        with pytest.raises(ConnectionClosed, match="1008"):
            list(link)
    assert tablet.status("/api/v1/me/password", {"old": "not this", "new": "battery staple"}) == 401
    assert tablet.status("/api/v1/me/password", {"old": PASSWORD, "new": "battery staple"}) == 200
    assert tablet.status("/api/v1/state") == 401
    assert stranger.logged_in("ana", "battery staple").status("/api/v1/state") == 200


def test_anonymous_access_is_a_choice(dp, stranger):
    change(dp, "set_anonymous", group="viewers")
    with stranger.websocket("/") as link:
        assert (stranger.status("/api/status"), stranger.status("/api/mute/panic")) == (200, 401)
        change(dp, "set_anonymous", group="")
        with pytest.raises(ConnectionClosed, match="1008"):
            list(link)


def test_loopback_needs_an_account_on_the_network_port(dp, stranger):
    assert Remote(stranger.port, source="127.0.0.1").status("/api/status") == 401


def test_remote_callers_use_up_only_their_own_allowance(dp, callers, stranger):
    with contextlib.ExitStack() as stack:
        idle = Remote(stranger.port, source="127.0.0.3")
        held = [stack.enter_context(idle.socket()) for _ in range(MOST_UNAUTHENTICATED_BY_HOST + 1)]
        assert held[-1].recv(1) == b""
        assert callers["operators"].status("/api/mute/panic") == 200
        assert dp.legacy()["muted"]
        for _ in range(32):
            stack.enter_context(callers["viewers"].websocket("/"))
        with pytest.raises(InvalidStatus, match="503"), callers["viewers"].websocket("/"):
            pass
        assert "state" in stack.enter_context(dp.websocket()).recv(10)
    assert stranger.status("/api/v1/login", {"name": "x" * 5000, "password": ""}) == 413


def test_switching_off_ends_connections_and_tls_replaces_plain_http(dp, callers):
    viewer = callers["viewers"]
    with viewer.websocket("/") as link:
        dp.client.act("set_network", enabled=False)
        with pytest.raises(ConnectionClosed):
            list(link)
    eventually(lambda: not reported(dp).addresses)

    pem, authority, trusting = dp.home / "dp.pem", trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    pem.write_text("not a certificate")
    dp.client.act("set_network", enabled=True, certificate=str(pem))
    assert "PEM certificate" in eventually(lambda: reported(dp).problem)
    with pytest.raises(ConnectionRefusedError):
        viewer.socket()

    authority.configure_trust(trusting)
    authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(pem)
    switch_on(dp, "https", key=str(pem))
    secure = Remote(viewer.port, tls=trusting)
    known = secure.logged_in("viewers")
    # This client reads and writes from two threads. Under TLS 1.3 it can lose its request as session tickets arrive.
    trusting.maximum_version = ssl.TLSVersion.TLSv1_2
    with known.websocket("/", origin=f"https://127.0.0.1:{viewer.port}") as link:
        assert "state" in link.recv(10)
    assert secure.headers["Set-Cookie"].endswith("; Secure")
    with pytest.raises(ConnectionError):
        viewer.http("/api/status")
    switch_on(dp, certificate="")


def test_secrets_stay_in_their_own_file(dp, callers):
    assert dp.client.state().preferences.network.enabled  # The fixture has just restored settings that say off.
    file = dp.config / "accounts.json"
    assert stat.S_IMODE(file.stat().st_mode) == 0o600
    assert "$argon2id$" in file.read_text()
    assert callers["viewers"].token not in file.read_text()
    texts = [json.dumps(dp.client.request("GET", path)) for path in ("state", "accounts", "export/full")]
    for path in dp.config.rglob("*"):
        with contextlib.suppress(FileNotFoundError, IsADirectoryError):
            texts += [path.read_text()] * (path != file)
    for secret in (PASSWORD, "$argon2", callers["viewers"].token):
        assert not any(secret in text for text in texts)
