"""Reading pages as they are made."""

import io
from collections.abc import Iterable


class PieceReader(io.RawIOBase):
    """Pieces of bytes as a file that cannot seek, but can tell how much was read."""

    def __init__(self, pieces: Iterable[bytes]) -> None:
        self._pieces, self._piece, self._position = filter(None, pieces), io.BytesIO(), 0

    def read(self, size: int = -1, /) -> bytes:
        if not (data := self._piece.read(size)):
            self._piece = io.BytesIO(next(self._pieces, b""))
            data = self._piece.read(size)
        self._position += len(data)
        return data

    def tell(self) -> int:
        return self._position
