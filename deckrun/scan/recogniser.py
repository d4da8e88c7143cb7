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
from deckrun.scan.cleaning import HEIGHT, Grey
from deckrun.scan.page import Box

# Position 0 stands for no character, as the model has it.
ALPHABET = "\0" + "".join(map(chr, range(ord(" "), ord("~") + 1)))

_MODEL = "models/PP-OCRv6_rec_small.onnx"
_MODEL_HEIGHT, _FRAME = 48, 8
_BESIDE = round(0.4 * HEIGHT)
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

    def chances(
        self, page: Grey, box: Box, pitch: float, margin: float, copies: int = 1
    ) -> NDArray[np.float32]:
        """For each narrow upright slice of the box, the chance of each character of ALPHABET.

        `margin` is the paper to take in above and below, in heights of a digit. A lone character
        reads better as a word of several `copies`.
        """
        top, left = max(round(box.top - margin * HEIGHT), 0), round(box.left)
        ink = page[
            top : round(box.bottom + margin * HEIGHT), max(left - 3, 0) : round(box.right) + 3
        ]
        ink = np.tile(
            np.pad(ink, ((0, 0), (0, max(round(pitch) - ink.shape[1], 0))), constant_values=255),
            copies,
        )
        ink = np.pad(ink, ((0, 0), (_BESIDE, _BESIDE)), constant_values=255)
        width = max(round(ink.shape[1] * _COLUMN / pitch / _FRAME), 4) * _FRAME
        strip = cv2.resize(ink, (width, _MODEL_HEIGHT), interpolation=cv2.INTER_AREA)
        batch = np.repeat(strip[None, None].astype(np.float32) / 127.5 - 1, 3, axis=1)
        (output,) = self._session.run(None, {self._session.get_inputs()[0].name: batch})
        found: NDArray[np.float32] = output[0][:, self._wanted] @ self._merged
        return found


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
