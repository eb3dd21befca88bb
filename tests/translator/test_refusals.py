"""What lies outside the subset is refused in one line, with its place. `# here` marks the line to be blamed."""

import re
import textwrap

import pytest

from translator.program import translate
from translator.source import TranslationError

AROUND_A_BODY = """
class State(Record):
    count: int
    values: Annotated[Integers, 4]

TABLE = table(np.arange(4))
LOOSE = np.arange(4)

@routine
def bump(state: State) -> int:
    state.count += 1
    return state.count

@routine
def pair(n: int) -> tuple[int, int]:
    return n, n

@routine
def clear(four: Annotated[Integers, 4]) -> None:
    four[:] = 0

@built_in
def fixed() -> State:
    return State.new()

@kernel
def sample(n: int, x: float, single: np.float32, a: Integers, rows: IntegerRows, state: State) -> None:
"""
BODIES = {
    # Statements
    "assert n": "`assert n` is not in the subset",
    "y: int = 1": "not in the subset",
    "while n:  # here\n    n -= 1\nelse:\n    n = 1": "not in the subset",
    "for each in a:  # here\n    n += each": "one name over a range",
    "for i in range(x):  # here\n    n += i": "a bound of a range is an int",
    "for i in range(bump(state)):  # here\n    n += i": "cannot write",
    "for i in range(0, 4, 0):  # here\n    n += i": "step",
    "for i in range(4, 0, -n):  # here\n    x += i": "step",
    "for i in range(4):  # here\n    i += 1": "counts this loop",
    "for i in range(4):  # here\n    n += 1\nn = i": "i counts this loop, so it has no value outside it",
    "for i in range(4):  # here\n    n += 1\nif n:\n    i = 0\nn = i": "no value outside it",
    "i = 0\nwhile n:\n    n -= i\n    for i in range(4):  # here\n        x += 1": "no value outside it",
    "for n in range(4):  # here\n    x += 1\nn = 0.5": "no value outside it",
    "return n": "has 0 results, not 1",
    # Expressions
    "n = [1, 2]": "not in the subset",
    "n = n ** 2": "operator Pow",
    "n = ~n": "operator Invert",
    "n = n is n": "comparison Is",
    "n = n or 1": "`and` and `or` take bools",
    "n = missing": "missing is not defined",
    "x = math.missing": "math.missing is not defined",
    "n = later  # here\nlater = 1": "later has no value here",
    "n = LOOSE[0]": "LOOSE is not an int",
    "print(n)": "print is not a kernel",
    "TABLE(1)": "TABLE is not a kernel",
    "n = TABLE(1)": "TABLE is not a kernel",
    "bump(state=state)": "by position",
    "bump()": "takes 1 arguments, not 0",
    "x = round(x, 2)": "cannot be called like this",
    "n = pair(n)": "has 2 results",
    "n, b, c = pair(n)": "has 2 results",
    # Numbers
    "n = x": "n is an int, and cannot take a float",
    "n /= 2": "n is an int, and cannot take a float",
    "x += single": "x is a float, and cannot take a float32",
    "single = max(single, 0.0)": "cannot take a float",
    "a[0] = x": "cannot take a float",
    "x = x % 2": "% takes integers",
    "n = 1 << 63": "does not fit 64 bits",
    "n = n >> 64": "a shift is by 0 to 63 bits",
    "n = 1 << -1": "a shift is by 0 to 63 bits",
    "n = 1 // 0": "division by zero",
    "n = n % 0": "division by zero",
    "x = math.nan": "NaN",
    "v = broadcast(x) * x": "do not go together",
    # Order
    "n = bump(state) + state.count": "any order",
    "a[state.count] = bump(state)": "any order",
    "a[bump(state)] += 1": "used twice",
    "n = 0 < bump(state) < 2": "used twice",
    "b = a[: bump(state)]": "used twice",
    "n = len(rows[bump(state)])": "cannot write",
    "n = rows[bump(state)].shape[0]": "cannot write",
    # Memory
    "n = a[-1]": "cannot be negative",
    "n = a[x]": "an index is an int",
    "n = n[0]": "an int is not an array",
    "n = a.shape[1]": "no axis 1",
    "n = state.cuont": "has no field cuont",
    "b = a[::2]": "has no step",
    "b = rows[:, 0]": "a slice comes last",
    "a[:] = 1": "takes an array like it or 0",
    "a[:3] = TABLE": "takes an array like it or 0",
    "a += 1": "do not go together",
    "state.values = a": "assign to a slice",
    "clear(a)": "cannot take an array",
    "TABLE[0] = 1": "TABLE is a constant",
    "b = TABLE[:]\nclear(b)  # here": "TABLE is a constant",
    "bump(fixed())": "fixed is a constant",
    "a = a[1:]": "cannot become a part of itself",
    "a = rows[0, len(a) :]": "cannot become a part of itself",
    "b = a\nb = rows[0]  # here": "b already names an array",
    "b = local_array(n, np.int64)": "size of scratch space is a constant",
    "b = local_array(0, np.int64)": "size of scratch space is a constant",
    "b = local_array(4, np.complex64)": "complex64 is not a type",
    "if n:\n    b = local_zeros(4, np.int64)  # here\nn = b[0]": "in a block that holds all uses",
    "if n:\n    b = local_zeros(4, np.int64)\n    c = b[:n]\n    a = c  # here\nn = a[0]": "outlive",
    "v = load(a, 0)": "a vector cannot lie in",
}
MODULES = {
    "@kernel\ndef sample(n) -> None:  # here\n    return": "needs a type",
    "@kernel\ndef sample(n: int = 1) -> None:  # here\n    return": "no defaults",
    "@kernel\ndef sample(n: str) -> None:  # here\n    return": "str is not a type",
    "@kernel\ndef sample(n: list[int]) -> None:  # here\n    return": "is not a type",
    "@kernel\ndef sample(a: Annotated[Floats, 'four']) -> None:  # here\n    return": "each size in a shape",
    "@kernel\ndef sample(a: Floats) -> Floats:  # here\n    return a": "an array cannot be returned",
    "@kernel\ndef sample(n: int) -> tuple[int, int]:  # here\n    return n, n": "one result at most",
    "@kernel\ndef sample(v: Vector) -> None:  # here\n    return": "Python cannot pass a vector",
    "@kernel\ndef sample(n: int) -> int:  # here\n    if n:\n        return n": "can end without its result",
    "@kernel\ndef sample(n: int) -> int:\n    return sample(n)  # here": "calls itself",
    "@kernel\ndef total(n: int) -> int:  # here\n    return n": "no other may have its name",
    "class A(Record):\n    n: int\n@kernel\ndef sample(a: A) -> A:\n    return a  # here": "can be returned",
    "def outer():\n    @kernel  # here\n    def sample() -> None:\n        return\nouter()": "top of its module",
    "import functools\n@kernel\n@functools.cache\ndef sample() -> None:  # here\n    return": "one decorator",
}


def assert_refused(kernels_in, text, words):
    path, kernels = kernels_in(text)
    lines = path.read_text("utf-8").splitlines()
    line = next((number for number, text in enumerate(lines, 1) if text.endswith("# here")), len(lines))
    with pytest.raises(TranslationError, match=rf"\A.*{re.escape(f'{path.name}:{line}: ')}.*{re.escape(words)}.*\Z"):
        translate(kernels)


@pytest.mark.parametrize("body", BODIES)
def test_a_statement_is_refused(kernels_in, body):
    assert_refused(kernels_in, AROUND_A_BODY + textwrap.indent(body, "    "), BODIES[body])


@pytest.mark.parametrize("module", MODULES)
def test_a_definition_is_refused(kernels_in, module):
    assert_refused(kernels_in, module, MODULES[module])
