"""Whether and where other machines may reach dp. Who may is in the accounts file, never here."""

from typing import Annotated

from attrs import frozen

from dp.state.codec import Longest, Name, PathText, Range

NetworkPort = Annotated[int, Range(1024, 65530)]
HostNames = Annotated[tuple[Name, ...], Longest(16)]


@frozen
class Network:
    enabled: bool = False
    port: NetworkPort = 8780
    names: HostNames = ()  # Host names that dp answers to, beside the machine's own.
    certificate: PathText = ""  # Empty for no TLS.
    key: PathText = ""  # Empty if it is in the certificate's file.

    @property
    def host(self) -> str:
        """The address that servers bind."""
        return "0.0.0.0" if self.enabled else "127.0.0.1"


@frozen
class NetworkStatus:
    addresses: tuple[str, ...] = ()  # Such as http://192.168.1.5:8780, the likeliest first.
    problem: str = ""
