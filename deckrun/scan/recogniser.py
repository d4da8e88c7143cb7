"""RapidOCR's recogniser, run on onnxruntime without the rest of RapidOCR.

RapidOCR's own interface finds the text by itself, reads fewer figures, and downloads any model
that it misses. So only its model file is used, and pyproject.toml pins the release that has it.
"""

import os
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from deckrun.diagnostics import UsageError
from deckrun.scan.columns import ColumnRun
from deckrun.scan.marks import HEIGHT, Grey

Chances = NDArray[np.float32]

# Position 0 stands for no character, as the model has it.
ALPHABET = "\0" + "".join(map(chr, range(ord(" "), ord("~") + 1)))

_MODEL = "models/PP-OCRv6_rec_small.onnx"
_MODEL_HEIGHT, _FRAME = 48, 8
_MARGIN = 0.32  # paper above and below, in heights of a digit
_COLUMN = 24  # pixels that a printed column is given
# The model knows thousands of characters, some of which are only a printer's in another dress.
_LOOKALIKES = {"-": "—–−－一", ".": "。·．", "*": "＊", "+": "＋十", "0": "Ø∅θΘ〇○"} | {
    char: chr(ord(char) + 0xFEE0) for char in "()=:,"
}


class Recogniser:
    def __init__(self) -> None:
        os.environ["ORT_DISABLE_TELEMETRY"] = "1"  # it is read during the import
        import onnxruntime

        onnxruntime.disable_telemetry_events()
        options = onnxruntime.SessionOptions()
        options.log_severity_level = 3
        options.intra_op_num_threads = 1  # the same sums, and so the same text, on every run
        options.enable_cpu_mem_arena = False
        self._session: Any = onnxruntime.InferenceSession(
            _model_file(), options, providers=["CPUExecutionProvider"]
        )
        names = [
            "\0",
            *self._session.get_modelmeta().custom_metadata_map["character"].splitlines(),
            " ",
        ]
        known = {name: index for index, name in reversed(list(enumerate(names)))}
        pairs = [
            (known[each], own)
            for own, char in enumerate(ALPHABET)
            for each in char + _LOOKALIKES.get(char, "")
            if each in known
        ]
        self._wanted = np.array([theirs for theirs, _ in pairs])
        self._merged = np.eye(len(ALPHABET), dtype=np.float32)[[own for _, own in pairs]]

    def chances(self, page: Grey, run: ColumnRun) -> Chances:
        """Return the chance of each character of ALPHABET in each narrow slice, or frame."""
        across, down = run.pitch / _COLUMN, HEIGHT * (1 + 2 * _MARGIN) / _MODEL_HEIGHT
        left, top = run.left + across / 2 - 0.5, run.middle - (_MODEL_HEIGHT - 1) / 2 * down - 0.5
        matrix, size = (
            np.array([[across, 0, left], [0, down, top]]),
            (run.length * _COLUMN, _MODEL_HEIGHT),
        )
        flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        ink = cv2.warpAffine(page, matrix, size, flags=flags, borderValue=(255,))
        copies = 3 if run.length == 1 else 1  # a lone character reads better as a word
        strip = np.pad(np.tile(ink, copies), ((0, 0), (_FRAME, _FRAME)), constant_values=255)
        batch = np.repeat(strip[None, None].astype(np.float32) / 127.5 - 1, 3, axis=1)
        (output,) = self._session.run(None, {self._session.get_inputs()[0].name: batch})
        found: Chances = output[0][1:-1, self._wanted] @ self._merged
        return np.asarray(found.reshape(copies, -1, len(ALPHABET)).mean(axis=0), np.float32)


def by_peak(frames: Chances) -> Chances:
    """Return a row for each character that the recogniser saw, wherever it stands."""
    likeliest = frames.argmax(axis=1)
    return np.asarray(frames[(likeliest > 1) & (np.diff(likeliest, prepend=-1) != 0)])


def by_column(frames: Chances) -> Chances:
    """Return a row for each printed column, even if the recogniser saw nothing in it."""
    columns = frames.reshape(-1, _COLUMN // _FRAME, len(ALPHABET))
    return np.concatenate([columns[:, :, :1].min(axis=1), columns[:, :, 1:].max(axis=1)], axis=1)


@cache
def recogniser() -> Recogniser:
    return Recogniser()


def _model_file() -> str:
    package = find_spec("rapidocr")
    folders = package.submodule_search_locations if package else None
    for folder in folders or ():
        if (path := Path(folder, _MODEL)).is_file():
            return str(path)
    raise UsageError(f"rapidocr has no {_MODEL}; install the extra deckrun[scan] again")
