"""Writes cameras with OpenCV, PyYAML and json, and checks that the library reads each rightly.

usage: written.py LIBRARY [COUNT [SEED]]

The files have shuffled keys, comments, nesting and stray fields. A camera is right if it has the
planted frame and projects points where OpenCV does. Only a file that hides its lens under a key
that the manual does not list may be refused.
"""

import ctypes
import json
import sys
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from random import Random
from typing import Any

import cv2
import numpy as np
import yaml
from numpy.typing import NDArray

Array = NDArray[Any]
Tree = dict[str, Any]

TOLERANCE = 1e-6  # In pixels.
POINTS = np.array([[0.0, 0.0, 0.0], [0.9, -0.7, 0.3], [-0.8, 0.6, -0.5]])
NAMES = ["k1", "k2", "p1", "p2", "k3", "k4", "k5", "k6", "s1", "s2", "s3", "s4", "tauX", "tauY"]
UNLISTED_KEYS = ["dist_matrix", "kc", "lens", "distCoef", "radial", "lens_params", "D1", "distortion_vector"]
FISHEYE_MARKS: list[Tree] = [
    {"fisheye_model": 1},
    {"fisheye": True},
    {"is_fisheye": True},
    {"distortion_model": "equidistant"},
    {"camera_model": "fisheye"},
    {"model": "OPENCV_FISHEYE"},
    {"camera_model": "pinhole", "distortion_model": "kannala_brandt"},
]
STANDARD_MARKS: list[Tree] = [{}, {"fisheye_model": 0}, {"fisheye": False}, {"distortion_model": "plumb_bob"}]
PHRASES = [
    "camera #2",
    "D:/captures/board",
    "C:\\data\\K",
    "dist: [0.5, 0.1, 0, 0]",
    'it\'s the "left" one, {really}',
    "<D>1 2 3 4</D> & more",
    "see http://example.org/a // b /* c",
    "fisheye_model: 1",
    "- a dash, and then words that go on for so long that they must be folded " * 3 + "t: 4",
]


@dataclass
class Planted:
    """Cameras that share their intrinsics."""

    matrix: Array
    lens: Array
    is_fisheye: bool
    poses: list[tuple[Array, Array]]
    frame: tuple[int, int]

    def pixels(self) -> Array:
        project: Any = cv2.fisheye.projectPoints if self.is_fisheye else cv2.projectPoints
        lens = self.lens if self.lens.size else np.zeros(4)
        return np.array([project(POINTS[None], r, t, self.matrix, lens)[0].reshape(-1, 2) for r, t in self.poses])


def plant(random: Random) -> Planted:
    def uniform(count: int, size: float) -> Array:
        return np.array([random.uniform(-size, size) for _ in range(count)])

    width, height = random.choice([(640, 480), (1080, 1920), (4000, 3000)])
    fx, fy = width * (1 + uniform(2, 0.2))
    cx, cy = np.array([width, height]) * (0.5 + uniform(2, 0.02))
    is_fisheye = random.random() < 0.3
    lens = uniform(4 if is_fisheye else random.choice([0, 4, 5, 8, 12, 14]), 0.05)
    poses = [(uniform(3, 1.7), uniform(3, 0.5) + [0, 0, 5]) for _ in range(random.choice([1, 1, 2, 3]))]
    return Planted(np.array([[fx, 0, cx], [0, fy, cy], [0, 0, 1]]), lens, is_fisheye, poses, (width, height))


def lens_keys(random: Random, planted: Planted, is_hidden: bool) -> Tree:
    if not planted.lens.size:
        return {}
    marks = random.choice(FISHEYE_MARKS if planted.is_fisheye else STANDARD_MARKS)
    listed = planted.lens.reshape(random.choice([(-1,), (1, -1), (-1, 1)]))
    named = dict(zip(["k1", "k2", "k3", "k4"] if planted.is_fisheye else NAMES, planted.lens.tolist()))
    if is_hidden:
        return marks | random.choice([{random.choice(UNLISTED_KEYS): listed}, {"distortion": {"all": {"of": listed}}}])
    key = random.choice(["distortion_coefficients", "distCoeffs", "dist", "D"])
    return random.choice([marks | {key: listed}] * 3 + [marks | named, marks | {key: named}])


