"""The interface between the control process and a Linux sound server, which hosts dp Microphone."""

from typing import NamedTuple, Protocol


class SourceStatus(NamedTuple):
    address: str = ""  # Where the engine feeds it, as HOST_API:NAME. Empty while there is no such source.
    listeners: tuple[str, ...] = ()
    looped: bool = False  # Whether one of dp's own inputs hears it.


class SoundServer(Protocol):
    """Its methods may wait for the server, so call them off the event loop. They raise DpError if it has gone."""

    @property
    def name(self) -> str:
        """With its version."""

    def status(self) -> SourceStatus: ...

    def add_source(self) -> None:
        """The source outlives dp, and gives its listeners silence while nothing feeds it."""

    def remove_source(self) -> None: ...

    def close(self) -> None: ...
