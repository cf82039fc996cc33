"""The interface between the control process and a Linux sound server, which hosts dp Microphone."""

from typing import NamedTuple, Protocol

from dp.audio.devices.graph import Graph, Node
from dp.audio.devices.names import application_of
from dp.state.devices import VIRTUAL_SOURCE

MOST_LISTENERS = 32


class SourceStatus(NamedTuple):
    address: str = ""  # dp Microphone, as HOST_API:NAME. Empty while the source does not exist.
    listeners: tuple[str, ...] = ()
    looped: bool = False  # Whether dp's own input is listening to the source.
    muted: bool = False  # In the desktop's settings.


class SoundServer(Protocol):
    """Manages dp Microphone. Call its methods off the event loop: they block, and raise DpError with no server."""

    @property
    def name(self) -> str:
        """The server's name and version."""

    def status(self) -> SourceStatus: ...

    def add_source(self) -> None:
        """Creates dp Microphone. It outlives dp, and gives its listeners silence while nothing feeds it."""

    def remove_source(self) -> None: ...

    def close(self) -> None: ...


def virtual_source(graph: Graph) -> Node | None:
    return next((node for node in graph.nodes.values() if node.name == VIRTUAL_SOURCE and node.is_ours), None)


def listeners_of(graph: Graph, source: Node) -> tuple[str, ...]:
    """Returns the names of the applications that record `source`, without dp and volume mixers' level meters."""
    nodes = [node for node in graph.fed_by(source.id) if not node.is_ours and node.get("stream.monitor") != "true"]
    return tuple(sorted(set(map(application_of, nodes))))[:MOST_LISTENERS]


def source_status(host_api: str, graph: Graph) -> SourceStatus:
    if not (source := virtual_source(graph)):
        return SourceStatus()
    looped = any(n.is_ours and n.get("media.class") == "Stream/Input/Audio" for n in graph.downstream(source.id))
    return SourceStatus(f"{host_api}:{VIRTUAL_SOURCE}", listeners_of(graph, source), looped, source.muted)
