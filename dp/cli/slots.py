"""The slots as they are typed. Importing the state's own labels would slow `dp ctl panic_mute` down."""

SLOTS = ("a", "b", "c", "d", "e", "auto")
