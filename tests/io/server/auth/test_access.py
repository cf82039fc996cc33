"""Access, in process and on a clock that the test moves."""

import io
import json
import sys
from types import SimpleNamespace

import pytest
from quart import Quart

from dp.cli import main
from dp.folders import ConfigFolder
from dp.io.server.api.openapi import openapi
from dp.io.server.api.routes.accounts import account_routes
from dp.io.server.api.routes.native import native_routes
from dp.io.server.auth import LOCAL, Access, Caller, DeniedError
from dp.io.server.auth.changes import CHANGES
from dp.io.server.auth.pairings import Offer
from dp.io.server.auth.permissions import demands
from dp.state.codec import load
from dp.state.event import ACTIONS, Action, RefusedError, parse_action
from dp.state.events.network import SetNetwork
from dp.state.store import Store
from tests.io.server.auth.table import PASSWORD, REMOTE
from tests.support.rack import fresh_state

DAY = 24 * 3600


@pytest.fixture
def anyio_backend():
    return "asyncio"


@pytest.fixture
async def rig(tmp_path):
    rig = SimpleNamespace(now=1e9, store=Store(fresh_state()), folder=ConfigFolder(tmp_path))
    rig.store.dispatch(SetNetwork(enabled=True))
    rig.reopen = lambda: Access(rig.store, rig.folder, lambda: rig.now)
    rig.access = rig.reopen()
    rig.change = lambda what, **params: rig.access.accounts.change(load(params, CHANGES[what]))
    await rig.change("add", name="ana", password=PASSWORD)
    return rig


def test_the_table_has_every_action():
    assert [name for name, action in ACTIONS.items() if "permission" not in vars(action)] == []
    assert Action.permission == "administer"
    assert demands("not_in_the_table", {}, fresh_state()) == [("administer", "not_in_the_table")]


@pytest.mark.parametrize(
    ("action", "params"),
    [
        ("select_devices", {"output": "file:out.wav"}),
        ("select_monitor", {"device": "file:out.wav"}),
        ("add_track", {"input": "uxd:socket"}),
        ("feed_output", {"track": 1, "to": "file:out.wav"}),
        ("import_slot", {"slot": 0, "preset": {"chain": [{"kind": "plugin", "plugin": {"path": "a.vst3"}}]}}),
        ("learn_midi", {"action": "select_devices", "arguments": {"input": "file:in.wav"}}),
        ("bind_midi", {"binding": {"action": "bind_hotkey", "params": {"action": "set_network"}}}),
        ("record_hotkey", {"index": 0}),
    ],
)
def test_paths_and_bindings_are_no_way_around_administer(action, params):
    store = Store(fresh_state())
    store.dispatch(parse_action("bind_hotkey", {"keys": "ctrl+alt+q", "action": "quit", "index": 0}))
    assert {permission for permission, _ in demands(action, params, store.state)} == {"edit", "administer"}


@pytest.mark.anyio
async def test_a_token_lasts_thirty_days_from_its_last_use_across_restarts(rig):
    caller = Caller(REMOTE, await rig.access.log_in(REMOTE, "ana", PASSWORD))
    for _ in range(2):
        rig.now += 29 * DAY
        access = rig.reopen()
        access.require(caller, "operate")
        await access.accounts.save()
    rig.now += 30 * DAY
    with pytest.raises(DeniedError, match="has ended"):
        rig.reopen().require(caller, "view")


@pytest.mark.anyio
async def test_a_token_follows_its_account_and_the_switch(rig):
    caller = Caller(REMOTE, await rig.access.log_in(REMOTE, "ana", PASSWORD))
    await rig.change("move", name="ana", group="viewers")
    with pytest.raises(DeniedError, match="needs the operate permission"):
        await rig.access.dispatch(caller, parse_action("panic_mute", {}), "test")
    assert rig.store.state.panic is None
    await rig.change("remove", name="ana")
    await rig.change("add", name="ana", password=PASSWORD)
    with pytest.raises(DeniedError, match="has ended"):
        rig.access.require(caller, "view")
    rig.store.dispatch(SetNetwork(enabled=False))
    with pytest.raises(DeniedError, match="is off"):
        await rig.access.log_in(REMOTE, "ana", PASSWORD)


@pytest.mark.anyio
async def test_guessing_is_limited_by_host_and_by_account(rig):
    for host in ("a", "b", "c"):
        for _ in range(5):
            with pytest.raises(DeniedError, match="is wrong"):
                await rig.access.log_in(host, "ana", "a guess")
    for host, name in (("a", "bo"), ("d", "ana")):
        with pytest.raises(DeniedError, match="again in 60 s"):
            await rig.access.log_in(host, name, PASSWORD)
    rig.now += 60
    assert await rig.access.log_in("a", "ana", PASSWORD)


