import json

import pytest

from tests.io.server.auth.table import CASES, GROUPS, PASSWORD, REMOTE
from tests.io.server.osc.rig import TRANSPORTS, bundle, message

pytestmark = pytest.mark.anyio
ROWS = [(case.needs, f"/dp/action/{case.action}", json.dumps(case.params)) for case in CASES] + [
    ("view", "/dp/state"),
    ("view", "/dp/get", "/dp/mute"),
    ("view", "/dp/subscribe/meters"),
    ("view", "/dp/resume", "another run", 0),
    ("operate", "/dp/track/1/fader", 0.5),
    ("operate", "/dp/panic/off"),
    ("edit", "/dp/track/1/name", "Voice"),
]


@pytest.mark.parametrize("anyio_backend", ["asyncio"])
async def test_every_permission_on_every_transport(open_rig):
    tokens = {}
    for group in GROUPS:
        await open_rig.add_account(group)
        tokens[group] = open_rig.access.accounts.issue(group, REMOTE)
    for transport in TRANSPORTS:
        client = await open_rig.connect(transport, REMOTE)
        for group in [None, *GROUPS]:
            assert not group or await client.status("/dp/auth", tokens[group]) == 200
            for needs, *request in ROWS:
                seq, status = open_rig.store.seq, await client.status(*request)
                if group and needs in GROUPS[group]:
                    assert status in (200, 409, 410), (transport, group, request)
                else:
                    assert (status, open_rig.store.seq) == (403 if group else 401, seq), (transport, group, request)
            assert await client.status("/dp/unsubscribe") == 200


@pytest.mark.parametrize("transport", ["udp", "length"])
async def test_a_login_lasts_until_it_is_revoked(open_rig, transport):
    await open_rig.add_account("operators")
    client, other = await open_rig.connect(transport, REMOTE), await open_rig.connect(transport, REMOTE)
    assert await client.status("/dp/login", "operators", "not the password") == 401
    assert await client.status("/dp/auth", "not a token") == 401
    login = message("/dp/login", "operators", PASSWORD)
    await client.send_packet(bundle(login, message("/dp/mute", 1), message("/dp/subscribe")))
    _, token = await client.hear("/dp/token")
    await client.until_shown("/dp/mute", 1)

    assert await other.status("/dp/mute", 0) == 401
    assert await other.status("/dp/auth", token) == 200
    assert await other.status("/dp/logout") == 200
    open_rig.act("set_track_gain", track=1, value=-9)
    assert (await client.hear("/dp/rejected"))[2:4] == (401, "/dp/subscribe")
    assert client.shown["/dp/track/1/gain"] == 0
    assert await client.status("/dp/mute", 0) == 401
