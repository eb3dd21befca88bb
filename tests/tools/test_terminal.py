import pytest

from ringlet.errors import InputError
from ringlet.tools.input import input_name
from ringlet.tools.terminal import explain


@pytest.mark.parametrize(
    ("error", "line"),
    [
        (InputError("too loud"), "too loud"),
        (OSError(2, "No such file", "a.wav"), "a.wav: No such file"),
        (OSError(28, "No space"), "No space"),
        (OSError("odd"), "OSError: odd"),
        (MemoryError("of 9 GB"), "MemoryError: of 9 GB"),
    ],
)
def test_a_failure_is_explained_in_a_line(error, line):
    assert explain(error) == line


def test_a_dash_is_called_standard_input():
    assert (input_name("-"), input_name("a.wav")) == ("standard input", "a.wav")
