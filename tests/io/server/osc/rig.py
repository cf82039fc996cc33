"""The OSC server in this process, and clients that use python-osc's own builder and parser."""

import contextlib
import socket
from collections import deque

import anyio
from anyio.streams.buffered import BufferedByteReceiveStream
from attrs import evolve
from pythonosc import slip
from pythonosc.osc_message_builder import build_msg
from pythonosc.osc_packet import OscPacket

from dp.effects.catalogue import CATALOGUE
from dp.folders import ConfigFolder
from dp.io.server.auth import Access
from dp.io.server.auth.changes import AddAccount, SetGroup
from dp.io.server.osc.server import serve_osc
from dp.state.event import parse_action
from dp.state.events.settings import initial_state
from dp.state.model import Preferences, Settings
from dp.state.network import Network
from dp.state.osc import Osc
from dp.state.store import Store
from tests.io.server.auth.table import GROUPS, PASSWORD
from tests.support.product import WORKER

HERE = "127.0.0.1"
PORT = 10000 + WORKER * 2000 + 1990
TRANSPORTS = ("udp", "length", "slip")


def message(address, *arguments):
    return build_msg(address, list(arguments)).dgram


def bundle(*parts, time_tag=1):
    return b"#bundle\0" + time_tag.to_bytes(8) + b"".join(len(part).to_bytes(4) + part for part in parts)


def messages_in(packet):
    return [(timed.message.address, *timed.message.params) for timed in OscPacket(packet).messages]


class Client:
    def __init__(self, stream, transport):
        self.stream, self._transport = stream, transport
        self._buffered, self._heard, self._id = BufferedByteReceiveStream(stream), deque(), 0
        self.shown = {}

    async def send_packet(self, packet):
        frames = {"udp": packet, "length": len(packet).to_bytes(4) + packet, "slip": slip.encode(packet)}
        await self.stream.send(frames[self._transport])

    async def send(self, address, *arguments):
        await self.send_packet(message(address, *arguments))

    async def _packet(self):
        if self._transport == "udp":
            return await self.stream.receive()
        if self._transport == "length":
            return await self._buffered.receive_exactly(int.from_bytes(await self._buffered.receive_exactly(4)))
        return slip.decode(await self._buffered.receive_until(slip.END, 2**24)) or await self._packet()

    async def hear(self, *addresses):
        """The next message at one of `addresses`."""
        with anyio.fail_after(10):
            while True:
                while not self._heard:
                    self._heard.extend(messages_in(await self._packet()))
                address, *values = heard = self._heard.popleft()
                self.shown[address] = values[0] if values else None
                if address in addresses:
                    return heard

    async def until_shown(self, address, value):
        while self.shown.get(address) != value:
            await self.hear(address)

    async def ask(self, address, *arguments):
        """The status, 200 for a reply, and then the values or the reason."""
        self._id += 1
        await self.send("/dp/request", self._id, address, *arguments)
        kind, id, *rest = await self.hear("/dp/reply", "/dp/rejected")
        assert id == self._id, rest
        return (200, *rest) if kind == "/dp/reply" else (rest[0], rest[2])

    async def status(self, address, *arguments):
        return (await self.ask(address, *arguments))[0]


class Rig:
    def __init__(self, folder, network=False):
        preferences = Preferences(osc=Osc(port=PORT), network=Network(enabled=network))
        state = initial_state(CATALOGUE, Settings(preferences=preferences))
        self.store = Store(evolve(state, status=evolve(state.status, run="first")))
        self.access = Access(self.store, ConfigFolder(folder))

    @property
    def state(self):
        return self.store.state

    def act(self, action, /, **params):
        entry = self.store.dispatch(parse_action(action, params))
        assert entry.outcome == "applied", entry.reason

    async def add_account(self, group):
        if group == "buttons":
            await self.access.accounts.change(SetGroup(group, tuple(GROUPS[group])))
        await self.access.accounts.change(AddAccount(group, PASSWORD, group))

    async def until(self, holds):
        with anyio.fail_after(10):
            await self.store.until(holds)

    async def connect(self, transport, host=HERE):
        port = self.state.status.osc_port
        if transport == "udp":
            stream = await anyio.create_connected_udp_socket(HERE, port, local_host=host, family=socket.AF_INET)
        else:
            stream = await anyio.connect_tcp(HERE, port, local_host=host)
        return Client(await self._held.enter_async_context(stream), transport)

    @contextlib.asynccontextmanager
    async def serving(self):
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(serve_osc, self.store, self.access)
            await self.until(lambda state: state.status.osc_port)
            async with contextlib.AsyncExitStack() as self._held:
                yield self
            tasks.cancel_scope.cancel()
