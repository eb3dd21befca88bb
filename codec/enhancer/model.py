"""All that enhancers share, ready for use."""

from functools import cache

from ..errors import RingletError
from ..kernels import Record, kernel
from .spectra import BINS, Transform
from .transforms import TopTransform, make_top_transform, make_transform
from .weights import PATH, Weights, are_weights, read_weights


class Model(Record):
    is_live: bool  # for calls, and not for files
    weights: Weights
    narrow: Transform
    wide: Transform
    top: TopTransform


@kernel
def make_model(data: bytes, is_live: bool, model: Model) -> bool:
    """From the bytes of the weights' file, if they are those. `model` starts at all zeros."""
    if not are_weights(data):
        return False
    model.is_live = is_live
    read_weights(data, is_live, model.weights)
    make_transform(BINS // 2, model.narrow)
    make_transform(BINS, model.wide)
    make_top_transform(model.top)
    return True


@cache
def load_model(is_live: bool) -> Model:
    model = Model.new()
    if not make_model(PATH.read_bytes(), is_live, model):
        raise RingletError(f"the enhancer's weights are damaged, so install Ringlet again: {PATH}")
    return model
