"""Turns api.h into a cffi module at build time, so that the engine starts without a C parser."""

import re
import sys
from pathlib import Path

from cffi import FFI

header = Path(__file__).with_name("api.h").read_text(encoding="utf-8")
_, declarations, _ = re.split(r"// cffi: (?:begin|end)", header)
builder = FFI()
builder.cdef(declarations.replace("DP_API ", ""))
builder.set_source("dp.audio._ffi", None)  # None selects ABI mode
builder.emit_python_code(sys.argv[1])
