"""From the checkout to its C, and on to the library that an editable install loads."""

import hashlib
import os
import re

from ringlet.kernels.library import FOLDER, library_name

from .compiler import compile_library
from .freshness import KERNEL_FOLDERS, digest_of, digests_of, source_digest, stamp_of
from .program import find_kernels, translate


def translate_checkout(is_checked: bool = False) -> dict[str, str]:
    """From here on, this process runs kernels as Python, since what makes a table may call one."""
    os.environ["RINGLET_KERNELS"] = "python"
    return translate(find_kernels(*KERNEL_FOLDERS), is_checked)


def update_library(is_checked: bool = False) -> None:
    """It is compiled again only if the translator has changed, or more of the C than its comments."""
    library = FOLDER / library_name(is_checked)
    python_digest = source_digest()
    files = translate_checkout(is_checked)
    code = re.sub(r"\s*//.*", "", "".join(files.values()))
    c_digest = hashlib.sha256((code + digest_of("translator")).encode()).hexdigest()
    if digests_of(library)[1:] != [c_digest]:
        stamp_of(library).unlink(missing_ok=True)  # or a build that is cut short could leave it vouching for another
        compile_library(files, library, is_checked)
    stamp_of(library).write_text(f"{python_digest} {c_digest}\n", "ascii")
