"""A film as a GIF or a video."""

from __future__ import annotations

import io
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..checks import whole_number
from . import palette
from .film import Film
from .node_layouts import Points

RATES = {"gif": 10, "mp4": 25}  # frames a second
MOST_SECONDS = 60
WIDTHS = (320, 1920)
MOST_GIF_PIXELS = 400_000_000  # all frames are held at once, at a byte a pixel
_REST_SECONDS = 1  # on the last moment, while the pieces settle
_SHADES = 5  # of each colour in a GIF, towards the paper


@dataclass(frozen=True)
class Take:
    """Which part of a film to save, and how; `start` and `stop` are positions in it."""

    kind: str = "gif"
    seconds: float = 15
    width: int = 960
    start: float = 0
    stop: float = 1

    def __post_init__(self) -> None:
        if self.kind not in RATES:
            raise ValueError(f"an animation is saved as .gif or .mp4, not as {self.kind!r}")
        if not 2 <= self.seconds <= MOST_SECONDS:
            raise ValueError(
                f"an animation lasts 2 to {MOST_SECONDS} seconds, not {self.seconds:g}"
            )
        if not 0 <= self.start < self.stop <= 1:
            raise ValueError("an animation must start before it stops, both between 0 and 1")
        pixels = whole_number("the width", self.width, *WIDTHS) ** 2 * 9 / 16 * len(self.positions)
        if self.kind == "gif" and pixels > MOST_GIF_PIXELS:
            raise ValueError("that is too much for a GIF: make it shorter or narrower, or a video")

    @property
    def positions(self) -> np.ndarray:
        rate = RATES[self.kind]
        moving = np.linspace(self.start, self.stop, round(rate * (self.seconds - _REST_SECONDS)))
        return np.append(moving, [self.stop] * rate * _REST_SECONDS)


def animate(
    film: Film,
    take: Take,
    land: Sequence[Points] = (),
    on_progress: Callable[[float], object] = lambda _share: None,
) -> bytes:
    """Return the file's contents, calling `on_progress` after each frame."""
    from .frames import frames  # Matplotlib is slow to import

    def counted() -> Iterator[np.ndarray]:
        # A video's sides must be even.
        width, positions = take.width // 32 * 32, take.positions
        for number, frame in enumerate(frames(film, positions, RATES[take.kind], width, land)):
            yield frame
            on_progress((number + 1) / len(positions))

    return _gif(counted()) if take.kind == "gif" else _video(counted())


def _gif(frames: Iterator[np.ndarray]) -> bytes:
    """Few colours, and the same in each frame, keep it small and free of flicker."""
    from PIL import Image, ImageColor

    paper = np.array(ImageColor.getrgb(palette.LIGHT["paper"]))
    inks = np.array([*map(ImageColor.getrgb, (*palette.CATEGORIES, palette.LIGHT["ink"]))])
    shades = paper + np.linspace(1, 0, _SHADES, endpoint=False)[:, None, None] * (inks - paper)
    colours = Image.new("P", (1, 1))
    land = [level for role in ("rail", "faint") for level in ImageColor.getrgb(palette.LIGHT[role])]
    colours.putpalette([*paper.tolist(), *land, *shades.round().astype(int).ravel().tolist()])
    images = (
        Image.fromarray(frame).quantize(palette=colours, dither=Image.Dither.NONE)
        for frame in frames
    )
    options = {"save_all": True, "append_images": images, "loop": 0, "optimize": False}
    next(images).save(file := io.BytesIO(), "GIF", duration=1000 // RATES["gif"], **options)
    return file.getvalue()


def _video(frames: Iterator[np.ndarray]) -> bytes:
    from imageio_ffmpeg import write_frames

    first = next(frames)
    with tempfile.TemporaryDirectory() as folder:
        path, size = Path(folder, "film.mp4"), first.shape[1::-1]
        options = ["-crf", "21", "-preset", "veryfast", "-threads", "1", "-movflags", "+faststart"]
        encoder = write_frames(
            path, size, fps=RATES["mp4"], quality=None, macro_block_size=2, output_params=options
        )
        with closing(encoder):
            encoder.send(None)
            encoder.send(first)
            for frame in frames:
                encoder.send(frame)
        return path.read_bytes()
