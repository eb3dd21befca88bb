"""Telling audio by its name or its first bytes."""

import re

from ..input import is_stream
from .headerless import BY_SUFFIX


def _suffixes(names: str) -> frozenset[str]:
    return frozenset(f".{name}" for name in names.split())


HEADERLESS_SUFFIXES = frozenset(BY_SUFFIX)
AUDIO_SUFFIXES = HEADERLESS_SUFFIXES | _suffixes(
    "wav wave rf64 w64 flac aif aiff aifc ogg oga opus spx mp2 mp3 au caf sph raw pcm "
    "m4a m4b m4r aac 3ga amr awb wma webm weba mka ac3 eac3 wv ape tta tak mpc dss qcp voc ra oma dsf"
)
VIDEO_SUFFIXES = _suffixes("mp4 m4v mov 3gp 3g2 mkv avi wmv asf flv ogv mpg mpeg vob m2ts mxf")

SIGNATURE_BYTES = 32
CONTAINERS = {
    name: re.compile(pattern, re.DOTALL)
    for name, pattern in {
        "WAV": rb"R(?:IFF|IFX|F64)....WAVE",
        "BW64": rb"BW64....WAVE",
        "Wave64": rb"riff\x2e\x91\xcf\x11\xa5\xd6",
        "AIFF": rb"FORM....AIF[FC]",
        "CAF": rb"caff\0\x01\0\0",
        "AU": rb"\.snd\0\0......\0\0\0[\x01-\x1b]",
        "SPHERE": rb"NIST_1A\n",
        "FLAC": rb"fLaC[\0\x80]\0\0\x22",
        "Ogg": rb"OggS\0\x02\0{8}",
        # HEIF, AVIF and Canon's raw photos use the same boxes.
        "MP4": rb"\0\0\0.ftyp(?!hei|hev|mif1|msf1|avi[fs]|crx )",
        "Matroska": rb"\x1a\x45\xdf\xa3.{1,8}?\x42[\x82\x86\xf7]",
        "WMA": rb"\x30\x26\xb2\x75\x8e\x66\xcf\x11",
        "AMR": rb"#!AMR(?:-WB)?\n",
        "AVI": rb"RIFF....AVI LIST",
        "FLV": rb"FLV\x01.\0\0\0\x09",
        "VOC": rb"Creative Voice File\x1a",
    }.items()
}
"""How each kind of file begins. No pattern is short enough to turn up by chance in the middle of another file."""

_OTHER_HEADER = re.compile(rb"ID3[\x02-\x04]|OggS|fLaC|\.snd|wvpk|TTA1")
# Too short to overrule --raw: headerless PCM often starts with the same bits.
_MPEG_SYNC = re.compile(rb"\xff[\xe2-\xe7\xf2-\xf7\xfa-\xff][\x10-\xef]|\xff[\xf0\xf1\xf8\xf9]")
_TRANSPORT_STREAM = re.compile(rb"G\x40[\0\x11][\x10-\x3f]")
# Visual Studio's .sln and MagicaVoxel's .vox.
_NAMESAKE = re.compile(rb"(\xef\xbb\xbf)?\s*Microsoft Visual Studio Solution|VOX .\0\0\0MAIN", re.DOTALL)
_PLAYLIST = re.compile(rb"(\xef\xbb\xbf)?\s*(#EXTM3U|ffconcat |file ['/]|\[playlist\]|v=0\s|<MPD|<asx)", re.IGNORECASE)


def container_of(head: bytes) -> str | None:
    return next((name for name, signature in CONTAINERS.items() if signature.match(head)), None)


def is_wav(head: bytes) -> bool:
    return container_of(head) in ("WAV", "BW64")


def has_audio_header(head: bytes) -> bool:
    """Whether the first bytes of a file leave no doubt that it is audio or video."""
    return bool(container_of(head) or _OTHER_HEADER.match(head)) and not is_stream(head)


def has_mpeg_sync(head: bytes) -> bool:
    """Whether these bytes could begin a frame of MP2, MP3 or AAC."""
    return bool(_MPEG_SYNC.match(head))


def is_recording(head: bytes) -> bool:
    """Whether a file in a folder is worth reading, whatever its name."""
    return has_audio_header(head) or bool(_TRANSPORT_STREAM.match(head))


def is_playlist(head: bytes) -> bool:
    return bool(_PLAYLIST.match(head))


def is_namesake(head: bytes) -> bool:
    """Whether this is another kind of file that shares its extension with headerless audio."""
    return bool(_NAMESAKE.match(head))
