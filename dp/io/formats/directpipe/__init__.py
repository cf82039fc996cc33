"""DirectPipe's files, in and out: presets, backups and whole config folders."""
