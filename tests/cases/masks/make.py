"""Writes one ellipse as each kind of mask, with Pillow and OpenCV. Run it in this folder."""

from pathlib import Path
from typing import Any

import cv2
import numpy as np
from PIL import Image

# The width fills no whole number of bytes or words.
y, x = np.mgrid[:120, :163]
depth = 44 - np.hypot((x - 78) / 1.2, y - 62)
inside = depth > 0
top, bar = inside & (y < 44), abs(y - 62) < 9
VOC = [0, 0, 0, 128, 0, 0, 0, 128, 0, 128, 128, 0] + [0, 0, 128] * 251 + [224, 224, 192]


def byte(values: Any) -> Any:
    return np.clip(np.round(values * 1.0), 0, 255).astype(np.uint8)


def blur(values: Any, sigma: float) -> Any:
    return cv2.GaussianBlur(values.astype(np.float32), (0, 0), sigma)


def pillow(name: str, values: Any, mode: str = "", **options: Any) -> None:
    picture = Image.fromarray(values)
    if mode == "P":
        picture.putpalette(VOC[: 3 * (int(values.max()) + 1)])
    elif mode:
        picture = picture.convert(mode)
    picture.save(name, **options)


for folder in ["object", "occluded", "refused"]:
    Path(folder).mkdir(exist_ok=True)
white, labels = byte(255 * inside), byte(1 * inside + top)
smooth = byte(255 * np.clip(depth + 0.5, 0, 1))
colours = np.array(VOC, np.uint8).reshape(-1, 3)
photo = byte(np.dstack([1.5 * x, 2 * y, 255 - x - y // 2]))
flat = np.full_like(photo, (90, 120, 40))
void = byte(np.where(abs(depth) < 2, 255, labels))

pillow("ellipse.png", white, "1")
pillow("object/bits.bmp", white, "1")
pillow("object/fax.tif", white, "1", compression="group4")
pillow("object/float.tif", inside.astype(np.float32), compression="tiff_adobe_deflate")
pillow("object/progressive.jpg", white, progressive=True)
pillow("object/dim.jpg", white // 2)
pillow("object/red.jpg", colours[byte(inside)], quality=75)
pillow("object/colours.jpg", colours[labels], quality=75)
pillow("object/colours.webp", colours[labels], lossless=True)
pillow("object/red-on-white.png", byte(255 - smooth[..., None] * [0, 1, 1]))
pillow("object/soft.png", byte(blur(white, 5)))
pillow("object/labels.png", labels)
pillow("object/labels-spread.png", np.array([0, 38, 75], np.uint8)[labels])
pillow("object/labels-int32.tif", labels.astype(np.int32), compression="tiff_lzw")
pillow("object/palette.png", labels, "P")
pillow("object/palette.tif", labels, "P", compression="packbits")
pillow("object/palette.bmp", labels, "P")
pillow("object/void.png", void, "P")
pillow("object/void-grey.png", void)
pillow("object/void-colours.png", colours[void])
pillow("object/trimap.png", byte(np.where(abs(depth) < 4, 128, white)))
pillow("object/cut-out.webp", np.dstack([photo, smooth]))
pillow("object/half-opaque.png", np.dstack([flat, byte(np.where(top, 140, white))]))
pillow("object/soft-opacity.png", np.dstack([flat, byte(blur(white, 5))]))
pillow("object/stray-opacity.png", np.dstack([white, byte(255 * (x > 0))]))
pillow("object/transparent.png", np.dstack([flat, 255 - white]))
pillow("object/checkered.png", np.dstack([byte((x // 9 + y // 9) % 2 * 255), white]))
cv2.imwrite("object/opencv.tif", white)
cv2.imwrite("object/opencv.webp", white)
cv2.imwrite("object/opencv.pgm", white)
cv2.imwrite("object/plain.pgm", byte(inside), [cv2.IMWRITE_PXM_BINARY, 0])
cv2.imwrite("object/opencv.bmp", colours[labels])
cv2.imwrite("object/deep.png", np.array([0, 1000, 7000], np.uint16)[labels])
pillow("occluded/grey.png", byte(np.where(bar, 128, white)))
pillow("occluded/grey.jpg", byte(np.where(bar, 128, white)))
pillow("occluded/soft.png", byte(blur(np.where(bar, 128, white), 2)))
pillow("occluded/opacity.png", np.dstack([flat, byte(np.where(bar, 128, white))]))
pillow("refused/photograph.jpg", photo)
pillow("refused/on-black.png", photo * inside[..., None])
