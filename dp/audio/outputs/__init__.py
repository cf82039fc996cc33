"""Audio destinations other than sound cards: recordings, pipes, UXD1 and the spectrum."""
