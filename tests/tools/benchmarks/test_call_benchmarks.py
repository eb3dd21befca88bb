import numpy as np
import pytest
from calls import RATE, phrases, sent
from speech import frames_of, speech

from ringlet.call import Receiver
from ringlet.tools.benchmarks import call_jitter, call_load, call_loss
from ringlet.tools.benchmarks.bench import Bench
from ringlet.tools.benchmarks.clips import Clip
from ringlet.tools.benchmarks.peers import Opus
from ringlet.tools.benchmarks.scoring import Scorer


@pytest.fixture
def pesq():
    pytest.importorskip("pesq", reason="needs the measures extra")


def test_the_delay_that_is_found_is_the_sum_of_its_parts(pesq):
    heard = call_jitter.heard_through(Receiver(RATE, delay=0.1), list(sent(10)), 1, np.full(500, 0.009))
    delay, score = call_jitter.delay_and_pesq(phrases(10), heard, 1)
    assert delay == pytest.approx(0.02 + 0.04 + 0.1 + 0.005)  # the frame, the network, the buffer and the enhancer
    assert score > 3.5


def test_adapting_mends_bursts_at_either_end_and_is_drawn(pesq, tmp_path):
    if not Opus.is_installed():
        pytest.skip("needs libopus")
    bench = Bench([Clip("man", speech(RATE)[: 3 * RATE], RATE)], Scorer(("pesq",)), loss=0.2, burst=5)
    point = call_loss.measure(bench, "in runs of 5", 24)
    assert point.wait == 0.2
    assert min(point.scores["Ringlet"], point.scores["Through a relay"]) > point.scores["No redundancy"] + 0.3
    call_loss.draw([point], 24, tmp_path / "calls.svg", force=False)
    assert "Through a relay" in (tmp_path / "calls.svg").read_text()


def test_a_long_call_holds_its_delay_and_its_memory():
    rows = np.array(list(call_load.long_call(frames_of(phrases(10), RATE), minutes=1)), float)
    assert np.ptp(rows[1:, 3:], axis=0).max() <= 2
    assert rows[:, 2].max() < 330
