"""Which frame of an ID3 tag holds which Vorbis comment."""

# Each name, with its frame in version 2.3 and in 2.2.
_FRAMES = {
    "title": ("TIT2", "TT2"),
    "artist": ("TPE1", "TP1"),
    "comment": ("COMM", "COM"),
    "album": ("TALB", "TAL"),
    "albumartist": ("TPE2", "TP2"),
    "bpm": ("TBPM", "TBP"),
    "compilation": ("TCMP", "TCP"),
    "composer": ("TCOM", "TCM"),
    "conductor": ("TPE3", "TP3"),
    "copyright": ("TCOP", "TCR"),
    "discnumber": ("TPOS", "TPA"),
    "encoded_by": ("TENC", "TEN"),
    "encoder": ("TSSE", "TSS"),
    "genre": ("TCON", "TCO"),
    "grouping": ("TIT1", "TT1"),
    "isrc": ("TSRC", "TRC"),
    "language": ("TLAN", "TLA"),
    "lyricist": ("TEXT", "TXT"),
    "lyrics": ("USLT", "ULT"),
    "media": ("TMED", "TMT"),
    "originalalbum": ("TOAL", "TOT"),
    "originalartist": ("TOPE", "TOA"),
    "publisher": ("TPUB", "TPB"),
    "remixer": ("TPE4", "TP4"),
    "subtitle": ("TIT3", "TT3"),
    "tracknumber": ("TRCK", "TRK"),
    "albumsort": ("TSOA", "TSA"),
    "albumartistsort": ("TSO2", "TS2"),
    "artistsort": ("TSOP", "TSP"),
    "composersort": ("TSOC", "TSC"),
    "titlesort": ("TSOT", "TST"),
}

FRAME_OF = {name: frame for name, (frame, _) in _FRAMES.items()}
NAME_OF = {frame: name for name, frame in FRAME_OF.items()} | {
    "TDRC": "date",
    "TYER": "date",
    "TDOR": "originaldate",
    "TORY": "originaldate",
    "TDRL": "releasedate",
    "TSST": "discsubtitle",
    "TMOO": "mood",
    "TLEN": "duration",
    "TDES": "description",
    "WOAR": "website",
    "WCOP": "license",
    "WXXX": "url",
    "MVNM": "movementname",
    "MVIN": "movement",
    "GRP1": "grouping",
    "IPLS": "involvedpeople",
    "TIPL": "involvedpeople",
    "TMCL": "performer",
}
"""More are read than written."""
LONG_ID = {old: frame for frame, old in _FRAMES.values()} | {
    "TXX": "TXXX",
    "TYE": "TYER",
    "TDA": "TDAT",
    "TLE": "TLEN",
    "WXX": "WXXX",
    "PIC": "APIC",
}
"""For the frames of version 2.2."""
