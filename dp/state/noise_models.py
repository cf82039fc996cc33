"""The noise removal models that can be installed, and what this run knows of them."""

from typing import Literal

from attrs import frozen

ModelName = Literal["deepfilternet3"]
DEEP_FILTER_NET: ModelName = "deepfilternet3"


@frozen
class ModelStatus:
    installed: tuple[ModelName, ...] = ()
    downloading: ModelName | None = None
    percent: int = 0  # Of the download.
    problem: str = ""  # Why the last download failed.
    too_slow: bool = False  # Whether DeepFilterNet3 takes longer than the callbacks allow.
    larger_block: int = 0  # While `too_slow`, a larger block to offer. 0 if there is none.
