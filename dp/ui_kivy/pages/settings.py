"""Language, starting, other devices, backups, the log, and maintenance."""

import webbrowser

from kivy.uix.widget import Widget

import dp
from dp.language import tr
from dp.language.catalogue import languages
from dp.state.model import Update
from dp.ui_kivy import theme
from dp.ui_kivy.pages import files, log, network, pairing, welcome
from dp.ui_kivy.pages.audio import value_chooser
from dp.ui_kivy.ui import Page, Ui
from dp.ui_kivy.widgets.basics import Box, note, rebuilt, row, section, two_columns
from dp.ui_kivy.widgets.button import Pad
from dp.ui_kivy.widgets.forms import ask, chooser, confirm, preference


def _opens(ui: Ui, text: str, icon: str, target: Page) -> Pad:
    return Pad(text, lambda: ui.open(target), icon=icon)


def _confirmed(ui: Ui, text: str, icon: str, consequence: str, action: str, **params: object) -> Pad:
    button = _opens(ui, text, icon, confirm(f"{text}?", consequence, text, lambda: ui.act(action, **params)))
    ui.lock_in_panic(button, action)
    return button


def _application(ui: Ui) -> Box:
    def address() -> Page:
        return ask(
            tr("Check for updates at"),
            ui.state.preferences.release_address,
            lambda text: ui.act("set_preferences", release_address=text),
            "https://...",
        )

    def update_notice(update: Update | None) -> list[Widget]:
        if not update:
            return [note(tr("This is dp {version}. Its translations are model-written.", version=dp.__version__))]
        return [
            row(
                Pad(
                    tr("See dp {version}", version=update.version),
                    lambda: webbrowser.open(update.page),
                    colour=theme.ORANGE,
                )
            )
        ]

    return section(
        tr("Application"),
        "app-window",
        value_chooser(
            ui,
            tr("Language"),
            lambda state: state.preferences.language,
            lambda _: ["", *languages()],
            "set_preferences",
            "language",
            lambda code: languages().get(code, code) or tr("As the system"),
        ),
        preference(ui, tr("Start with the system"), "start_with_system"),
        preference(ui, tr("Start hidden in the tray"), "start_hidden"),
        chooser(ui, tr("Update check"), lambda state: state.preferences.release_address or tr("Off"), address),
        rebuilt(ui, lambda state: state.status.update, update_notice),
        row(
            _opens(ui, tr("First-run guide"), "book-open", welcome.page),
            _confirmed(ui, tr("Quit dp"), "power", tr("The voice goes off air."), "quit"),
        ),
    )


def page(ui: Ui) -> Widget:
    devices = section(
        tr("Phones and tablets"),
        "smartphone",
        chooser(
            ui,
            tr("Network access"),
            lambda s: tr("On") if s.preferences.network.enabled else tr("Off"),
            lambda: network.page,
        ),
        row(_opens(ui, tr("Pair a phone or tablet"), "link", pairing.page)),
    )
    backups = section(
        tr("Backups"),
        "save",
        row(
            _opens(ui, tr("Save settings"), "download", files.exporter(ui, "settings", "dp.dpbackup")),
            _opens(ui, tr("Full backup"), "download", files.exporter(ui, "full", "dp.dpfullbackup")),
        ),
        row(
            _opens(ui, tr("Restore a backup"), "upload", files.importer(ui, (".dpbackup", ".dpfullbackup"))),
            _opens(ui, tr("Import from DirectPipe"), "upload", files.folder_importer(ui)),
        ),
    )
    logging = section(
        tr("Log"),
        "scroll-text",
        preference(ui, tr("Audit mode: log everything"), "audit"),
        row(_opens(ui, tr("View the log"), "eye", log.page)),
    )
    backed_up = tr("A full backup is left in the config folder first.")
    presets, everything = tr("Every slot is emptied."), tr("Every setting, slot and binding is reset.")
    maintenance = section(
        tr("Maintenance"),
        "wrench",
        row(
            _confirmed(
                ui,
                tr("Clear plugin cache"),
                "refresh-cw",
                tr("Every plugin is scanned again."),
                "scan_plugins",
                afresh=True,
            ),
            _confirmed(ui, tr("Clear all presets"), "eraser", f"{presets} {backed_up}", "clear_presets"),
        ),
        row(_confirmed(ui, tr("Factory reset"), "rotate-ccw", f"{everything} {backed_up}", "factory_reset")),
    )
    return two_columns([_application(ui), devices], [backups, logging, maintenance])
