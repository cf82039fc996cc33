"""Logging in, pairing and managing accounts, in a browser on the network port."""

import json
import re
import subprocess

import pytest
import segno
from playwright.sync_api import expect

from dp.cli.pair import BLOCKS
from tests.io.server.api.remote import Remote
from tests.io.server.auth.table import PASSWORD
from tests.support.product import DP
from tests.support.waiting import eventually

HTML = "<img src=x onerror=alert(1)>"


def change(dp, what, **params):
    return dp.client.request("POST", f"accounts/{what}", json.dumps(params).encode())


def press(page, *names):
    for name in names:
        page.get_by_role("button", name=name, exact=True).last.click()


def log_in(page, name, password=PASSWORD):
    page.get_by_label("Name").fill(name)
    page.get_by_label("Password").fill(password)
    press(page, "Log in")


@pytest.fixture
def closed(dp):
    """With no accounts, and network access off."""
    dp.port = dp.client.port + 3
    dp.address = f"http://localhost:{dp.port}"
    dp.client.act("set_network", enabled=False, port=dp.port, names=["localhost"])
    eventually(lambda: not dp.client.state().status.network.addresses)
    for account in change(dp, "set_anonymous", group="")["accounts"]:
        change(dp, "remove", name=account["name"])
    return dp


@pytest.fixture
def phone(closed, browser):
    closed.client.act("set_network", enabled=True)
    eventually(lambda: closed.client.state().status.network.addresses)
    return browser.device()


def test_a_newcomer_pairs_from_the_terminal_once_and_is_revoked(closed, browser):
    dp, phone = closed, browser.device()
    assert "add --yes" in dp.here("pair", check=False).stderr
    assert not dp.client.state().preferences.network.enabled
    command = dp.spawn(DP, "pair", "--config-dir", dp.config, "--yes", stdout=subprocess.PIPE, encoding="utf-8")
    lines = []
    while "Scan this" not in (line := command.stdout.readline()):
        assert line
        lines.append(line.rstrip("\n"))
    link = line.split()[-1]
    assert f"opens port {dp.port}" in lines[0]
    halves = {block: pair for pair, block in BLOCKS.items()}
    drawn = [[int(halves[block][half]) for block in line] for line in lines[2:] for half in (0, 1)]
    assert drawn[:-1] == [list(row) for row in segno.make_qr(link).matrix_iter(border=4)]

    phone.goto(link, referer="http://camera.example/")
    expect(phone.get_by_role("button", name="PANIC")).to_be_enabled()
    assert phone.url == f"{dp.address}/#/live"
    assert "Paired: device-1" in command.stdout.read()
    phone.goto(f"{dp.address}/#/setup")
    expect(phone.get_by_role("button", name="Reset dropouts")).to_be_enabled()
    expect(phone.get_by_label("Input", exact=True)).to_be_disabled()

    change(dp, "revoke", id=dp.client.request("GET", "accounts")["tokens"][0]["id"])
    expect(phone.get_by_role("button", name="Log in")).to_be_visible()
    phone.goto(link)
    expect(phone.get_by_text("has been used")).to_be_visible()
    code = link.rpartition("/")[2]
    assert code not in phone.url
    assert code not in json.dumps([dp.client.request("GET", path) for path in ("state", "history", "log")])
    assert not any(code.encode() in path.read_bytes() for path in dp.home.rglob("*") if path.is_file())


def test_a_visitor_looks_then_logs_in_changes_the_password_and_logs_out(closed, phone):
    change(closed, "add", name="ana", password=PASSWORD)
    change(closed, "set_anonymous", group="viewers")
    phone.goto(f"{closed.address}/#/account")
    panic = phone.get_by_role("button", name="PANIC")
    log_in(phone, "ana", "not the password")
    expect(phone.get_by_text("the password is wrong")).to_be_visible()
    expect(panic).to_be_disabled()
    log_in(phone, "ana")
    expect(panic).to_be_enabled()
    expect(phone.get_by_role("button", name="Pair a device")).to_have_count(0)
    for group, may_panic in (("viewers", False), ("operators", True)):
        change(closed, "move", name="ana", group=group)
        expect(phone.get_by_text(f"one of the {group}")).to_be_visible()
        expect(panic).to_be_enabled(enabled=may_panic)

    press(phone, "Change password")
    phone.get_by_label("Old password").fill(PASSWORD)
    phone.get_by_label("New password").fill("another horse")
    press(phone, "Change")
    expect(phone.get_by_text("The password is changed")).to_be_visible()
    other = Remote(closed.port).logged_in("ana", "another horse")
    change(closed, "set_anonymous", group="")
    press(phone, "Log out")
    expect(phone.get_by_role("heading", name="Log in to dp")).to_be_visible()
    log_in(phone, "ana", "another horse")
    press(phone, f"Revoke ana at {other.source}", "Revoke")
    eventually(lambda: other.status("/api/v1/state") == 401)


def test_an_administrator_manages_accounts_and_pairs_a_device(closed, browser):
    page = browser.open(closed, "#/account")
    press(page, "Add a group")
    page.get_by_label("Name").fill("guests")
    press(page, "Save")
    expect(page.get_by_role("button", name="Edit guests")).to_be_visible()
    press(page, "Add an account")
    page.get_by_label("Name").fill(HTML)
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_label("Group", exact=True).select_option("guests")
    press(page, "Add")
    expect(page.get_by_text("must be 1 to 32 letters")).to_be_visible()
    page.get_by_label("Name").fill("bo")
    press(page, "Add")
    expect(page.get_by_role("button", name="Edit bo")).to_be_visible()

    press(page, "Pair a device")
    page.get_by_label("Log it in as").select_option("account bo")
    assert not closed.client.state().preferences.network.enabled
    press(page, "Switch on, and show the code")
    code = page.get_by_text(re.compile("#/account/pair/")).inner_text().rpartition("/")[2]
    status, answer = Remote(closed.port).http("/api/v1/pair", {"code": code})
    assert (status, answer["account"], answer["permissions"]) == (200, "bo", ["view"])
    expect(page.get_by_text("Paired: bo")).to_be_visible()

    press(page, "Close")
    # dp refuses such a name, so the page is handed one.
    listing = closed.client.request("GET", "accounts") | {"accounts": [{"name": HTML, "group": HTML}]}
    page.route("**/accounts/remove", lambda route: route.fulfill(json=listing))
    press(page, "Edit bo", "Remove", "Remove")
    expect(page.get_by_text(HTML)).to_have_count(2)
    expect(page.locator("main img")).to_have_count(0)
