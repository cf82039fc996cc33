"""A child that does what its first message says."""

import logging
import os
import sys
import time

from dp.ipc.parent import Parent

parent = Parent()
order = parent.receive(None, most=1)[0]
for number in range(order.get("lines", 0)):
    print(f"line {number}", file=sys.stderr)
if "echo" in order:
    parent.send(order)
while order.get("logs"):
    logging.getLogger("dp.plugin").info("still here")
    time.sleep(0.01)
if order.get("raises"):
    raise ValueError("the cause")
if order.get("exits"):
    os._exit(3)
time.sleep(60)
