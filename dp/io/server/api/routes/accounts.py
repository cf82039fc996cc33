"""Logging in and out, and managing accounts."""

from typing import Any

from attrs import evolve
from quart import Blueprint, Response, request

from dp.errors import DpError
from dp.io.server.api.account_shapes import Login, NewPassword, PairingCode
from dp.io.server.api.callers import caller, cookie
from dp.io.server.api.replies import error, json_body, reply
from dp.io.server.api.routes.pairing import pairing_routes
from dp.io.server.auth import Access, Caller, DeniedError
from dp.io.server.auth.access import Identity
from dp.io.server.auth.account_store import Token
from dp.io.server.auth.changes import CHANGES, RevokeToken, SetPassword
from dp.io.server.auth.permissions import permission_for
from dp.state.codec import load, shown
from dp.state.event import ACTIONS


def _with_cookie(data: dict[str, Any], token: str) -> Response:
    response = reply(data)
    if not caller().is_local:
        response.headers["Set-Cookie"] = cookie(token, secure=request.scheme == "https")
    return response


def account_routes(access: Access) -> Blueprint:
    routes = Blueprint("accounts", __name__, url_prefix="/api/v1")
    routes.register_blueprint(pairing_routes(access))
    accounts = access.accounts

    @routes.errorhandler(DpError)
    async def unsaved(problem: DpError) -> Response:
        return error(f"{problem} The change is in force, but is not saved yet.", 507)

    def describe(who: Caller) -> dict[str, Any]:
        try:
            permissions, group, token = access.identify(who)
        except DeniedError:
            permissions, group, token = Identity(())
        return {
            "local": who.is_local,
            "account": token and token.account,
            "has_password": bool(token and accounts.store.accounts[token.account].password_hash),
            "group": group or None,
            "permissions": permissions,
            "actions": [name for name in sorted(ACTIONS) if permission_for(name) in permissions],
            "actions_in_panic": [name for name, action in sorted(ACTIONS.items()) if not action.blocked_by_panic],
            "token_id": token and token.id,
            "tokens": [each for each in accounts.tokens() if token and each["account"] == token.account],
        }

    def own_token() -> Token:
        if not (token := access.identify(caller()).token):
            raise DeniedError(401, "this is about your own account. Log in first")
        return token

    def logged_in(token: str) -> Response:
        return _with_cookie({"token": token, **describe(evolve(caller(), token=token))}, token)

    @routes.post("/login")
    async def log_in() -> Response:
        given = load(await json_body(), Login, "login")
        return logged_in(await access.log_in(caller().host, given.name, given.password))

    @routes.post("/pair")
    async def pair() -> Response:
        given = load(await json_body(), PairingCode, "pair")
        token = await access.pair(caller().host, given.code)
        access.log_out(caller())  # Revoke the old token, whose cookie is about to be replaced.
        return logged_in(token)

    @routes.post("/logout")
    async def log_out() -> Response:
        access.log_out(caller())
        await accounts.save()
        return _with_cookie({"ok": True}, "")

    @routes.get("/me")
    async def me() -> Response:
        """Describes the caller. It also renews the cookie's expiry, or removes the cookie if its token has ended."""
        who = caller()
        if not who.token or "Authorization" in request.headers:
            return reply(describe(who))
        if accounts.use(who.token):
            return _with_cookie(describe(who), who.token)
        return _with_cookie(describe(evolve(who, token="")), "")

    @routes.post("/me/password")
    async def change_password() -> Response:
        name, given = own_token().account, load(await json_body(), NewPassword, "me/password")
        await access.logins.check(caller().host, name, given.old)
        await accounts.change(SetPassword(name, given.new))
        return logged_in(await access.log_in(caller().host, name, given.new))

    @routes.post("/me/revoke")
    async def revoke_own() -> Response:
        name, given = own_token().account, load(await json_body(), RevokeToken, "me/revoke")
        if not any((each["id"], each["account"]) == (given.id, name) for each in accounts.tokens()):
            return error(f"you have no token {shown(given.id)}", 409)
        await accounts.change(given)
        return reply({"ok": True})

    @routes.get("/accounts")
    async def listing() -> Response:
        return reply(accounts.listing())

    @routes.post("/accounts/<name>")
    async def change(name: str) -> Response:
        if name not in CHANGES:
            return error(f"there is no change {shown(name)}. There are: {', '.join(CHANGES)}", 404)
        await accounts.change(load(await json_body(), CHANGES[name], name))
        return reply(accounts.listing())

    return routes
