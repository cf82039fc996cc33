"""dp's own files: settings, backups, the replay log and the application log."""
