"""The Keys page: pads for key sounds, and the editor of their profiles."""
