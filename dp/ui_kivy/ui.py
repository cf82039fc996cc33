"""The Ui that each page is given: dp's state, actions, bindings to state and telemetry, and the page stack."""

import contextlib
from collections.abc import Callable
from typing import Any, TypeVar

from attrs import define
from kivy.uix.widget import Widget

from dp.client import Client
from dp.language import tr_message
from dp.state.event import ACTIONS, RefusedError
from dp.state.model import AppState
from dp.state.snapshot import Telemetry
from dp.ui_kivy import drawing
from dp.ui_kivy.link import Link

T = TypeVar("T")
Page = Callable[["Ui"], Widget]


@define
class _Binding:
    widget: Widget
    select: Callable[[Any], Any]
    apply: Callable[[Any], object]
    last: Any = NotImplemented

    def update(self, source: object) -> None:
        # The track or effect may just have been removed. Its widget is removed next.
        with contextlib.suppress(LookupError, RefusedError):
            if (value := self.select(source)) != self.last:
                self.last = value
                self.apply(value)


class Ui:
    def __init__(self, client: Client, state: AppState) -> None:
        self.link = Link(client, state, self._render_state, self._render_telemetry, self._refused)
        self.act, self.move = self.link.act, self.link.move
        self.stack: list[Page] = []
        self.on_page: Callable[[], None] = lambda: None
        self.toast: Callable[[str, str], None] = lambda level, text: None
        self._on_state: list[_Binding] = []
        self._on_telemetry: list[_Binding] = []

    @property
    def state(self) -> AppState:
        return self.link.state

    def bind(self, widget: Widget, select: Callable[[AppState], T], apply: Callable[[T], object]) -> None:
        """Calls `apply` with `select(state)` now and whenever that changes, while the widget is in the window."""
        self._on_state.append(binding := _Binding(widget, select, apply))
        binding.update(self.state)

    def measure(self, widget: Widget, select: Callable[[Telemetry], T], apply: Callable[[T], object]) -> None:
        self._on_telemetry.append(binding := _Binding(widget, select, apply))
        binding.update(self.link.telemetry)

    def refresh(self) -> None:
        """Applies every binding again, after widgets were reused for other tracks."""
        for bindings, source in ((self._on_state, self.state), (self._on_telemetry, self.link.telemetry)):
            for binding in [binding for binding in bindings if binding.widget.get_root_window()]:
                binding.update(source)

    def lock_in_panic(self, widget: Widget, action: str) -> None:
        if ACTIONS[action].blocked_by_panic:
            self.bind(widget, lambda state: state.panic is not None, lambda locked: setattr(widget, "locked", locked))

    def go(self, page: Page) -> None:
        self.stack = [page]
        self.on_page()

    def open(self, page: Page) -> None:
        """Opens a page that Back returns from. It replaces only the content area, so Panic stays in reach."""
        self.stack.append(page)
        self.on_page()

    def back(self) -> None:
        if len(self.stack) > 1:
            self.stack.pop()
            self.on_page()

    def _refused(self, reason: str) -> None:
        reason = tr_message(reason)
        self.toast("warning", reason[:1].upper() + reason[1:])

    def _render_state(self) -> None:
        drawing.hurry()
        self._render(self._on_state, self.state)

    def _render_telemetry(self) -> None:
        self._render(self._on_telemetry, self.link.telemetry)

    @staticmethod
    def _render(bindings: list[_Binding], source: object) -> None:
        bindings[:] = [binding for binding in bindings if binding.widget.get_root_window()]
        for binding in bindings.copy():
            binding.update(source)
