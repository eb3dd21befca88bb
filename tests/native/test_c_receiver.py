"""The C receiver against Python's Decoder."""

import ctypes
from itertools import pairwise

import numpy as np
import pytest
from c_library import FOR_CALLS
from streams import ENHANCER_TOLERANCE, speech_packets

import ringlet
from ringlet.live.rates import DEVICE_RATES


@pytest.mark.parametrize(("enhance", "top_band"), [(False, True), (True, False), (True, True)])
@pytest.mark.parametrize("band", ["narrow", "wide"])
@pytest.mark.parametrize("rate", DEVICE_RATES)
def test_a_call_at_any_rate_has_the_samples_of_python(library, rate, band, enhance, top_band):
    model = library.model(FOR_CALLS) if enhance else None
    ours = library.start("receiver", rate, band=band, model=model and ctypes.addressof(model), top_band=top_band)
    theirs = ringlet.Decoder(rate, band=band, enhance=enhance, top_band=top_band)
    assert library.ringlet_receiver_delay(ours) == theirs.delay
    packets = speech_packets(f"redundancy-{band}")[:30]
    for packet, following in pairwise(packets):
        expected = theirs.decode(packet, following=following)
        samples = library.receive(ours, packet, following).astype(int)
        np.testing.assert_allclose(samples, expected, atol=ENHANCER_TOLERANCE if enhance else 0, rtol=0)
