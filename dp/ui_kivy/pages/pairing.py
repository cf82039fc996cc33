"""Pairing a phone or a tablet: what it may do, consent to network access, and the QR code."""

import functools
import json
import time
from typing import Any

from kivy.clock import Clock
from kivy.graphics import Color, Rectangle
from kivy.graphics.texture import Texture
from kivy.uix.widget import Widget

from dp.language import tr, tr_message
from dp.state.network import opening_warning
from dp.ui_kivy import theme
from dp.ui_kivy.pages.groups import group_label, permissions_of
from dp.ui_kivy.ui import Page, Ui
from dp.ui_kivy.widgets.basics import Text, column, heading, note, row, scroll, stack
from dp.ui_kivy.widgets.button import Pad
from dp.ui_kivy.widgets.forms import Option, confirm, grid, option_button, titled

POLL_S = 0.5


class QrCode(Widget):
    def __init__(self) -> None:
        super().__init__()
        self._texture: Any = None
        self.bind(pos=self._draw, size=self._draw)

    def show(self, rows: list[str]) -> None:
        """Draws the code from rows of "0" and "1" characters. With no rows, draws nothing."""
        self._texture = None
        if rows:
            self._texture = Texture.create(size=(len(rows), len(rows)), colorfmt="rgba")
            self._texture.mag_filter = "nearest"
            pixels = (b"\0\0\0\xff" if module == "1" else b"\xff" * 4 for line in reversed(rows) for module in line)
            self._texture.blit_buffer(b"".join(pixels), colorfmt="rgba")
        self._draw()

    def _draw(self, *_: object) -> None:
        self.canvas.clear()
        if self._texture:
            side = min(self.size) // self._texture.width * self._texture.width  # Whole pixels for each module.
            corner = (int(self.center_x - side / 2), int(self.center_y - side / 2))
            with self.canvas:
                Color(1, 1, 1)
                Rectangle(texture=self._texture, pos=corner, size=(side, side))


def _code_page(kind: str, name: str) -> Page:
    def page(ui: Ui) -> Widget:
        code, status, address = QrCode(), Text("", 16, wrap=True), note()
        offer: dict[str, Any] = {}
        request = ui.link.client.request

        def withdraw() -> None:
            code.show([])
            if id := offer.pop("id", None):
                ui.link.call(lambda: request("POST", f"pairings/{id}/cancel"))

        def renew(step: int = 0) -> None:
            withdraw()
            status.show("")
            known, last = ui.state.status.network.addresses, offer.get("address")
            chosen = known[(known.index(last) + step) % len(known)] if last in known else None
            body = json.dumps({kind: name, "address": chosen}).encode()
            ui.link.call(lambda: request("POST", "pairings", body), offered)

        def offered(answer: dict[str, Any]) -> None:
            withdraw()
            offer.update(answer, until=time.monotonic() + answer["seconds"])
            code.show(answer["qr"])
            address.show(answer["address"])
            poll(answer["id"])

        def poll(id: str, *_: object) -> None:
            if not code.get_root_window():  # The page has closed, so cancel the code.
                withdraw()
            elif offer.get("id") == id:
                ui.link.call(lambda: request("GET", f"pairings/{id}"), functools.partial(follow, id))

        def follow(id: str, progress: dict[str, str]) -> None:
            if offer.get("id") != id:
                return
            if progress["phase"] == "waiting":
                left = max(0, offer["until"] - time.monotonic())
                status.show(
                    tr("Scan this with the device's camera. It works once, for {seconds} s more.", seconds=round(left))
                )
                Clock.schedule_once(functools.partial(poll, id), POLL_S)
                return
            withdraw()
            is_paired = progress["phase"] == "paired"
            status.show(
                tr("Paired: {account} at {host}.", account=progress["account"], host=progress["host"])
                if is_paired
                else tr("It has run out.")
            )

        renew()
        tools = (
            row(Pad(tr("New code"), renew, colour=theme.ACCENT)),
            row(Pad(tr("Try another address"), lambda: renew(1))),
        )
        title = (
            tr("Pair as {name}", name=name)
            if kind == "account"
            else tr("Pair as one of the {group}", group=group_label(name))
        )
        return titled(ui, title, row(code, column(status, address, Widget(), *tools), height=None))

    return page


def page(ui: Ui) -> Widget:
    choices = stack(gap=6)

    def choose(kind: str, name: str, anonymous: str) -> None:
        def switch_on() -> None:
            ui.act("set_network", enabled=True)
            ui.open(_code_page(kind, name))

        if (network := ui.state.preferences.network).enabled:
            return ui.open(_code_page(kind, name))
        return ui.open(
            confirm(
                tr("Let other devices in?"), tr_message(opening_warning(network, anonymous)), tr("Switch on"), switch_on
            )
        )

    def show(listing: dict[str, Any]) -> None:
        def option(kind: str, name: str, detail: str) -> Pad:
            return option_button(
                Option(
                    group_label(name) if kind == "group" else name,
                    lambda: choose(kind, name, listing["anonymous"]),
                    detail,
                )
            )

        groups = [option("group", each["name"], permissions_of(each)) for each in listing["groups"]]
        accounts = [option("account", each["name"], group_label(each["group"])) for each in listing["accounts"]]
        existing = [heading(tr("Or as an account that exists")), *grid(accounts, 2)] if accounts else []
        choices.fill([heading(tr("As a new account, in one of these groups")), *grid(groups, 2), *existing])

    ui.link.call(lambda: ui.link.client.request("GET", "accounts"), show)
    return titled(ui, tr("Pair a phone or tablet"), scroll(choices))
