"""The OSC server."""

from dp.io.access import Access
from dp.state.store import Store


async def serve_osc(store: Store, access: Access) -> None:
    pass
