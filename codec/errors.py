"""Every error and warning that Ringlet raises. Each message is one line that names the cause."""


class RingletError(Exception):
    """The root of every error that Ringlet raises."""


class InputError(RingletError, ValueError):
    """Samples, a setting or a file that cannot be used."""


class SettingError(RingletError, AttributeError):
    """An attribute that cannot be set."""


class StreamError(RingletError, ValueError):
    """Bytes that are not a Ringlet stream, or one too damaged to read."""


class RingletWarning(UserWarning):
    """The work went on, but something was concealed, mixed down or left out."""
