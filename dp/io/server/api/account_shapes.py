"""Request bodies of the account routes. They have their own module so that OpenAPI need not import Quart."""

from attrs import field, frozen

from dp.io.server.auth.passwords import Password

COOKIE = "dp_token"


@frozen
class Login:
    name: str
    password: str = field(repr=False)


@frozen
class PairingCode:
    code: str = field(repr=False)


@frozen
class NewPassword:
    old: str = field(repr=False)
    new: Password = field(repr=False)
