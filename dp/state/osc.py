"""The OSC server's settings."""

from typing import Annotated

from attrs import frozen

from dp.state.codec import Range


@frozen
class Osc:
    enabled: bool = True
    port: Annotated[int, Range(1024, 65530)] = 5020
