"""ringlet.h, as ctypes sees it."""

import ctypes
from ctypes import c_double, c_int, c_int32, c_int64, c_size_t, c_uint32, c_void_p

import numpy as np

import ringlet

OK, END = 0, 1
FOR_FILES, FOR_CALLS = 0, 1
BANDS = {None: 0, "narrow": 1, "wide": 2, "full": 3}
MAX_PACKET_PCM = 11520
_RESERVED = ("reserved", c_int64 * 8)


class Bytes(ctypes.Structure):
    _fields_ = (("data", c_void_p), ("size", c_size_t))

    def __init__(self, data=b""):
        super().__init__(ctypes.cast(data, c_void_p) if data else None, len(data))
        self._kept = data

    def __bytes__(self):
        return ctypes.string_at(self.data, self.size)


class EncoderOptions(ctypes.Structure):
    _fields_ = (
        ("rate", c_int32),
        ("band", c_int),
        *((name, c_double) for name in ("kbps", "redundancy")),
        *((name, c_int) for name in ("effort", "max_bytes", "constant", "dtx", "version", "channels", "packet_ms")),
        ("reach", c_double),
        _RESERVED,
    )


class ReceiverOptions(ctypes.Structure):
    _fields_ = (
        ("rate", c_int32),
        ("band", c_int),
        ("model", c_void_p),
        ("top_band", c_int),
        ("first_frame", c_uint32),
        *((name, c_int) for name in ("version", "channels")),
        _RESERVED,
    )


class WriterOptions(ctypes.Structure):
    _anonymous_ = ("encoder",)
    _fields_ = (
        ("encoder", EncoderOptions),
        *((name, Bytes) for name in ("title", "artist", "comment")),
        ("source_channels", c_int32),
        ("tags", ctypes.POINTER(Bytes)),
        ("tag_count", c_size_t),
        ("reserved", c_int64 * 6),
    )


class Stream(ctypes.Structure):
    _fields_ = (
        *((name, c_int64) for name in ("packets", "samples")),
        *((name, c_int32) for name in ("rate", "source_rate", "source_channels")),
        ("tags", Bytes),
        *((name, c_int) for name in ("version", "channels", "packet_ms")),
        ("first_frame", c_uint32),
        ("skip", c_int64),
    )


Sink = ctypes.CFUNCTYPE(c_int, c_void_p, Bytes)
_OPTIONS = {"encoder": EncoderOptions, "receiver": ReceiverOptions, "writer": WriterOptions}


def memory(size):
    """Full of rubbish, as malloc may give it."""
    return ctypes.create_string_buffer(b"\xa5" * size, size)


def pointer(samples):
    return samples.ctypes.data_as(c_void_p)


class Library(ctypes.CDLL):
    def __init__(self, path):
        super().__init__(str(path))
        self.ringlet_encode.restype = self.ringlet_weights.restype = Bytes
        self.ringlet_status_text.restype = ctypes.c_char_p

    def check(self, status):
        if status != OK:
            raise ringlet.RingletError(self.ringlet_status_text(status).decode())

    def options(self, kind, rate, band=None, **fields):
        options = _OPTIONS[kind]()
        self[f"ringlet_{kind}_defaults"](ctypes.byref(options), rate)
        for name, value in {"band": BANDS.get(band, band), **fields}.items():
            assert hasattr(options, name)
            setattr(options, name, value)
        return ctypes.byref(options)

    def start(self, kind, rate, *arguments, **fields):
        """An encoder, a receiver or a writer."""
        options = self.options(kind, rate, **fields)
        state = memory(self[f"ringlet_{kind}_size"](options))
        self.check(self[f"ringlet_{kind}_init"](state, options, *arguments))
        return state

    def model(self, use):
        model = memory(self.ringlet_model_size())
        self.check(self.ringlet_model_init(model, self.ringlet_weights(), use))
        return model

    def encode_frame(self, encoder, frame):
        return bytes(self.ringlet_encode(encoder, pointer(frame)))

    def receive(self, receiver, packet, following=b""):
        pcm = np.empty(960, np.int16)
        return pcm[: self.ringlet_receive(receiver, Bytes(packet), Bytes(following), pointer(pcm))]

    def receive_ahead(self, receiver, packet, following, channels):
        pcm, later = np.empty(MAX_PACKET_PCM, np.int16), (Bytes * len(following))(*map(Bytes, following))
        count = self.ringlet_receive_ahead(receiver, Bytes(packet), later, c_size_t(len(later)), pointer(pcm))
        return pcm[: count * channels]

    def play(self, data, model=None, top_band=False):
        """The samples of a file's first stream, with their channels side by side, and their rate."""
        file, reader, stream, player = Bytes(data), memory(1024), Stream(), memory(self.ringlet_player_size())
        self.ringlet_reader_init(reader, file)
        self.ringlet_reader_accept(reader, 2)
        self.check(self.ringlet_next_stream(reader, ctypes.byref(stream)))
        rate, pcm = self.ringlet_player_init(player, reader, model, top_band), np.empty(MAX_PACKET_PCM, np.int16)
        counts = iter(lambda: self.ringlet_player_read(player, pointer(pcm)), 0)
        return np.concatenate([pcm[: count * stream.channels].copy() for count in counts]), rate

    def encode_file(self, samples, rate, block=1000, **fields):
        pieces = []
        sink = Sink(lambda _, piece: pieces.append(bytes(piece)) or 0)
        writer = self.start("writer", rate, sink, None, **fields)
        for start in range(0, len(samples), block):
            part = np.ascontiguousarray(samples[start : start + block])
            self.check(self.ringlet_write(writer, pointer(part), c_size_t(len(part))))
        self.check(self.ringlet_writer_finish(writer))
        return b"".join(pieces)
