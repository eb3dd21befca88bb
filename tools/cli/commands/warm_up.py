"""`ringlet warm-up`"""


def command() -> None:
    """Do nothing: the codec is ready once it is installed. Scripts that call this keep working.

    Examples:
      ringlet warm-up
    """
