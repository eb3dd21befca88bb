"""Times as a clock shows them: 1:02:03.5."""

import re
from decimal import Decimal

_TIME = re.compile(r"[0-9]{1,9}(:[0-5]?[0-9]){0,2}(\.[0-9]*)?")


def read_time(text: str) -> Decimal | None:
    """The seconds in a time such as 90, 1:30 or 1:02:03.5, if it is one."""
    if not _TIME.fullmatch(text := text.strip()):
        return None
    return sum((Decimal(field) * 60**place for place, field in enumerate(reversed(text.split(":")))), Decimal())


def clock_time(milliseconds: int) -> str:
    """As HH:MM:SS.mmm."""
    seconds, thousandths = divmod(milliseconds, 1000)
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}.{thousandths:03}"
