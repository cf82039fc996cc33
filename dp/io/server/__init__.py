"""What other programs and machines talk to: HTTP, WebSocket and OSC, with accounts and rate limits."""
