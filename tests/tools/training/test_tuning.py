import numpy as np
import pytest

from ringlet.encoder.config import make_config
from ringlet.encoder.config.tuning import LOW_RATE_TUNING, TUNING
from ringlet.format.band import load_band
from ringlet.tools.training.low_rates import low_rate_aim
from ringlet.tools.training.perturbation import Aim, climb


def test_the_climb_finds_a_peak_and_keeps_a_knob_from_going_negative():
    def hill(knobs, _clips, kbps):
        return np.array([np.log(kbps) - 0.01 * ((knobs["voicing"] - 3) ** 2 + (knobs["masking"] + 2) ** 2)])

    aim = Aim(hill, votes=[1], rates=[5, 6], nudges={"voicing": 1, "masking": 1})
    *_, knobs = climb(aim, {"voicing": 0, "masking": 1, "quiet_q8": 7}, [np.zeros(1)], steps=400, pace=2)
    assert knobs == pytest.approx({"voicing": 3, "masking": 0, "quiet_q8": 7}, abs=0.2)


def test_no_number_that_differs_by_rate_shapes_a_table():
    band, nudges = load_band(16000), low_rate_aim(16000).nudges
    assert LOW_RATE_TUNING[16000].keys() <= nudges.keys()
    usual = make_config(band, {})
    nudged = make_config(band, {name: TUNING[16000][name] + nudge for name, nudge in nudges.items()})
    assert bytes(nudged.analysis) + bytes(nudged.pursuit) == bytes(usual.analysis) + bytes(usual.pursuit)
