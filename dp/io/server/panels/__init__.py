"""Plugins' custom panels: PAG templates, where they are kept, and the frame that they run in."""