def pose_keys(random: Random, poses: list[tuple[Array, Array]]) -> Tree:
    turns, shifts = [r.reshape(3, 1) for r, _ in poses], [t for _, t in poses]
    choices: list[Tree] = [
        {"extrinsic_parameters": np.array([np.concatenate(pose) for pose in poses])},
        {"rvecs": turns, "tvecs": shifts},
        {"R": [cv2.Rodrigues(r)[0] for r in turns], "T": np.array(shifts)},
    ]
    if len(poses) == 1:
        choices += [{"rvec": turns[0], "tvec": shifts[0]}, {"rotation": cv2.Rodrigues(turns[0])[0], "t": shifts[0]}]
    return random.choice(choices)


def frame_keys(random: Random, planted: Planted) -> Tree:
    width, height = planted.frame
    choices: list[Tree] = [
        {"image_width": width, "image_height": height},
        {"width": width, "height": height},
        {"image": {"width": width, "height": height}},
        {"cameraResolution": [width, height]},
        {"image_size": np.array([height, width], np.int32)},
    ]
    return random.choice(choices)


def stray_keys(random: Random, has_lens: bool) -> Tree:
    other = plant(random)
    choices: Tree = {
        "note": random.choice(PHRASES),
        "history_of_edits": random.sample(PHRASES, 2),
        "board": {"width": 9, "height": 6, "type": "chessboard"},
        "roi": {"width": 600, "height": 400},
        "imu": {"rotation": other.poses[0][0], "translation": other.poses[0][1]},
        "per_view_errors": np.array([0.25, np.inf], np.float32),
        "camera_name": "fisheye killer",
        "lens_model": "EF 50mm f/1.8",
        "distance": 0.75,
        "empty": [],
    }
    if has_lens:
        choices["previous"] = {"K": other.matrix, "D": np.full(4, 0.125), "fisheye_model": 1}
    return {key: choices[key] for key in random.sample(sorted(choices), random.randrange(5))}


def shuffled(random: Random, value: Any) -> Any:
    if isinstance(value, dict):
        return {key: shuffled(random, value[key]) for key in random.sample(sorted(value), len(value))}
    return [shuffled(random, item) for item in value] if isinstance(value, list) else value


def arrange(random: Random, planted: Planted, is_hidden: bool) -> Any:
    """The camera's keys in one of the usual nestings."""
    intrinsics = {random.choice(["camera_matrix", "cameraMatrix", "K", "mtx"]): planted.matrix}
    intrinsics |= lens_keys(random, planted, is_hidden) | frame_keys(random, planted)
    poses, views = pose_keys(random, planted.poses), [pose_keys(random, [pose]) for pose in planted.poses]
    layouts: list[Tree] = [
        intrinsics | poses,
        {"rig": {"left": intrinsics | poses}},
        {"intrinsics": intrinsics, "extrinsics": poses},
        intrinsics | {"views": views},
        {"cameras": [intrinsics | view for view in views]},
    ]
    return shuffled(random, random.choice(layouts) | stray_keys(random, planted.lens.size > 0))


def plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: plain(member) for key, member in value.items()}
    if isinstance(value, list):
        return [plain(item) for item in value]
    return value.tolist() if isinstance(value, np.ndarray) else value


def by_opencv(random: Random, tree: Tree) -> str:
    flags = cv2.FILE_STORAGE_WRITE | cv2.FILE_STORAGE_MEMORY | random.choice([0, 0, cv2.FILE_STORAGE_BASE64])
    storage = cv2.FileStorage(random.choice([".yml", ".xml", ".json"]), flags)

    def write(key: str, value: Any) -> None:
        if key and random.random() < 0.15:
            storage.writeComment("\n".join(random.sample(PHRASES[:-1], random.choice([1, 2]))), random.random() < 0.5)
        if isinstance(value, dict | list):
            storage.startWriteStruct(key, cv2.FILE_NODE_MAP if isinstance(value, dict) else cv2.FILE_NODE_SEQ)
            for member in value.items() if isinstance(value, dict) else (("", item) for item in value):
                write(*member)
            storage.endWriteStruct()
        else:
            storage.write(key, value)

    for member in tree.items():
        write(*member)
    return storage.releaseAndGetString()


