"""Converts DeepFilterNet3's ONNX graphs into the struct of dp/audio/native/deep_filter/weights.h."""

import io
import tarfile
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dp.io.models.onnx import Node, Tensor, read_nodes

Arrays = list[NDArray[Any]]
CHANNELS, TAPS, COEFFICIENTS = 64, 5, 10


class _Graph:
    """Hands out the weights of each kind of node, in the order that the graph runs them."""

    def __init__(self, nodes: list[Node]) -> None:
        def of(*operators: str) -> Iterator[list[Tensor]]:
            return (node.weights for node in nodes if node.operator in operators)

        self.convolutions, self.grus = of("Conv", "ConvTranspose"), of("GRU")
        self._others = of("Einsum", "MatMul", "Add")

    def matrix(self) -> Tensor:
        return next(self._others)[0]

    def separable_convolution(self) -> Arrays:
        (taps,), (mix, bias) = next(self.convolutions), next(self.convolutions)
        return [taps[:, 0, 0].T, mix[:, :, 0, 0].T, bias]

    def two_group_convolution(self) -> tuple[NDArray[np.float64], Tensor]:
        """Folds a two-group convolution and the 1x1 one after it into [output][input][frame][bin], and a bias."""
        (grouped,), (mix, bias) = next(self.convolutions), next(self.convolutions)
        halves = zip(np.split(mix[:, :, 0, 0].astype(float), 2, axis=1), np.split(grouped, 2), strict=True)
        return np.concatenate([np.tensordot(left, right, 1) for left, right in halves], axis=1), bias


def _padded(array: NDArray[Any], width: int) -> NDArray[Any]:
    return np.pad(array, [*[(0, 0)] * (array.ndim - 1), (0, width - array.shape[-1])])


def _int8_linear(weights: Tensor, bias: Tensor) -> Arrays:
    scale = np.maximum(np.abs(weights).max(axis=1), 1e-12) / 127
    return [np.rint(weights / scale[:, None]).astype(np.int8), scale, bias]


def _grus(graph: _Graph) -> Iterator[NDArray[Any]]:
    for inputs, recurrent, biases in graph.grus:
        for weights, bias in zip((inputs[0], recurrent[0]), np.split(biases[0], 2), strict=True):
            yield from _int8_linear(weights, bias)


def _encoder(graph: _Graph) -> tuple[Arrays, Tensor]:
    """Returns the encoder's arrays, and its last bias, which is stored at the end to keep the rest aligned."""
    first, bias = next(graph.convolutions)
    arrays: Arrays = [first.transpose(3, 2, 1, 0), bias]
    for _ in range(3):
        arrays += graph.separable_convolution()
    folded, bias = graph.two_group_convolution()
    arrays += [folded.transpose(3, 2, 1, 0), bias, *graph.separable_convolution()]
    arrays += [graph.matrix() for _ in ("df_fc_emb", "encoder_in", "encoder_out", "lsnr")]
    return arrays, graph.matrix()


def _gain_decoder(graph: _Graph) -> tuple[Arrays, Tensor]:
    pathways: Arrays = [*next(graph.convolutions)]
    convolutions: Arrays = []
    for _ in range(3):
        convolutions += graph.separable_convolution()
        pathways += next(graph.convolutions)
    last, bias = next(graph.convolutions)
    return [graph.matrix(), graph.matrix(), *pathways, *convolutions, last[0, :, 0].T], bias


def _filter_decoder(graph: _Graph) -> Arrays:
    # The two matrices skipped here estimate a blending factor that this model does not use.
    df_in, df_skip, _, _, df_out = (graph.matrix() for _ in range(5))
    folded, bias = graph.two_group_convolution()
    by_frames_ahead = folded[:, :, ::-1, 0].transpose(1, 2, 0).reshape(CHANNELS, TAPS * COEFFICIENTS)
    return [df_in, df_skip, *(_padded(array, 64) for array in (df_out, by_frames_ahead, bias))]


def convert(archive: bytes) -> bytes:
    with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        files = {member.name: file.read() for member in tar if (file := tar.extractfile(member))}
    graphs = [_Graph(read_nodes(files[f"tmp/export/{name}.onnx"])) for name in ("enc", "erb_dec", "df_dec")]
    encoder, lsnr_bias = _encoder(graphs[0])
    gain_decoder, gain_bias = _gain_decoder(graphs[1])
    arrays = [
        *encoder,
        *gain_decoder,
        *_filter_decoder(graphs[2]),
        *(array for graph in graphs for array in _grus(graph)),
        _padded(np.concatenate([lsnr_bias, gain_bias]), 16),
    ]
    return b"".join((array if array.dtype == np.int8 else array.astype("<f4")).tobytes() for array in arrays)
