"""Saving, recalling and deleting scenes."""

from kivy.uix.widget import Widget

from dp.ui_kivy import theme
from dp.ui_kivy.theme import TARGET
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Box, note, paint, rebuilt, row, scroll, sized
from dp.ui_kivy.widgets.button import Pad, action_button
from dp.ui_kivy.widgets.forms import ask, confirm, titled

ABOUT = "A scene keeps the tracks, with their effects, routing and mutes, and the microphone's slot."


def _save(ui: Ui, name: str) -> None:
    def save() -> None:
        ui.act("save_scene", name=name)

    if any(scene.name == name for scene in ui.state.setup.mixer.scenes):
        ui.open(confirm(f"Save over {name}?", "Undo brings it back.", "Save over", save))
    else:
        save()


def _scene(ui: Ui, name: str, tracks: int) -> Box:
    def recall() -> None:
        ui.back()
        ui.act("recall_scene", name=name)

    detail = f"{tracks} track{'s' * (tracks != 1)}. Tap to recall"
    title = Pad(name, recall, detail=detail, halign="left", colour=theme.CLEAR, name=f"Recall {name}")
    ui.lock_in_panic(title, "recall_scene")
    update = Pad("Save over", lambda: _save(ui, name), name=f"Save over {name}", **sized(width=100))
    delete = action_button(
        ui, "✕", "delete_scene", {"name": name}, name=f"Delete {name}", colour=theme.CLEAR, **sized(width=TARGET)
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
    naming = ask("Name this scene", "", lambda name: _save(ui, name))
    save = Pad("+ Save this mix", lambda: ui.open(naming), colour=theme.ACCENT, **sized(width=160))
    ui.lock_in_panic(save, "save_scene")
    return titled(ui, "Scenes", note(ABOUT), scroll(scenes), tools=[save])
