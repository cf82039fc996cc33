"""HTTP and WebSocket: DirectPipe's API, and dp's own under /api/v1."""
