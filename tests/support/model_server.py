"""A local stand-in for the server that DeepFilterNet3 is downloaded from."""

import contextlib
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from tests.support.models import ARCHIVE


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        body = self.server.body
        with contextlib.suppress(ConnectionError):
            self.send_response(self.server.status)
            self.send_header("Content-Length", str(self.server.promised or len(body)))
            self.end_headers()
            self.wfile.write(body[: len(body) // 2])
            self.server.may_finish.wait()
            self.wfile.write(body[len(body) // 2 :])

    def log_message(self, *_):
        pass


@contextlib.contextmanager
def model_server():
    """Its `status`, `body` and `promised` length can be changed. It stops halfway while `may_finish` is clear."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.status, server.body, server.promised = 200, ARCHIVE.read_bytes(), None
        server.may_finish = threading.Event()
        server.may_finish.set()
        server.env = {"DP_MODEL_ADDRESS": f"http://127.0.0.1:{server.server_port}/model.tar.gz", "no_proxy": "*"}
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield server
        finally:
            server.may_finish.set()
            server.shutdown()
