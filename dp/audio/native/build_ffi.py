"""Turns the C headers into a cffi module at build time, so that the engine starts without a C parser."""

import re
import sys
from pathlib import Path

from cffi import FFI

builder = FFI()
for header in sorted(Path(__file__).parent.glob("*.h")):  # api.h comes first, and the others build on it.
    for declarations in re.findall(r"// cffi: begin(.*?)// cffi: end", header.read_text("utf-8"), re.S):
        builder.cdef(declarations.replace("DP_API ", ""))
builder.set_source("dp.audio._ffi", None)  # None selects ABI mode
builder.emit_python_code(sys.argv[1])
