"""The error that users see."""


class InputError(ValueError):
    """A file or a setting cannot be used. The message names the cause, in plain text."""
