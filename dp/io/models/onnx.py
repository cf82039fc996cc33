"""Reads the constant inputs of an ONNX graph's nodes, without the onnx package.

Field numbers are those of onnx.proto. The caller has checked the file's hash, so it is taken to be well formed.
"""

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Tensor = NDArray[np.float32]

MODEL_GRAPH = 7
GRAPH_NODE, GRAPH_INITIALIZER = 1, 5
NODE_INPUT, NODE_OUTPUT, NODE_OPERATOR, NODE_ATTRIBUTE = 1, 2, 4, 5
ATTRIBUTE_TENSOR = 5
TENSOR_DIMENSION, TENSOR_TYPE, TENSOR_NAME, TENSOR_BYTES = 1, 2, 8, 9
FLOAT = 1
VARINT, FIXED_64, LENGTH_DELIMITED, FIXED_32 = 0, 1, 2, 5


class Node(NamedTuple):
    operator: str
    weights: list[Tensor]  # Its constant float inputs, in order.


def _varint(data: bytes, at: int) -> tuple[int, int]:
    value = shift = 0
    while True:
        value |= (data[at] & 0x7F) << shift
        at, shift = at + 1, shift + 7
        if data[at - 1] < 0x80:
            return value, at


def _fields(message: bytes) -> dict[int, list[Any]]:
    """The values of a Protocol Buffers message, by field number."""
    fields: dict[int, list[Any]] = defaultdict(list)
    at = 0
    while at < len(message):
        key, at = _varint(message, at)
        number, wire_type = divmod(key, 8)
        if wire_type == VARINT:
            value, at = _varint(message, at)
            fields[number].append(value)
            continue
        if wire_type == LENGTH_DELIMITED:
            length, at = _varint(message, at)
        else:
            length = {FIXED_64: 8, FIXED_32: 4}[wire_type]
        fields[number].append(message[at : at + length])
        at += length
    return fields


def read_nodes(model: bytes) -> list[Node]:
    """The nodes that have weights, in the graph's order."""
    graph = _fields(_fields(model)[MODEL_GRAPH][0])
    nodes = [_fields(node) for node in graph[GRAPH_NODE]]
    tensors = {tensor[TENSOR_NAME][0]: tensor for tensor in map(_fields, graph[GRAPH_INITIALIZER])}
    for node in nodes:
        if node[NODE_OPERATOR] == [b"Constant"]:
            tensors[node[NODE_OUTPUT][0]] = _fields(_fields(node[NODE_ATTRIBUTE][0])[ATTRIBUTE_TENSOR][0])
    floats = {
        name: np.frombuffer(tensor[TENSOR_BYTES][0], "<f4").reshape(tensor[TENSOR_DIMENSION])
        for name, tensor in tensors.items()
        if tensor[TENSOR_TYPE] == [FLOAT] and tensor[TENSOR_DIMENSION]
    }
    return [
        Node(node[NODE_OPERATOR][0].decode(), weights)
        for node in nodes
        if (weights := [floats[name] for name in node[NODE_INPUT] if name in floats])
    ]
