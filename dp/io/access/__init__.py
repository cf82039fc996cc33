"""Who is calling, and what they may do. Every transport asks here."""

from dp.io.access.access import Access
from dp.io.access.caller import LOCAL, Caller, DeniedError
from dp.io.access.permissions import Permission

__all__ = ["LOCAL", "Access", "Caller", "DeniedError", "Permission"]
