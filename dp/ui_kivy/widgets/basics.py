"""Text, boxes and scrolling."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from kivy.effects.scroll import ScrollEffect
from kivy.graphics import Color
from kivy.uix.boxlayout import BoxLayout
from kivy.uix.label import Label
from kivy.uix.scrollview import ScrollView
from kivy.uix.textinput import TextInput
from kivy.uix.widget import Widget

from dp import icons
from dp.state.model import AppState
from dp.ui_kivy import drawing, theme
from dp.ui_kivy.theme import GAP, TARGET, Colour, u
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.shapes import rounded

T = TypeVar("T")


def sized(width: float | None = None, height: float | None = None) -> dict[str, Any]:
    """Widget arguments for a fixed size in units. What is not given stretches."""
    return {
        **({"size_hint_x": None, "width": u(width)} if width else {}),
        **({"size_hint_y": None, "height": u(height)} if height else {}),
    }


def paint(widget: Widget, colour: Colour, radius: float = 10) -> Any:
    """Gives a widget a background, and returns its Color."""
    with widget.canvas.before:
        ink, shape = Color(*colour), rounded(radius, pos=widget.pos, size=widget.size)
    widget.bind(pos=lambda _, pos: setattr(shape, "pos", pos), size=lambda _, size: setattr(shape, "size", size))
    return ink


class Text(Label):
    """A label: one line shortened to fit, or with `wrap` as many lines as it needs. Its text is never markup."""

    def __init__(
        self, text: str = "", size: float = 15, colour: Colour = theme.TEXT, wrap: bool = False, **options: Any
    ) -> None:
        self._usual_font = options.pop("font_name", "Roboto")
        options = {"halign": "left", "valign": "middle", **options}
        super().__init__(font_size=u(size), color=colour, shorten=not wrap, shorten_from="right", **options)
        if wrap:
            self.size_hint_y = None
            self.bind(width=lambda *_: setattr(self, "text_size", (self.width, None)))
            self.bind(texture_size=lambda *_: setattr(self, "height", self.texture_size[1] + u(4)))
        else:
            self.bind(size=self.setter("text_size"))
        self.show(text)

    def show(self, text: str) -> None:
        self.font_name, self.text = theme.font_for(text, self._usual_font), text

    def natural_width(self) -> float:
        self._label.resolve_font_name()  # Kivy itself resolves a new font only when it next draws the text.
        return float(self._label.get_extents(self.text)[0])


class Icon(Label):
    """An icon named in dp/icons/glyphs.json. It is `size` wide, unless the options say otherwise."""

    def __init__(self, name: str, size: float = 18, colour: Colour = theme.TEXT, **options: Any) -> None:
        super().__init__(font_name=str(icons.FONT), font_size=u(size), color=colour, **{**sized(size), **options})
        self.show(name)

    def show(self, name: str) -> None:
        self.text = icons.GLYPHS[name]


def heading(text: str, **options: Any) -> Text:
    return Text(text, 13, theme.DIM, bold=True, **{**sized(height=18), **options})


def note(text: str = "") -> Text:
    return Text(text, 13, theme.DIM, wrap=True)


def live_text(ui: Ui, select: Callable[[AppState], str], text: Text | None = None) -> Text:
    text = note() if text is None else text
    ui.bind(text, select, text.show)
    return text


class Box(BoxLayout):
    def __init__(self, *children: Widget, gap: float = GAP, pad: float = 0, **options: Any) -> None:
        super().__init__(spacing=u(gap), padding=u(pad), **options)
        self.fill(children)

    def do_layout(self, *args: object) -> None:
        super().do_layout(*args)
        drawing.moved()

    def fill(self, children: Iterable[Widget]) -> None:
        self.clear_widgets()
        for child in children:
            self.add_widget(child)


def row(*children: Widget, height: float | None = TARGET, **options: Any) -> Box:
    return Box(*children, **sized(height=height), **options)


def column(*children: Widget, **options: Any) -> Box:
    return Box(*children, orientation="vertical", **options)


def stack(*children: Widget, **options: Any) -> Box:
    """A column that is as tall as what it holds."""
    box = column(*children, size_hint_y=None, height=0, **options)
    box.bind(minimum_height=box.setter("height"))
    return box


def card(*children: Widget, stretch: bool = False, **options: Any) -> Box:
    box = (column if stretch else stack)(*children, pad=10, gap=6, **options)
    paint(box, theme.SURFACE, 12)
    return box


def section(title: str, icon: str, *children: Widget, stretch: bool = False) -> Box:
    """A card with a title."""
    box = card(
        row(Icon(icon, 18, theme.BRIGHT), Text(title, 16, theme.WHITE, bold=True), height=26),
        *children,
        stretch=stretch,
    )
    box.padding = (u(14), u(12))
    return box


def two_columns(left: Iterable[Widget], right: Iterable[Widget]) -> ScrollView:
    """Cards side by side in a wide window, and otherwise one under another."""
    if not theme.is_wide():
        return scroll(*left, *right)
    both = Box(*(stack(*cards, pos_hint={"top": 1}) for cards in (left, right)), size_hint_y=None)
    both.bind(minimum_height=both.setter("height"))
    return scroll(both)


def rebuilt(
    ui: Ui, select: Callable[[AppState], T], build: Callable[[T], Iterable[Widget]], box: Box | None = None
) -> Box:
    """Returns a box whose children `build` makes anew whenever `select(state)` changes."""
    box = stack(gap=6) if box is None else box
    ui.bind(box, select, lambda value: box.fill(build(value)))
    return box


class _CrispScrollView(ScrollView):
    """Keeps its content on whole pixels, since text between pixels is blurred."""

    def update_from_scroll(self, *args: object) -> None:
        super().update_from_scroll(*args)
        self.g_translate.xy = [round(offset) for offset in self.g_translate.xy]


def scroll(*children: Widget) -> ScrollView:
    view = _CrispScrollView(do_scroll_x=False, effect_cls=ScrollEffect, bar_width=u(4), scroll_distance=u(10))
    view.bar_color, view.bar_inactive_color = theme.ACCENT, theme.faded(theme.ACCENT, 0.5)
    view.scroll_wheel_distance = u(60)
    view.add_widget(content := stack(*children))

    def clear_the_bar(*_: object) -> None:
        content.padding = (0, 0, u(GAP) * (content.height > view.height + 1), 0)

    view.bind(height=clear_the_bar)
    content.bind(height=clear_the_bar)
    return view


class Field(TextInput):
    def __init__(self, text: str = "", hint: str = "", on_enter: Callable[[str], object] | None = None) -> None:
        # Kivy applies these arguments in order. Text given before `multiline` is wrapped in the first frame.
        super().__init__(
            multiline=False, text=text, hint_text=hint, write_tab=False, font_size=u(16), **sized(height=TARGET)
        )
        self.background_normal = self.background_active = ""
        self.background_color, self.foreground_color = theme.DEEP, theme.TEXT
        self.cursor_color, self.hint_text_color = theme.ACCENT, theme.DIM
        self.selection_color = theme.faded(theme.BRIGHT, 0.3)  # Kivy draws it over the text.
        self.padding, self.font_name = (u(12), u(12)), theme.font_for(text or hint)
        self.bind(text=lambda _, text: setattr(self, "font_name", theme.font_for(text or hint)))
        if on_enter:
            self.bind(on_text_validate=lambda _: on_enter(self.text))
