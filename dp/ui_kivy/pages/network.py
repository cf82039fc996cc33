"""Network access: its switch, dp's addresses, and who may come in."""

import functools
import json
import time
from collections.abc import Callable, Iterator
from typing import Any

from kivy.uix.widget import Widget

from dp.language import N_, tr, tr_message
from dp.state.model import AppState
from dp.ui_kivy import theme
from dp.ui_kivy.pages import pairing
from dp.ui_kivy.pages.groups import group_label, permissions_of
from dp.ui_kivy.ui import Page, Ui
from dp.ui_kivy.widgets.basics import Field, Text, card, heading, note, rebuilt, row, scroll, sized, stack
from dp.ui_kivy.widgets.button import Pad
from dp.ui_kivy.widgets.forms import Option, confirm, menu, setting, titled, toggle

Listing = dict[str, Any]
PLAIN = N_("Without TLS, others on this network can read passwords. Use it only on a network that you trust.")


def _change(ui: Ui, what: str, then: Callable[[Listing], object] | None = None, /, **params: str) -> None:
    """Posts a change to the accounts. They are not in the state, so `then` is called to refresh the page."""
    ui.link.call(lambda: ui.link.client.request("POST", f"accounts/{what}", json.dumps(params).encode()), then)


def _groups(title: str, groups: list[Any], current: str, choose: Callable[[str], object], *first: Option) -> Page:
    def option(group: Any) -> Option:
        name = group["name"]
        return Option(group_label(name), lambda: choose(name), permissions_of(group), name == current)

    return menu(title, lambda _: [*first, *map(option, groups)])


def _new_account(groups: list[Any], group: str) -> Page:
    def page(ui: Ui) -> Widget:
        def close(_: Listing) -> None:
            if ui.stack[-1] is page:
                ui.back()

        def add(*_: object) -> None:
            _change(ui, "add", close, name=name.text.strip(), password=password.text, group=group)

        name, password = Field(hint=tr("Name")), Field(hint=tr("Password, 8 characters or more"), on_enter=add)
        name.focus = password.password = True
        allowed = next(permissions_of(each) for each in groups if each["name"] == group)
        return titled(
            ui,
            tr("New account in {group}", group=group_label(group)),
            row(name),
            row(password, Pad(tr("Add"), add, colour=theme.ACCENT, **sized(width=110))),
            note(tr("Its permissions: {allowed}.", allowed=allowed)),
            Widget(),
        )

    return page


def _accounts(ui: Ui, listing: Listing, refresh: Callable[[Listing], object]) -> Iterator[Widget]:
    groups, anonymous = listing["groups"], listing["anonymous"]

    def opens(text: str, page: Page, **options: Any) -> Pad:
        return Pad(text, lambda: ui.open(page), **options)

    def account(name: str, group: str) -> Widget:
        move = _groups(
            tr("Group of {name}", name=name),
            groups,
            group,
            lambda to: _change(ui, "move", refresh, name=name, group=to),
        )
        remove = functools.partial(_change, ui, "remove", refresh, name=name)
        sure = confirm(tr("Remove {name}?", name=name), tr("Its devices are logged out."), tr("Remove"), remove)
        return row(
            Text(name, 15),
            opens(group_label(group), move, name=f"Group of {name}", **sized(width=160)),
            opens(tr("Remove"), sure, name=f"Remove {name}", **sized(width=100)),
        )

    def login(token: Any) -> Widget:
        since = time.strftime("%Y-%m-%d", time.localtime(token["made_at"]))
        revoke = functools.partial(_change, ui, "revoke", refresh, id=token["id"])
        return row(
            Text(tr("{account} at {host}, since {date}", account=token["account"], host=token["host"], date=since), 14),
            Pad(tr("Log out"), revoke, **sized(width=100)),
        )

    def let_in(group: str) -> None:
        _change(ui, "set_anonymous", refresh, group=group)

    yield heading(tr("Accounts"))
    if not listing["accounts"]:
        yield note(
            tr_message(listing["problem"]) or tr("Add an account for each person who may use dp from another device.")
        )
    yield from (account(**each) for each in listing["accounts"])
    yield row(
        opens(
            tr("Add an account"),
            _groups(tr("What may it do?"), groups, "", lambda to: ui.open(_new_account(groups, to))),
        )
    )
    harmless = [group for group in groups if "administer" not in group["permissions"]]
    nobody = Option(tr("Nobody"), lambda: let_in(""), tr("Everyone has to log in"), not anonymous)
    choice = _groups(tr("Without an account"), harmless, anonymous, let_in, nobody)
    label = tr("Anyone, as {group}", group=group_label(anonymous)) if anonymous else tr("Nobody")
    yield setting(
        tr("Without an account"), opens(label, choice, name="Without an account", halign="left", size_hint_x=1.3)
    )
    if listing["tokens"]:
        yield heading(tr("Logged in"))
        yield from map(login, listing["tokens"])


def _reach(state: AppState) -> list[Widget]:
    network, status = state.preferences.network, state.status.network
    if not network.enabled:
        return [note(tr("Only programs on this machine can use dp."))]
    if status.problem:
        return [Text(tr_message(status.problem), 14, theme.ORANGE, wrap=True)]
    addresses = [Text(address, 15, wrap=True, font_name=theme.MONOSPACE) for address in status.addresses]
    return [*addresses, *[note(tr(PLAIN))] * (not network.certificate)]


def page(ui: Ui) -> Widget:
    accounts = stack(gap=6)

    def show(listing: Listing) -> None:
        if accounts.get_root_window():
            accounts.fill(_accounts(ui, listing, lambda _: ui.on_page() if ui.stack[-1] is page else None))

    def fetch(_: int) -> None:
        ui.link.call(lambda: ui.link.client.request("GET", "accounts"), show)

    ui.bind(accounts, lambda state: state.status.clients, fetch)
    switch = toggle(ui, tr("Let other devices in"), lambda state: state.preferences.network.enabled, "set_network")
    reach = rebuilt(ui, lambda state: (state.preferences.network, state.status.network), lambda _: _reach(ui.state))
    pair = Pad(tr("Pair a device"), lambda: ui.open(pairing.page), colour=theme.ACCENT, **sized(width=150))
    return titled(ui, tr("Network access"), scroll(card(switch, reach), card(accounts)), tools=[pair])
