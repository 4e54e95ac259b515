"""The error that tells users what is wrong with their file or settings."""

OUT_OF_MEMORY = "There is not enough memory for that. Use fewer rows, columns or methods."


class InputError(ValueError):
    """A file or a setting cannot be used. The message names the cause, in plain text.

    It is a `ValueError`.

    Examples
    --------
    >>> from solar_engine import Analysis, InputError
    >>> try:
    ...     Analysis(target="price", methods=[])
    ... except InputError as error:
    ...     print(error)
    Choose at least one method.
    """
