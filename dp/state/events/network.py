"""Network access."""

import re

from attrs import evolve

from dp.state.codec import PathText
from dp.state.edits import given, with_preferences, with_status
from dp.state.event import Action, Fact, RefusedError, event
from dp.state.model import AppState
from dp.state.network import HostNames, NetworkPort, NetworkStatus


@event("set_network")
class SetNetwork(Action):
    """Let other machines in, with an account, or shut them out. `certificate` and `key` are PEM files for TLS."""

    permission = "administer"
    blocked_by_panic = False
    enabled: bool | None = None
    port: NetworkPort | None = None
    names: HostNames | None = None
    certificate: PathText | None = None
    key: PathText | None = None

    def apply(self, state: AppState) -> AppState:
        if not all(re.fullmatch(r"[A-Za-z0-9._-]+", name) for name in self.names or ()):
            raise RefusedError("a host name has no scheme or port, such as studio.example.com")
        key = "" if self.certificate == "" and self.key is None else self.key
        changes = given(enabled=self.enabled, port=self.port, names=self.names, certificate=self.certificate, key=key)
        network = evolve(state.preferences.network, **changes)
        if network.key and not network.certificate:
            raise RefusedError("a key needs its certificate")
        return with_preferences(state, network=network)


@event("network_served")
class NetworkServed(Fact):
    addresses: tuple[str, ...] = ()
    problem: str = ""

    def apply(self, state: AppState) -> AppState:
        return with_status(state, network=NetworkStatus(self.addresses, self.problem))
