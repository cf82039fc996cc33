"""Whether and where other machines may reach dp. Who may connect is kept in the accounts file, never here."""

from typing import Annotated

from attrs import frozen

from dp.language import N_
from dp.state.codec import Longest, Name, PathText, Range

NetworkPort = Annotated[int, Range(1024, 65530)]
HostNames = Annotated[tuple[Name, ...], Longest(16)]


@frozen
class Network:
    enabled: bool = False
    port: NetworkPort = 8780
    names: HostNames = ()  # Host names that dp answers to, beside the machine's own.
    certificate: PathText = ""  # Empty for no TLS.
    key: PathText = ""  # The private key's file. Empty if the key is in the certificate's file.

    @property
    def host(self) -> str:
        """The address that servers bind."""
        return "0.0.0.0" if self.enabled else "127.0.0.1"


@frozen
class NetworkStatus:
    addresses: tuple[str, ...] = ()  # Such as http://192.168.1.5:8780, the likeliest first.
    problem: str = ""


def opening_warning(network: Network, anonymous: str) -> str:
    """Returns the warning to show before network access is switched on.

    `anonymous` is the group of clients that have not logged in, if any.
    """
    opening = N_(
        f"That opens port {network.port}, and OSC if it is on, to every network that this machine is on, "
        "until you switch it off."
    )
    who = N_(f"Anyone there gets in as {anonymous}." if anonymous else "Only those who pair or log in can use dp.")
    plain = [] if network.certificate else [N_("There is no TLS, so others there can read what is sent.")]
    return " ".join([N_("Pairing needs network access."), opening, who, *plain])
