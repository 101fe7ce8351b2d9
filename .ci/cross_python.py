"""Crosses heatshrink with heatshrink2, and the Windows formats with dissect.util.

Usage: cross_python.py PRESS FILE...
"""

import io
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import heatshrink2
from dissect.util.compression import lznt1, lzxpress, lzxpress_huffman

# Bits of window and of length: the default, the extremes, and a common choice.
HEATSHRINK_SHAPES = [(8, 4), (4, 3), (11, 4), (14, 13)]
WINDOWS_READERS: dict[str, Callable[[io.BytesIO], bytes]] = {
    "lznt1": lznt1.decompress,
    "xpress": lzxpress.decompress,
    "xpress-huffman": lzxpress_huffman.decompress,
}
# Several blocks of every format. Two of the readers are pure Python, and slow.
MAX_LEN = 200_000


class Padded(io.BytesIO):
    """Has a zero beyond its end. A reader that decodes the padding may find a match there, and ask for its length."""

    def read(self, size: int | None = -1) -> bytes:
        return super().read(size) or bytes(size == 1)


def run_raw(press: str, flags: list[str], data: bytes) -> bytes:
    return subprocess.run([press, "--raw", *flags], input=data, stdout=subprocess.PIPE, check=True).stdout


def cross_heatshrink(press: str, plain: bytes) -> None:
    for window, length in HEATSHRINK_SHAPES:
        spec = f"heatshrink:window={window},length={length}"
        shape = {"window_sz2": window, "lookahead_sz2": length}
        ours = run_raw(press, ["-m", spec], plain)
        theirs = heatshrink2.compress(plain, **shape)
        assert heatshrink2.decompress(ours, **shape) == plain, f"{spec}: they read other data"
        assert run_raw(press, ["-d", "-m", spec], theirs) == plain, f"{spec}: we read other data"
        assert len(ours) <= len(theirs), f"{spec}: {len(ours)} bytes against {len(theirs)}"


def cross_windows(press: str, plain: bytes) -> None:
    for method, decompress in WINDOWS_READERS.items():
        for effort in ["fast", "normal", "best"]:
            spec = f"{method}:effort={effort}"
            coded = run_raw(press, ["-m", spec], plain)
            if method == "xpress-huffman":
                # This reader takes no size: it decodes until it has fetched the last word, which is two ahead.
                restored = decompress(Padded(coded + bytes(4)))[: len(plain)]
            else:
                restored = decompress(io.BytesIO(coded))
            assert restored == plain, f"{spec}: they read other data"


def main(press: str, paths: list[str]) -> None:
    for path in paths:
        print(path)
        plain = Path(path).read_bytes()[:MAX_LEN]
        cross_heatshrink(press, plain)
        cross_windows(press, plain)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
