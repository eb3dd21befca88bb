"""A checkout rebuilds its kernels when they change."""

import pytest
from small_checkout import KERNEL, make_checkout, start_python

pytest.importorskip("ziglang", reason="needs zig, which an editable install brings")
pytestmark = pytest.mark.spawns

NOTICE = "ringlet: building the kernels, as their source has changed\n"
SCALE_SEVEN = """
import sys, translator  # which makes `ringlet` mean this checkout
from ringlet import RingletError, scaling
try:
    print(scaling.scale(7))
except RingletError as error:
    sys.exit(str(error))
"""


@pytest.fixture
def checkout(tmp_path):
    return make_checkout(tmp_path / "a checkout")


def scale_seven(checkout, **variables):
    return start_python(checkout, "-c", SCALE_SEVEN, **variables).communicate()


def edit(checkout, old, new):
    (checkout / "codec/scaling.py").write_text(KERNEL.replace(old, new))


def test_a_changed_kernel_is_built_once_with_no_compiler_on_the_path(checkout):
    assert scale_seven(checkout, PATH="") == ("14\n", NOTICE)
    assert scale_seven(checkout, PATH="") == ("14\n", "")
    edit(checkout, "2 *", "3 *")
    assert scale_seven(checkout, PATH="") == ("21\n", NOTICE)


def test_a_kernel_that_only_moves_is_not_compiled_again(checkout):
    scale_seven(checkout)
    (library,) = (path for path in checkout.glob("codec/kernels/built/*") if path.suffix not in (".stamp", ".lock"))
    made = library.stat().st_mtime_ns
    edit(checkout, "@kernel", "# A remark.\n@kernel")
    assert scale_seven(checkout) == ("14\n", NOTICE)
    assert library.stat().st_mtime_ns == made


def test_of_several_processes_one_builds(checkout):
    processes = [start_python(checkout, "-c", SCALE_SEVEN) for _ in range(3)]
    assert sorted(process.communicate() for process in processes) == [("14\n", ""), ("14\n", ""), ("14\n", NOTICE)]


def test_a_faulty_kernel_is_named_and_the_old_one_does_not_run(checkout):
    scale_seven(checkout)
    edit(checkout, "2 * value", "sum([value, value])")
    output, errors = scale_seven(checkout)
    assert output == ""
    assert "scaling.py:7" in errors


def test_another_compiler_is_tried_and_its_absence_is_named(checkout):
    scale_seven(checkout)
    output, errors = scale_seven(checkout, RINGLET_CC="no-such-compiler")
    assert output == ""
    assert "the C compiler cannot be run" in errors
    assert scale_seven(checkout) == ("14\n", NOTICE)
