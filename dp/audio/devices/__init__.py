"""Audio devices: one package for each sound system, behind the interface in `system`."""
