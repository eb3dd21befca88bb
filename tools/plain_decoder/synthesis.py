"""All that lasts from frame to frame: "Synthesis" in docs/format.md."""

from .arithmetic import all_bounded, bounded, clamp, clip, dot, exp2, log_dot, saturate, shift
from .atoms import add_atom
from .band import Band
from .dct import inverse_dct
from .header import COMFORT_NOISE, LOST, SILENCE, UNVOICED, VOICED, Header
from .layers import Layers
from .noise import fill_spectrum, follow_pulses, make_noise
from .pitch_filters import ltp_synthesis, postfilter
from .refinement import Refinement

MOST_CONCEALED = 10


def amplify(value: int, log_gain: int) -> int:
    return shift(bounded(value * exp2(log_gain + 4096), 61), 16)


class Synthesis:
    def __init__(self, band: Band) -> None:
        self.band = band
        self.frame_number = 0
        self.last_kind = SILENCE
        self.lost = 0
        self.filter = [0] * (band.order + 1)
        self.noise_spectrum = [0] * band.samples
        self.noise_gain = 0
        self.repeat_lag = self.repeat_decay = 0
        self.clear_memories()

    def clear_memories(self) -> None:
        self.residual = [0] * (2 * self.band.samples)  # the last frame's, and then this one's
        self.earlier_residual = [0] * self.band.samples
        self.past_y = [0] * self.band.order  # y[t - 1], y[t - 2], ...
        self.last_output = 0

    def speech_frame(self, header: Header, layers: Layers, refinement: Refinement) -> list[int]:
        self.filter = header.shaping
        return self.end_frame(self.synthesis_filter(self.speech(header, layers, refinement)))

    def other_frame(self, header: Header) -> list[int]:
        """A frame of silence or of comfort noise, or a lost one."""
        if header.kind == SILENCE or (header.kind == LOST and self.lost == MOST_CONCEALED):
            self.last_kind, self.lost = SILENCE, 0
        if header.kind == COMFORT_NOISE:
            self.last_kind, self.lost = COMFORT_NOISE, 0
            self.filter = header.shaping
            self.noise_spectrum = [2560 + height for height in header.spectrum]
            self.noise_gain = header.log_gain(0)
        if self.last_kind == SILENCE:
            self.clear_memories()
            return self.end_frame([0] * self.band.samples)
        return self.end_frame(self.synthesis_filter(self.missing_frame()))

    def end_frame(self, output: list[int]) -> list[int]:
        n = self.band.samples
        self.earlier_residual = self.residual[:n]
        self.residual[:n] = all_bounded(self.residual[n:], 27)
        self.frame_number = (self.frame_number + 1) % 65536
        return output

    def synthesis_filter(self, signal: list[int]) -> list[int]:
        band, past, taps = self.band, self.past_y, self.filter[1:]
        output = []
        for value in signal:
            y = saturate(value - shift(bounded(dot(taps, past), 61), 16))
            memories = band.tilt_zero_q15 * self.last_output
            memories -= band.tilt_pole1_q15 * past[0] + band.tilt_pole2_q15 * past[1]
            self.last_output = saturate(y + shift(bounded(memories, 45), 15))
            output.append(clip(shift(self.last_output, 8)))
            past[:] = [y, *past[:-1]]
        return output

    def speech(self, header: Header, layers: Layers, refinement: Refinement) -> list[int]:
        band, n = self.band, self.band.samples
        concealed = []
        if self.lost > 0:
            self.repeat_period()
            concealed = self.residual[n : n + band.conceal_overlap]

        coded = inverse_dct(band, refinement.coefficients)
        for atom in layers.atoms:
            add_atom(header, atom, coded)
        all_bounded(coded, 23)
        self.noise_spectrum = fill_spectrum(layers, refinement)
        noise = follow_pulses(band, make_noise(band, self.noise_spectrum, self.frame_number), coded)
        for t in range(n):
            log_gain = header.log_gain(t)
            self.residual[n + t] = saturate(amplify(coded[t], log_gain))
            noise[t] = saturate(amplify(noise[t], log_gain))

        if header.kind == VOICED:
            ltp_synthesis(header, self.residual)
            signal = postfilter(header, refinement, self.residual)
        else:
            signal = self.residual[n:]
            self.noise_spectrum = [2560 + height + band.conceal_noise for height in header.spectrum]
        signal = [saturate(signal[t] + noise[t]) for t in range(n)]
        overlap = len(concealed)
        for t in range(overlap):
            signal[t] = saturate((concealed[t] * (overlap - t) + signal[t] * (t + 1)) // (overlap + 1))

        self.last_kind, self.lost = header.kind, 0
        self.noise_gain = header.log_gain(3 * n // 4)
        return signal

    def missing_frame(self) -> list[int]:
        band, n = self.band, self.band.samples
        if self.last_kind == COMFORT_NOISE:
            self.residual[n:] = [0] * n
        else:
            if self.lost == 0:
                self.find_repeat()
                if self.last_kind == UNVOICED:
                    self.repeat_decay += band.conceal_unvoiced
            self.repeat_period()
            self.noise_gain -= self.fade()
            self.lost += 1
        noise = make_noise(band, self.noise_spectrum, self.frame_number)
        return [saturate(amplify(noise[t], self.noise_gain) + self.residual[n + t]) for t in range(n)]

    def fade(self) -> int:
        return self.band.conceal_fade + self.band.conceal_hasten * self.lost

    def find_repeat(self) -> None:
        n = self.band.samples
        past = self.earlier_residual + self.residual[:n]

        def stretch(lag: int) -> list[int]:
            return past[2 * n - 3 * n // 8 - lag : 2 * n - lag]

        def size(lag: int) -> int:
            return log_dot(stretch(lag), stretch(lag))

        def score(lag: int) -> int:
            return 2 * log_dot(stretch(0), stretch(lag)) - size(lag)

        self.repeat_lag = max(range(n // 8, 7 * n // 8 + 1), key=score)  # of equal scores, the first
        self.repeat_decay = clamp((size(self.repeat_lag) - size(0)) >> 1, 0, 128)

    def repeat_period(self) -> None:
        n = self.band.samples
        keep = exp2(3840 - self.repeat_decay - self.fade() * self.repeat_lag // n)
        for t in range(n, 2 * n):
            self.residual[t] = shift(keep * self.residual[t - self.repeat_lag], 15)
