"""dp's place on the desktop: the `tray` icon, `autostart` at login, and the check for `updates`."""
