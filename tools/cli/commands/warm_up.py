"""`ringlet warm-up`"""


def command() -> None:
    """Compile the codec now, on all cores, so that no later run waits for it.

    Examples:
      ringlet warm-up
    """
    import ringlet

    ringlet.warm_up()
