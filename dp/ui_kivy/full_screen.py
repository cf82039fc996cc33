"""Filling the screen, for a touch screen that is used as a console."""

from kivy.core.window import Window


def is_full_screen() -> bool:
    return bool(Window.fullscreen)


def toggle_full_screen() -> None:
    Window.fullscreen = False if is_full_screen() else "auto"
