"""Who is calling, and what they may do. Every transport asks here."""

from dp.io.server.auth.access import Access
from dp.io.server.auth.caller import LOCAL, Caller, DeniedError
from dp.state.event import Permission

__all__ = ["LOCAL", "Access", "Caller", "DeniedError", "Permission"]
