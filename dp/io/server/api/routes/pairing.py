"""Creating a pairing code, and polling its status. The device redeems it at /pair."""

import anyio
from quart import Blueprint, Response

from dp.io.server.api.callers import caller
from dp.io.server.api.replies import error, json_body, reply
from dp.io.server.auth import Access
from dp.io.server.auth.pairings import LIFE_S, Offer
from dp.state.codec import load, shown

QUIET_ZONE = 4  # Modules of white around a code, which the standard asks for.


def qr_rows(text: str) -> list[str]:
    """The QR code as rows of digits, where 1 is a dark module."""
    import segno

    return ["".join(map(str, row)) for row in segno.make_qr(text).matrix_iter(border=QUIET_ZONE)]


def pairing_routes(access: Access) -> Blueprint:
    routes = Blueprint("pairing", __name__, url_prefix="/pairings")

    @routes.post("")
    async def offer() -> Response:
        given = load(await json_body(), Offer, "pairings")
        address = await access.network_address(given.address)
        pairing, code = access.pairings.offer(given, caller())
        link = f"{address}/#/account/pair/{code}"  # A browser sends no fragment to any server or proxy.
        rows = await anyio.to_thread.run_sync(qr_rows, link)
        return reply({"id": pairing.id, "address": address, "link": link, "qr": rows, "seconds": LIFE_S})

    @routes.get("/<id>")
    async def progress(id: str) -> Response:
        if not (pairing := access.pairings.find(id)):
            return error(f"there is no pairing {shown(id)}", 404)
        return reply({"phase": access.pairings.phase(pairing), "account": pairing.account, "host": pairing.host})

    @routes.post("/<id>/cancel")
    async def cancel(id: str) -> Response:
        if pairing := access.pairings.find(id):
            pairing.cancelled = True
        return await progress(id)

    return routes
