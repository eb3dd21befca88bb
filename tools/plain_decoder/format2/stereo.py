"""From two parts to two channels: "Stereo" in docs/format2.md."""

from ..arithmetic import bounded, clamp, clip, cos14, shift


def rotate(parts: list[list[int]], before: int, angle: int, start: int) -> list[list[int]]:
    if before == angle == 0:  # what follows would change nothing
        return parts
    length = len(parts[0]) // 2
    left, right = [], []
    for t, (first, second) in enumerate(zip(*parts, strict=True)):
        now = 16 * before + 16 * (angle - before) * clamp(t + 1 - start, 0, length) // length
        cosine, sine = cos14(now), cos14(now - 1280)
        scale = cosine + abs(sine)
        left.append(clip(shift(bounded((cosine * first - sine * second) * scale, 45), 28)))
        right.append(clip(shift(bounded((sine * first + cosine * second) * scale, 45), 28)))
    return [left, right]
