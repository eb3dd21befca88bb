"""The hooks that pip calls (PEP 517 and PEP 660). The translator makes the kernels' library, and setuptools packs."""

from pathlib import Path
from tempfile import TemporaryDirectory

from setuptools import build_meta

from translator.building import translate_checkout, update_library
from translator.compiler import default_platform

from .distributions import make_sdist, make_wheel
from .editable import require_compiler

Settings = dict[str, str | list[str] | None] | None


def build_sdist(sdist_directory: str, config_settings: Settings = None) -> str:
    return make_sdist(Path(sdist_directory))


def build_wheel(wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None) -> str:
    return make_wheel(Path(wheel_directory), translate_checkout(), default_platform())


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: Settings = None) -> str:
    return build_meta.prepare_metadata_for_build_wheel(metadata_directory, config_settings)


def prepare_metadata_for_build_editable(metadata_directory: str, config_settings: Settings = None) -> str:
    name = prepare_metadata_for_build_wheel(metadata_directory, config_settings)
    require_compiler(Path(metadata_directory, name, "METADATA"))
    return name


def build_editable(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    update_library()
    with TemporaryDirectory() as metadata:  # made again, as setuptools overlooks the folder that pip names
        prepare_metadata_for_build_editable(metadata, config_settings)
        return build_meta.build_editable(wheel_directory, config_settings, metadata)
