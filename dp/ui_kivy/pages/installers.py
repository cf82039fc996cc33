"""Buttons that get what dp needs to reach other programs: its plugin for OBS, and a virtual cable."""

import sys
import threading
import webbrowser

from kivy.clock import Clock
from kivy.uix.widget import Widget

from dp.errors import DpError
from dp.io.desktop import receiver_install
from dp.io.desktop.virtual_cable import DOWNLOADS, first_cable
from dp.language import tr, tr_message
from dp.ui_kivy.theme import TARGET
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import note, rebuilt, row, sized
from dp.ui_kivy.widgets.button import Pad


def receiver_installer() -> list[Widget]:
    status = note(tr("OBS needs dp's plugin. Install it, then add it to a source as a VST 2.x filter."))

    def show(text: str, busy: bool) -> None:
        def update(_: float) -> None:
            status.show(text)
            button.locked = busy

        Clock.schedule_once(update)

    def install() -> None:
        try:
            receiver_install.install_for_obs(lambda progress: show(tr_message(progress), busy=True))
        except DpError as error:
            show(tr_message(str(error)), busy=False)
        else:
            show(tr("Installed. Restart OBS, add a VST 2.x filter to a source, and choose dp-receiver."), busy=False)

    def start() -> None:
        button.locked = True
        # Installing may compile, or wait for a password. On the link's thread, that would hold up every action.
        threading.Thread(target=install, daemon=True).start()

    button = Pad(tr("Install the OBS plugin"), start, **sized(height=TARGET))
    return [status, button]


def cable_download(ui: Ui) -> list[Widget]:
    """Returns buttons to get a virtual audio cable, shown while a system that needs one has none."""
    if sys.platform not in DOWNLOADS:
        return []
    name, page = DOWNLOADS[sys.platform]

    def buttons(cable: str | None) -> list[Widget]:
        if cable:
            return []
        get = Pad(tr("Get {name}", name=name), lambda: ui.link.call(lambda: webbrowser.open(page)))
        return [row(get, Pad(tr("Look again"), lambda: ui.act("refresh_devices")), height=TARGET)]

    return [rebuilt(ui, lambda state: first_cable(state.status.available), buttons)]
