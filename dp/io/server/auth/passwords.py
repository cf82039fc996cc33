"""Hashes and checks passwords with Argon2id. Each call takes tens of milliseconds, so run it on a thread."""

import functools
from typing import TYPE_CHECKING, Annotated

from dp.state.codec import InvalidError, rule

if TYPE_CHECKING:
    from argon2 import PasswordHasher

SHORTEST, LONGEST = 8, 256


@rule(minLength=SHORTEST, maxLength=LONGEST)
def _long_enough(password: str) -> None:
    if not SHORTEST <= len(password) <= LONGEST:
        raise InvalidError(f"must have from {SHORTEST} to {LONGEST} characters")


Password = Annotated[str, _long_enough]


@functools.cache
def _hasher() -> "PasswordHasher":
    from argon2 import PasswordHasher

    # One lane, where the default has four: a login must not take every core from the audio.
    return PasswordHasher(time_cost=2, memory_cost=19 * 1024, parallelism=1)


def hashed(password: str) -> str:
    return _hasher().hash(password.encode(errors="replace"))


def matches(password_hash: str | None, password: str) -> bool:
    """Checks a password. It takes as long with no hash, so that timing does not reveal which accounts exist."""
    from argon2.exceptions import VerificationError

    if password_hash is None:
        hashed(password)
        return False
    try:
        return _hasher().verify(password_hash, password.encode(errors="replace"))
    except (VerificationError, ValueError):
        return False
