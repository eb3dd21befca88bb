"""From one string of bytes to several: "Dealing" in docs/format2.md."""


def deal(data: bytes, strides: list[int], most: int) -> list[bytes]:
    strands = [bytearray() for _ in strides]
    for byte in data:
        waiting = [s for s, stride in enumerate(strides) if stride > 0 and len(strands[s]) < most]
        if not waiting:
            break
        owner = min(waiting, key=lambda s: (2 * len(strands[s]) + 1) * strides[s])  # of equals, the first
        strands[owner].append(byte)
    return [bytes(strand) for strand in strands]
