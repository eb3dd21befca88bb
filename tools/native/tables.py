"""Write the C decoder's tables, from codec/tables/, to standard output. It needs only the standard library."""

import argparse
import textwrap
from collections.abc import Iterable, Iterator
from itertools import chain

from ..plain_decoder import tables
from ..plain_decoder.arithmetic import COS14, exp2
from ..plain_decoder.band import FOLDERS, LISTS, MATRICES, STRUCK, Band, band_at
from ..plain_decoder.ogg import CRC_TABLE


def braced(values: Iterable[object]) -> str:
    return "{" + ", ".join(braced(value) if isinstance(value, list) else str(value) for value in values) + "}"


def array(declaration: str, values: Iterable[object]) -> str:
    return f"{declaration} = {braced(values)};"


def common_tables() -> Iterator[str]:
    yield array("const int32_t rl_cosine[]", tables.COSINE)
    yield array("const uint16_t rl_exp2_table[]", tables.EXP2_TABLE)
    yield array("const int16_t rl_log2_table[]", tables.LOG2_TABLE)
    yield array("const int16_t rl_code[][CODE_COLUMNS]", tables.CODE)
    yield array("const int16_t rl_shares[]", tables.SHARES)
    yield array("const uint32_t rl_crc_table[]", (f"{crc}u" for crc in CRC_TABLE))


def derived_array(name: str, values: list[int], kind: str = "int16_t") -> str:
    return f"ALIGNED DERIVED {kind} {name}[{len(values)}]\n#ifndef DERIVE_AT_START\n= {braced(values)}\n#endif\n;"


def band_tables(name: str, band: Band) -> Iterator[str]:
    # The layouts are described in native/src/tables.h.
    rings: list[int] = []
    half_bins = [2 * b for b in range(band.samples)]
    families, first_rings, first_places = [], {}, {}
    for family in band.families:
        grid = family.spacing, family.frequencies
        if grid not in first_places:
            first_places[grid] = len(half_bins)
            half_bins += map(family.half_bin, range(family.frequencies))
        if family.form == STRUCK:
            first_rings[family.first_ring] = len(rings)
            for ring in range(family.first_ring, family.first_ring + family.frequencies):
                rings += band.ring_cos[ring] + band.ring_sin[ring]
        families.append([*family[:-1], first_rings.get(family.first_ring, 0), first_places[grid]])

    basis = chain.from_iterable(row[parity::2] for parity in (0, 1) for row in band.dct_cosines)
    yield f"static {derived_array(f'{name}_basis', list(basis))}"
    yield f"static {derived_array(f'{name}_rings', rings)}"
    fields = {
        **{constant: getattr(band, constant) for constant, _ in tables.read_words(name, "constants")},
        **{table: braced(getattr(band, table)) for table in f"{LISTS} {MATRICES}".split()},
        "families": braced(families),
        "unit_angle": band.unit_angle,
        "places": len(half_bins),
        "half_bins": braced(half_bins),
        "lowness": braced(6144 // (24 + half_bin // 2) for half_bin in half_bins),
        "scattered_bins": braced(61 * i % band.samples for i in range(band.samples)),
        "basis": f"{name}_basis",
        "rings": f"{name}_rings",
    }
    yield array(f"const rl_band rl_{name}", (f".{field} = {value}" for field, value in fields.items()))


def main() -> None:
    argparse.ArgumentParser(prog="python3 -m tools.native.tables", description=__doc__).parse_args()
    parts = [
        '/* Generated from codec/tables/ by tools/native/tables.py. */\n#include "tables.h"',
        *common_tables(),
        derived_array("rl_cos14", COS14),
        derived_array("rl_small_exp2", [exp2(x) for x in range(3841)], "uint16_t"),
        *chain.from_iterable(band_tables(name, band_at(rate)) for rate, name in FOLDERS.items()),
    ]
    for line in "\n\n".join(parts).splitlines():
        print(textwrap.fill(line, 120, subsequent_indent="    ", break_on_hyphens=False))


if __name__ == "__main__":
    main()
