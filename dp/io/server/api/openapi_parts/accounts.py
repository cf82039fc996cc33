"""The routes for logins, accounts and pairing."""

from typing import Any

from dp.io.server.api.account_shapes import Login, NewPassword, PairingCode
from dp.io.server.api.openapi_parts.operations import body_of, operation
from dp.io.server.api.schemas import Schema, list_of, object_of, schema_of
from dp.io.server.auth.changes import CHANGES, RevokeToken
from dp.io.server.auth.pairings import Offer, Phase
from dp.state.event import Permission


def account_operations() -> tuple[Schema, Schema]:
    """The GET operations and the POST operations, by path."""
    text, maybe, permissions = schema_of(str), schema_of(str | None), schema_of(tuple[Permission, ...])
    when = schema_of(float)
    tokens = list_of(id=text, account=text, host=text, made_at=when, used_at=when, expires_at=when)
    me = {
        "local": schema_of(bool),
        "account": maybe,
        "has_password": schema_of(bool),
        "group": maybe,
        "permissions": permissions,
        "actions": schema_of(tuple[str, ...]),
        "actions_in_panic": schema_of(tuple[str, ...]),
        "token_id": maybe,
        "tokens": tokens,
    }
    groups = list_of(name=text, permissions=permissions, built_in=schema_of(bool))
    listing = object_of(
        accounts=list_of(name=text, group=text), groups=groups, anonymous=text, tokens=tokens, problem=text
    )
    login, done = object_of(token=text, **me), object_of(ok=schema_of(bool))
    offer = object_of(id=text, address=text, link=text, qr=schema_of(tuple[str, ...]), seconds=schema_of(int))
    progress = object_of(phase=schema_of(Phase), account=text, host=text)
    by_id = [{"name": "id", "in": "path", "required": True, "schema": text}]

    def taking(body: type, summary: str, result: Schema, **more: Any) -> Schema:
        return operation(summary, result, requestBody=body_of(body), **more)

    reads = {
        "me": operation("Who the caller is, and which actions they may use", object_of(**me), security=[]),
        "accounts": operation("Accounts, groups and tokens", listing),
        "pairings/{id}": operation("What has become of a pairing code", progress, parameters=by_id),
    }
    return reads, {
        "login": taking(Login, "Log in, for a token and a cookie", login, security=[]),
        "pair": taking(PairingCode, "Spend a pairing code, for a token and a cookie", login, security=[]),
        "pairings": taking(Offer, Offer.__doc__ or "", offer),
        "pairings/{id}/cancel": operation("End a pairing code", progress, parameters=by_id),
        "logout": operation("Revoke the caller's token", done, security=[]),
        "me/password": taking(NewPassword, "Change your password. Your tokens give way to a new one", login),
        "me/revoke": taking(RevokeToken, "Revoke one of your own tokens", done),
        **{f"accounts/{name}": taking(change, change.__doc__ or "", listing) for name, change in CHANGES.items()},
    }
