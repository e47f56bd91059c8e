"""The one exception that means "the input is at fault"."""


class InputError(ValueError):
    """Bad data, file or parameter. The message is one line naming the cause and the cure."""
