"""Who may reach dp from other machines, and over OSC."""

from attrs import frozen


@frozen
class Network:
    enabled: bool = False


@frozen
class NetworkStatus:
    addresses: tuple[str, ...] = ()