def by_pyyaml(random: Random, tree: Tree) -> str:
    text: str = yaml.dump(
        random.choice([tree, plain(tree), plain(tree)]),
        default_flow_style=random.choice([None, False, True]),
        default_style=random.choice([None, None, None, '"', "'"]),
        sort_keys=random.random() < 0.5,
        explicit_start=random.random() < 0.5,
        indent=random.choice([2, 4]),
        width=random.choice([40, 80, 1000]),
    )
    # A comment may follow any line that ends in a key.
    lines = [line + f" # {random.choice(PHRASES)}" * (random.random() < 0.2) if line.endswith(":") else line
             for line in text.splitlines()]
    return "\n".join([f"# {random.choice(PHRASES)}", *lines, ""])


def by_json(random: Random, tree: Tree) -> str:
    separators = random.choice([None, (",", ":")])
    return json.dumps(plain(tree), indent=random.choice([None, 1, "\t"]), separators=separators)


WRITERS: list[Callable[[Random, Tree], str]] = [by_opencv, by_pyyaml, by_json]


def read(library: ctypes.CDLL, text: str) -> list[tuple[tuple[int, int], Array]] | str:
    """The frame of each camera and its pixels of the points, or why the text is refused."""
    data, cameras, found = text.encode(), ctypes.c_void_p(), []
    if library.pm_cameras_parse(data, ctypes.c_size_t(len(data)), 0, 0, None, ctypes.byref(cameras)):
        library.pm_last_error_message.restype = ctypes.c_char_p
        return str(library.pm_last_error_message().decode())
    library.pm_cameras_count.restype = ctypes.c_size_t
    for index in map(ctypes.c_size_t, range(library.pm_cameras_count(cameras))):
        camera, pixels = ctypes.c_void_p(), np.full((len(POINTS), 2), np.nan)
        library.pm_cameras_camera(cameras, index, ctypes.byref(camera))
        for point, pixel in zip(POINTS, pixels):
            library.pm_camera_project(camera, *map(ctypes.c_double, point), ctypes.c_void_p(pixel.ctypes.data))
        library.pm_camera_free(camera)
        found.append(((library.pm_cameras_width(cameras, index), library.pm_cameras_height(cameras, index)), pixels))
    library.pm_cameras_free(cameras)
    return found


def judge(planted: Planted, found: list[tuple[tuple[int, int], Array]]) -> bool:
    return len(found) == len(planted.poses) and all(
        frame == planted.frame and np.abs(pixels - expected).max() < TOLERANCE
        for (frame, pixels), expected in zip(found, planted.pixels())
    )


def main(path: str, count: str = "3000", first_seed: str = "0") -> int:
    library, outcomes = ctypes.CDLL(path), Counter[str]()
    for seed in range(int(first_seed), int(first_seed) + int(count)):
        random = Random(seed)
        planted = plant(random)
        is_hidden = planted.lens.size > 0 and random.random() < 0.15
        text = random.choice(WRITERS)(random, arrange(random, planted, is_hidden))
        found = read(library, text)
        if isinstance(found, str):
            outcome = "refused for a hidden lens" if is_hidden else "WRONGLY REFUSED"
        else:
            outcome = "right" if judge(planted, found) else "MISREAD"
        outcomes[outcome] += 1
        if outcome.isupper() and outcomes[outcome] == 1:
            print(f"seed {seed} is {outcome}: {found}\n{text}")
    print(dict(outcomes))
    return any(outcome.isupper() for outcome in outcomes)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) > 1 else __doc__)
