import numpy as np
import pytest
from speech import both_bands, kbps_of, snr, speech

from ringlet.decoder.core import CoreDecoder
from ringlet.encoder.config.effort import EFFORTS
from ringlet.encoder.config.tuning import TUNING
from ringlet.encoder.files import encode_with
from ringlet.format.table_files import TABLES, read_table, read_tables
from ringlet.settings import DEFAULT_EFFORT, Settings, band_name
from ringlet.tools.training.design import DESIGNS
from ringlet.tools.training.files import write_tables
from ringlet.tools.training.formulas import band_tables, common_tables
from ringlet.tools.training.priors import first_guess
from ringlet.tools.training.train import assemble, train_band


def test_the_common_tables_are_what_their_formulas_give():
    for name, table in common_tables().items():
        assert np.array_equal(read_table(TABLES / "common" / f"{name}.txt"), table), name


@both_bands
def test_a_bands_untrained_tables_are_what_its_design_gives(rate):
    committed = read_tables(band_name(rate))
    for name, table in band_tables(rate, DESIGNS[rate], TUNING[rate]["emphasis_q15"] / 2**15).items():
        assert np.array_equal(committed[name], table), name


@pytest.mark.filterwarnings("error")
def test_a_little_training_beats_the_first_guess_and_writes_every_table(tmp_path):
    rate, choices = 8000, TUNING[8000] | EFFORTS[DEFAULT_EFFORT]
    tables = train_band(rate, DESIGNS[rate], choices, np.array_split(speech(rate, "speech"), 4))

    def quality(tables):
        band, config = assemble(tables, choices)
        packets = list(encode_with(band, config, [speech(rate, "speech")], Settings(8)))
        assert 7.8 < kbps_of(packets) < 8.2
        return snr(speech(rate, "speech"), np.concatenate(list(CoreDecoder(band).decode_all(packets))))

    assert quality(tables) > quality(tables | first_guess())
    write_tables(tmp_path, tables)
    assert {path.name for path in tmp_path.iterdir()} == {path.name for path in (TABLES / "narrow").iterdir()}
    assert np.array_equal(read_table(tmp_path / "codebooks.txt"), tables["codebooks"])
