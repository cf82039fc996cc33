"""The one exception that is shown to people as it is, with no traceback."""


class DpError(Exception):
    """An error for the user. Its message names the cause and, where there is one, the fix."""
