"""Audio sources other than sound cards: files, UXD1 senders, and the inputs of mixer tracks."""
