"""Messages for the user."""

from typing import Literal

from dp.state.edits import with_notice, with_status
from dp.state.event import Action, Fact, event
from dp.state.model import AppState


@event("noticed")
class Noticed(Fact):
    level: Literal["info", "warning", "error"]
    text: str

    def apply(self, state: AppState) -> AppState:
        return with_notice(state, self.at, self.level, self.text)


@event("dismiss_notice")
class DismissNotice(Action):
    """Remove one notice, or all of them."""

    permission = "operate"
    blocked_by_panic = False
    id: int | None = None

    def apply(self, state: AppState) -> AppState:
        return with_status(state, notices=tuple(n for n in state.status.notices if self.id not in (None, n.id)))
