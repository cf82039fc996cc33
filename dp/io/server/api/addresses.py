"""What this machine is called on its networks."""

import contextlib
import socket
import struct
import sys
from ipaddress import ip_address

SIOCGIFADDR = 0x8915


def host_names() -> tuple[str, ...]:
    name = socket.gethostname().lower()
    short = name.partition(".")[0]
    return f"{short}.local", short, name


def _interface_addresses() -> list[str]:
    found = []
    if sys.platform == "linux":  # On Linux the host name usually resolves to loopback alone.
        import fcntl

        with socket.socket(type=socket.SOCK_DGRAM) as handle:
            for _, name in socket.if_nameindex():
                with contextlib.suppress(OSError):  # The interface has no IPv4 address.
                    request = struct.pack("40s", name.encode(errors="replace"))
                    found.append(socket.inet_ntoa(fcntl.ioctl(handle, SIOCGIFADDR, request)[20:24]))
    else:
        found = socket.gethostbyname_ex(socket.gethostname())[2]
    return found


def own_addresses() -> list[str]:
    """This machine's IPv4 addresses, home networks first. It may wait on a name server, so call it on a thread."""
    try:
        found = [address for address in _interface_addresses() if not ip_address(address).is_loopback]
    except (OSError, UnicodeError):
        return []
    return sorted(dict.fromkeys(found), key=lambda address: not address.startswith("192.168."))
