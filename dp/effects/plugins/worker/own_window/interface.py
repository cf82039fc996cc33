"""What each platform provides for the window that this process shows."""

from typing import Protocol

Position = tuple[int, int]  # Of a top left corner, in the desktop's coordinates.


class OwnWindow(Protocol):
    """Its methods may be called from any one thread. They raise OSError if the window system refuses."""

    def position(self) -> Position | None:
        """None while this process shows no window."""

    def is_on_screen(self, position: Position) -> bool: ...

    def move(self, position: Position) -> None:
        """Only a request. A window manager may place the frame there, and not the content."""

    def to_front(self) -> None: ...

    def picture(self) -> bytes:
        """Its content, as a PNG."""

    def close(self) -> None:
        """Lets go of the window system. The window stays."""
