"""What the wheels, the sdist and an editable install hold."""

import tarfile
from zipfile import ZipFile

import pytest
from small_checkout import make_checkout, start_python

pytest.importorskip("ziglang", reason="needs zig, which an editable install brings")
pytestmark = pytest.mark.spawns

LEFTOVERS = (
    *("codec/kernels/built/checked.so", "codec/kernels/built/kernels.stamp"),
    *("codec/__pycache__/old.pyc", "build/lib/ringlet/old.py"),
)


def run(folder, *arguments):
    process = start_python(folder, *arguments, PATH="")
    output, errors = process.communicate()
    assert process.returncode == 0, errors
    return output


def call_hook(checkout, hook):
    """Gives the wheel that it makes."""
    run(checkout, "-c", f"import build_backend; build_backend.{hook}('made')")
    (wheel,) = checkout.glob("made/*.whl")
    return ZipFile(wheel)


def requirements(wheel):
    (metadata,) = (name for name in wheel.namelist() if name.endswith("/METADATA"))
    return {line for line in wheel.read(metadata).decode().splitlines() if line.startswith("Requires-Dist: ")}


@pytest.fixture(scope="module")
def dist(tmp_path_factory):
    checkout = make_checkout(tmp_path_factory.mktemp("checkout"))
    for name in LEFTOVERS:
        (checkout / name).parent.mkdir(parents=True, exist_ok=True)
        (checkout / name).touch()
    run(checkout, "-m", "build_backend", "dist")
    return checkout / "dist"


@pytest.mark.parametrize(
    ("tag", "library", "start", "machine"),
    [
        ("manylinux_2_17_x86_64", "kernels.so", b"\x7fELF", b"\x03\0\x3e\0"),
        ("manylinux_2_17_aarch64", "kernels.so", b"\x7fELF", b"\x03\0\xb7\0"),
        ("macosx_10_13_x86_64", "kernels.dylib", b"\xcf\xfa\xed\xfe", b"\xfe\x07\0\0\x01"),
        ("macosx_11_0_arm64", "kernels.dylib", b"\xcf\xfa\xed\xfe", b"\xfe\x0c\0\0\x01"),
        ("win_amd64", "kernels.dll", b"MZ", b"PE\0\0\x64\x86"),
    ],
)
def test_a_wheel_holds_the_library_that_its_tag_names_and_no_leftover(dist, tag, library, start, machine):
    (path,) = dist.glob(f"ringlet-*-py3-none-{tag}.whl")
    with ZipFile(path) as wheel:
        names = [name for name in wheel.namelist() if ".dist-info/" not in name]
        head = wheel.read(f"ringlet/kernels/built/{library}")[:256]
    assert [name for name in names if not name.endswith(".py")] == [f"ringlet/kernels/built/{library}"]
    assert all(name.startswith("ringlet/") for name in names)
    assert "ringlet/old.py" not in names
    assert head.startswith(start)
    assert machine in head


def test_the_sdist_builds_a_wheel_that_runs(dist, tmp_path):
    (path,) = dist.glob("*.tar.gz")
    with tarfile.open(path) as sdist:
        assert not [name for name in sdist.getnames() if "/built/" in name or name.endswith(".pyc")]
        sdist.extractall(tmp_path, filter="data")
    with call_hook(tmp_path / path.name.removesuffix(".tar.gz"), "build_wheel") as wheel:
        wheel.extractall(tmp_path / "site")
    assert run(tmp_path / "site", "-c", "from ringlet.scaling import scale; print(scale(7))") == "14\n"


def test_only_an_editable_install_requires_zig(dist, tmp_path):
    with call_hook(make_checkout(tmp_path), "build_editable") as editable, ZipFile(next(dist.glob("*.whl"))) as plain:
        (added,) = requirements(editable) - requirements(plain)
    assert added.startswith("Requires-Dist: ziglang")