@pytest.mark.anyio
async def test_changes_that_would_leave_a_hole_are_refused(rig):
    await rig.change("set_group", name="guests", permissions=["view"])
    await rig.change("set_anonymous", group="guests")
    for reason, what, params in [
        ("anonymous", "set_anonymous", {"group": "administrators"}),
        ("anonymous", "set_group", {"name": "guests", "permissions": ["administer"]}),
        ("still has", "remove_group", {"name": "guests"}),
        ("built in", "set_group", {"name": "viewers", "permissions": ["edit"]}),
        ("no group", "move", {"name": "ana", "group": "nonesuch"}),
        ("already", "add", {"name": "ana", "password": PASSWORD}),
    ]:
        with pytest.raises(RefusedError, match=reason):
            await rig.change(what, **params)


@pytest.mark.anyio
@pytest.mark.parametrize("text", ["{", json.dumps({"format": "dp-accounts", "version": 2})])
async def test_a_file_that_cannot_be_read_lets_nobody_in_and_is_kept(rig, text):
    rig.folder.accounts.write_text(text)
    rig.access = rig.reopen()
    with pytest.raises(DeniedError):
        await rig.access.log_in(REMOTE, "ana", PASSWORD)
    with pytest.raises(RefusedError, match="left as it is"):
        await rig.change("set_anonymous", group="viewers")
    assert rig.folder.accounts.read_text() == text


@pytest.mark.anyio
async def test_openapi_has_every_account_route(rig):
    app = Quart(__name__, static_folder=None)
    app.register_blueprint(account_routes(rig.access))
    app.register_blueprint(native_routes(rig.store, rig.access, rig.folder.app_log, None, None))
    routes = {rule.rule for rule in app.url_map.iter_rules() if "<" not in rule.rule}
    routes |= {f"/api/v1/accounts/{name}" for name in CHANGES}
    assert routes - set(openapi()["paths"]) == {"/api/v1/openapi.json"}


def offered(rig, by=LOCAL, **offer):
    return rig.access.pairings.offer(Offer(**offer), by)[1]


@pytest.mark.anyio
async def test_a_pairing_code_works_once_and_for_two_minutes(rig):
    first, second = offered(rig, account="ana"), offered(rig, account="ana")
    rig.now += 119
    assert rig.access.identify(Caller(REMOTE, await rig.access.pair(REMOTE, first))).token.account == "ana"
    with pytest.raises(DeniedError, match="has been used"):
        await rig.access.pair(REMOTE, first)
    rig.now += 1
    with pytest.raises(DeniedError, match="has run out"):
        await rig.access.pair(REMOTE, second)


@pytest.mark.anyio
async def test_pairing_into_a_group_makes_an_account_that_no_password_fits(rig):
    code = offered(rig, group="viewers")
    assert list(rig.access.accounts.store.accounts) == ["ana"]
    caller = Caller(REMOTE, await rig.access.pair(REMOTE, code))
    assert rig.reopen().identify(caller).permissions == ("view",)
    with pytest.raises(DeniedError, match="is wrong"):
        await rig.access.log_in(REMOTE, "device-1", "")


@pytest.mark.anyio
async def test_a_pairing_code_ends_with_its_makers_rights_or_a_change_to_its_account(rig):
    await rig.change("move", name="ana", group="administrators")
    maker = Caller(REMOTE, await rig.access.log_in(REMOTE, "ana", PASSWORD))
    codes = [offered(rig, maker, group="administrators"), offered(rig, account="ana")]
    await rig.change("set_password", name="ana", password=PASSWORD)
    for code in codes:
        with pytest.raises(DeniedError, match="has run out"):
            await rig.access.pair(REMOTE, code)


@pytest.mark.anyio
async def test_guessing_pairing_codes_shuts_out_only_the_guesser(rig):
    code = offered(rig, account="ana")
    for host in "abcd" * 5:
        with pytest.raises(DeniedError, match="has been used"):
            await rig.access.pair(host, "a guess")
    with pytest.raises(DeniedError, match="again in 60 s"):
        await rig.access.pair("a", code)
    assert await rig.access.pair(REMOTE, code)


def test_the_command_reads_a_password_from_standard_input(tmp_path, monkeypatch, capsys):
    def add(password):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(password)))
        return main(["account", "add", "ana", "--group", "editors", "--config-dir", str(tmp_path)])

    assert add(b"short\n") == 1
    assert "password must have from 8" in capsys.readouterr().err
    assert add(b"correct horse\n") == 0
    assert capsys.readouterr().out.split()[1:3] == ["ana", "editors"]
    assert "$argon2id$" in (tmp_path / "accounts.json").read_text()
