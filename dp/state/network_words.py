"""What the window and the terminal say before network access is switched on."""

from dp.state.network import Network


def opening_warning(network: Network, anonymous: str) -> str:
    """`anonymous` is the group of those who have not logged in, if any."""
    who = f"Anyone there gets in as {anonymous}." if anonymous else "Only those who pair or log in can use dp."
    plain = " There is no TLS, so others there can read what is sent." * (not network.certificate)
    return (
        f"Pairing needs network access. That opens port {network.port}, and OSC if it is on, to every network "
        f"that this machine is on, until you switch it off. {who}{plain}"
    )
