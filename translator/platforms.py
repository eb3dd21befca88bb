"""The platforms that have wheels. zig builds for any of them, on any of them."""

import platform
import sys
import sysconfig
from dataclasses import dataclass


@dataclass(frozen=True)
class Platform:
    system: str  # as in sys.platform
    processor: str
    zig_system: str
    wheel_tag: str

    @property
    def zig_target(self) -> str:
        return f"{self.processor}-{self.zig_system}"


PLATFORMS = (
    Platform("linux", "x86_64", "linux-gnu.2.17", "manylinux_2_17_x86_64"),
    Platform("linux", "aarch64", "linux-gnu.2.17", "manylinux_2_17_aarch64"),
    Platform("darwin", "x86_64", "macos.10.13", "macosx_10_13_x86_64"),
    Platform("darwin", "aarch64", "macos.11.0", "macosx_11_0_arm64"),
    Platform("win32", "x86_64", "windows-gnu", "win_amd64"),
)


def this_processor() -> str:
    """That which this Python was built for. Under emulation, or in 32 bits, the machine's is another."""
    name = sysconfig.get_platform().removeprefix("win-") if sys.platform == "win32" else platform.machine()
    return {"amd64": "x86_64", "arm64": "aarch64"}.get(name, name) if sys.maxsize > 2**32 else "32-bit"


def this_platform() -> Platform | None:
    if sys.platform == "linux" and platform.libc_ver()[0] != "glibc":
        return None
    return next((each for each in PLATFORMS if (each.system, each.processor) == (sys.platform, this_processor())), None)
