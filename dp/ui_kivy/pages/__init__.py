"""The window's pages. Each is a function that takes the Ui and returns a widget."""
