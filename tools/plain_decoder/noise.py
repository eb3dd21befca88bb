"""What fills in for the uncoded part of a frame: "Noise" in docs/format.md."""

from .arithmetic import all_bounded, bounded, clamp, dot, exp2, log2, shift
from .band import Band
from .dct import inverse_dct
from .header import VOICED
from .layers import Layers
from .refinement import Refinement


def make_noise(band: Band, noise_spectrum: list[int], frame_number: int) -> list[int]:
    seed = frame_number * 40503
    coefficients = []
    for height in noise_spectrum:
        seed = (seed * 1664525 + 1013904223) % (1 << 32)
        coefficients.append(exp2(min(height, 3840)) * (1 - 2 * (seed >> 31)))
    return all_bounded(inverse_dct(band, coefficients), 20)


def fill_spectrum(layers: Layers, refinement: Refinement) -> list[int]:
    band, header = layers.band, layers.header
    share = band.fill_voiced if header.kind == VOICED else band.fill_unvoiced
    noise_spectrum = []
    for b in range(band.samples):
        promised = 2560 + header.spectrum[b]
        left = min(refinement.spread[b] + refinement.trim, promised + 128)
        less = band.fill_coded_q8 * clamp(promised - left, 0, 512)
        less += band.fill_atoms_q8 * min(layers.wide[b] + layers.fresh[b], 256)
        noise_spectrum.append(left + share + band.fill_curve[b] - (less >> 8))
    return noise_spectrum


def follow_pulses(band: Band, noise: list[int], coded: list[int]) -> list[int]:
    """The noise, made louder in those twentieths of the frame where the coded signal is."""
    n = band.samples // 20
    slopes = [0] + [coded[t] - coded[t - 1] for t in range(1, band.samples)]
    blocks = [slopes[j * n : (j + 1) * n] for j in range(20)]
    energies = [dot(block, block) for block in blocks]
    total = bounded(sum(energies), 57)
    floor = total // 320 + 1024 * n
    mean = log2(total // 20 + floor)
    gains = [bounded(exp2(3072 + ((band.fill_pulse_q8 * (log2(e + floor) - mean)) >> 8)), 17) for e in energies]
    return all_bounded([shift(value * gains[t // n], 12) for t, value in enumerate(noise)], 25)
