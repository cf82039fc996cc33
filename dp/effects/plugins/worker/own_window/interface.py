"""What each platform provides for the window that this process shows."""

from typing import Protocol

Position = tuple[int, int]  # Of a top left corner, in the desktop's coordinates.


class OwnWindow(Protocol):
    """This process's window. Any one thread may call its methods, which raise OSError if the window system refuses."""

    def position(self) -> Position | None:
        """Where the window is, or None while this process shows no window."""

    def is_on_screen(self, position: Position) -> bool: ...

    def move(self, position: Position) -> None:
        """Asks to move the window. A window manager may put its frame at `position`, and not its content."""

    def to_front(self) -> None: ...

    def picture(self) -> bytes:
        """The window's content, as a PNG."""

    def close(self) -> None:
        """Lets go of the window system. The window stays."""
