"""Rate limits."""

import anyio

MESSAGES_PER_S, BURST, BYTES_PER_MESSAGE = 2000, 10000, 256


class TokenBucket:
    """Allows `burst` at once, and `per_second` on average."""

    def __init__(self, per_second: float = MESSAGES_PER_S, burst: float = BURST) -> None:
        self._per_second, self._burst = per_second, burst
        self._tokens, self._at = burst, anyio.current_time()

    def spend(self, cost: float = 1) -> bool:
        now = anyio.current_time()
        self._tokens, self._at = min(self._burst, self._tokens + (now - self._at) * self._per_second), now
        if self._tokens < cost:
            return False
        self._tokens -= cost
        return True
