"""Between processes: starting a child and talking to it, shared memory, local sockets and the JACK lock."""
