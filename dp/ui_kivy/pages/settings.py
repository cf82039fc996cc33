"""Starting, backups, the log, and maintenance."""

import webbrowser

from kivy.uix.widget import Widget

import dp
from dp.state.model import Update
from dp.ui_kivy import theme
from dp.ui_kivy.pages import files, log, network, pairing, welcome
from dp.ui_kivy.ui import Page, Ui
from dp.ui_kivy.widgets.basics import card, heading, note, rebuilt, row, scroll, sized
from dp.ui_kivy.widgets.button import Pad
from dp.ui_kivy.widgets.forms import ask, chooser, confirm, preference

BACKED_UP = "A full backup is left in the config folder first."


def page(ui: Ui) -> Widget:
    def opens(text: str, target: Page) -> Pad:
        return Pad(text, lambda: ui.open(target))

    def confirmed(text: str, consequence: str, action: str, **params: object) -> Pad:
        button = opens(text, confirm(f"{text}?", consequence, text, lambda: ui.act(action, **params)))
        ui.lock_in_panic(button, action)
        return button

    def address() -> Page:
        return ask(
            "Check for updates at",
            ui.state.preferences.release_address,
            lambda text: ui.act("set_preferences", release_address=text),
            "https://...",
        )

    def news(update: Update | None) -> list[Widget]:
        if not update:
            return [note(f"This is dp {dp.__version__}.")]
        return [
            Pad(
                f"See dp {update.version}",
                lambda: webbrowser.open(update.page),
                colour=theme.ORANGE,
                **sized(height=44),
            )
        ]

    return scroll(
        card(
            heading("Application"),
            preference(ui, "Start with the system", "start_with_system"),
            preference(ui, "Start hidden in the tray", "start_hidden"),
            chooser(ui, "Update check", lambda state: state.preferences.release_address or "Off", address),
            chooser(
                ui,
                "Network access",
                lambda state: "On" if state.preferences.network.enabled else "Off",
                lambda: network.page,
            ),
            row(opens("Pair a phone or tablet", pairing.page)),
            rebuilt(ui, lambda state: state.status.update, news),
            row(opens("First-run guide", welcome.page), confirmed("Quit dp", "The voice goes off air.", "quit")),
        ),
        card(
            heading("Backups"),
            row(
                opens("Save settings", files.exporter(ui, "settings", "dp.dpbackup")),
                opens("Full backup", files.exporter(ui, "full", "dp.dpfullbackup")),
            ),
            row(
                opens("Restore a backup", files.importer(ui, (".dpbackup", ".dpfullbackup"))),
                opens("Import from DirectPipe", files.folder_importer(ui)),
            ),
        ),
        card(
            heading("Log"), preference(ui, "Audit mode: log everything", "audit"), row(opens("View the log", log.page))
        ),
        card(
            heading("Maintenance"),
            row(
                confirmed("Clear plugin cache", "Every plugin is scanned again.", "scan_plugins", afresh=True),
                confirmed("Clear all presets", f"Every slot is emptied. {BACKED_UP}", "clear_presets"),
                confirmed("Factory reset", f"Every setting, slot and binding is reset. {BACKED_UP}", "factory_reset"),
            ),
        ),
    )
