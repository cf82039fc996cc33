"""Each page is a function from the window to a widget."""
