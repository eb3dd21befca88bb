"""Makes C of Ringlet's kernels, and compiles it. Start at `program.py`; docs/kernels.md has the rules."""

from .checkout import import_from_checkout

import_from_checkout()
