"""Audio in and out by other means than a sound card: files, shared memory, sockets and pipes."""
