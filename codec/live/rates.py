"""The sample rates that a call may use."""

from numbers import Integral

from ..errors import InputError

DEVICE_RATES = (8000, 16000, 24000, 32000, 44100, 48000)


def check_device_rate(rate: int) -> int:
    if not isinstance(rate, Integral) or rate not in DEVICE_RATES:
        *others, last = DEVICE_RATES
        raise InputError(f"a call's sample rate must be {', '.join(map(str, others))} or {last} Hz, not {rate!r}")
    return int(rate)
