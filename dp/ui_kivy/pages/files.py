"""Choosing files and folders with a finger, and importing and exporting through dp."""

import functools
from collections.abc import Callable
from pathlib import Path

from kivy.uix.widget import Widget

from dp.io.formats.atomic import write_atomically
from dp.io.formats.directpipe.importing import gather_folder
from dp.io.formats.jsontext import compact, pretty, read_limited
from dp.language import tr, tr_message
from dp.ui_kivy import theme
from dp.ui_kivy.ui import Page, Ui
from dp.ui_kivy.widgets.basics import Field, note, row, scroll, sized, stack
from dp.ui_kivy.widgets.button import Pad
from dp.ui_kivy.widgets.forms import Option, confirm, option_button, titled

MOST_SHOWN = 100
_SOUNDS = "wav w64 aif aiff caf flac ogg oga opus mp3 m4a m4b aac amr 3gp wma ac3 mka wv"
_VIDEOS = "mp4 m4v mov mkv webm flv ts avi"
SOUND_FILES = tuple(f".{ending}" for ending in f"{_SOUNDS} {_VIDEOS}".split())


def _browser(
    title: str, endings: tuple[str, ...], done: Callable[[Path], object], verb: str = "", name: str = ""
) -> Page:
    """Returns a file browser. A `verb` adds a button that picks the open folder, or the file `name` in that folder."""

    def page(ui: Ui) -> Widget:
        listing, file_name = stack(gap=6), Field(name)

        def finish(path: Path) -> None:
            ui.back()
            done(path)

        def enter(folder: Path) -> None:
            place.text = str(folder)
            try:
                entries = [e for e in sorted(folder.iterdir()) if not e.name.startswith(".") and e.name.isprintable()]
                options = [
                    Option(e.name, functools.partial(finish, e), icon="file")
                    if e.suffix.lower() in endings
                    else Option(f"{e.name}/", functools.partial(enter, e), icon="folder")
                    for e in entries
                    if e.suffix.lower() in endings or e.is_dir()
                ]
            except (OSError, ValueError) as error:
                listing.fill([note(tr("Cannot open this folder: {reason}.", reason=getattr(error, "strerror", error)))])
            else:
                more = [note(tr("There is more. Type its path above."))] if len(options) > MOST_SHOWN else []
                listing.fill([*map(option_button, options[:MOST_SHOWN]), *more])

        def typed(text: str) -> None:
            finish(Path(text)) if Path(text).suffix.lower() in endings else enter(Path(text))

        place = Field(on_enter=typed)
        enter(Path.home())
        up = Pad(tr("Up"), lambda: enter(Path(place.text).parent), **sized(width=64))
        pick = Pad(verb, lambda: finish(Path(place.text, file_name.text)), colour=theme.ACCENT)
        last_row = [row(*[file_name] * bool(name), pick)] if verb else []
        return titled(ui, title, row(up, place), scroll(listing), *last_row)

    return page


def picker(title: str, endings: tuple[str, ...], done: Callable[[Path], object]) -> Page:
    return _browser(title, endings, done)


def folder_picker(title: str, done: Callable[[Path], object]) -> Page:
    return _browser(title, (), done, tr("Choose this folder"))


def saver(ui: Ui, name: str, content: Callable[[], bytes]) -> Page:
    def write(path: Path) -> None:
        ui.link.call(
            lambda: write_atomically(path, content(), 0o666), lambda _: ui.toast("info", tr("Wrote {path}.", path=path))
        )

    def chosen(path: Path) -> None:
        ui.open(
            confirm(tr("Replace this file?"), str(path), tr("Replace"), lambda: write(path))
        ) if path.exists() else write(path)

    return _browser(tr("Save as"), (), chosen, tr("Save here"), name)


def exporter(ui: Ui, what: str, name: str) -> Page:
    return saver(ui, name, lambda: pretty(ui.link.client.request("GET", f"export/{what}")))


def _import(ui: Ui, path: Path, slot: int | None) -> None:
    def send() -> str:
        left_out: list[str] = []
        body = compact(gather_folder(path, left_out)) if path.is_dir() else read_limited(path)
        result = ui.link.client.request("POST", "import" if slot is None else f"import?slot={slot}", body)
        return "\n\n".join(map(tr_message, [result["summary"], *result["remarks"], *left_out]))

    def go_ahead() -> None:
        ui.link.call(send, lambda report: ui.open(lambda ui: titled(ui, tr("Imported"), scroll(note(report)))))

    ui.open(
        confirm(
            tr("Import {name}?", name=path.name), tr("What it replaces is backed up first."), tr("Import"), go_ahead
        )
    )


def importer(ui: Ui, endings: tuple[str, ...], slot: int | None = None) -> Page:
    return picker(tr("Import"), endings, lambda path: _import(ui, path, slot))


def folder_importer(ui: Ui) -> Page:
    return folder_picker(tr("DirectPipe's config folder"), lambda path: _import(ui, path, None))
