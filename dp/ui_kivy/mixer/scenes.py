"""Saving, recalling and deleting scenes."""

from kivy.uix.widget import Widget

from dp.language import N_, tr, trn
from dp.ui_kivy import theme
from dp.ui_kivy.theme import TARGET
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Box, note, paint, rebuilt, row, scroll, sized
from dp.ui_kivy.widgets.button import Pad, action_button
from dp.ui_kivy.widgets.forms import ask, confirm, titled

ABOUT = N_("A scene keeps the tracks, with their effects, routing and mutes, and the microphone's slot.")


def _save(ui: Ui, name: str) -> None:
    def save() -> None:
        ui.act("save_scene", name=name)

    if any(scene.name == name for scene in ui.state.setup.mixer.scenes):
        ui.open(confirm(tr("Save over {name}?", name=name), tr("Undo brings it back."), tr("Save over"), save))
    else:
        save()


def _scene(ui: Ui, name: str, tracks: int) -> Box:
    def recall() -> None:
        ui.back()
        ui.act("recall_scene", name=name)

    detail = trn("{count} track. Tap to recall", "{count} tracks. Tap to recall", tracks)
    title = Pad(name, recall, detail=detail, halign="left", colour=theme.CLEAR, name=f"Recall {name}")
    ui.lock_in_panic(title, "recall_scene")
    update = Pad(tr("Save over"), lambda: _save(ui, name), name=f"Save over {name}", **sized(width=100))
    delete = action_button(
        ui,
        "",
        "delete_scene",
        {"name": name},
        icon="x",
        name=f"Delete {name}",
        colour=theme.CLEAR,
        **sized(width=TARGET),
    )
    line = row(title, update, delete, height=50, gap=4, pad=3)
    paint(line, theme.SURFACE)
    return line


def page(ui: Ui) -> Widget:
    scenes = rebuilt(
        ui,
        lambda state: [(scene.name, len(scene.tracks)) for scene in state.setup.mixer.scenes],
        lambda found: (_scene(ui, *scene) for scene in found),
    )
    naming = ask(tr("Name this scene"), "", lambda name: _save(ui, name))
    save = Pad(tr("Save this mix"), lambda: ui.open(naming), icon="plus", colour=theme.ACCENT, **sized(width=160))
    ui.lock_in_panic(save, "save_scene")
    return titled(ui, tr("Scenes"), note(tr(ABOUT)), scroll(scenes), tools=[save])
