"""Writes one ellipsoid's capture as five programs have it. Run it in this folder."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pycolmap
from PIL import Image

WIDTH, HEIGHT, FOCAL = 128, 96, 190.0
AXES = np.array([0.8, 0.55, 0.65])
CENTRES = [(4, 0, 1), (1, 4, -1), (-3, 2, 2), (-2, -3, -2), (2, -3, 2), (0.5, 1, 4)]
K = np.array([[FOCAL, 0, (WIDTH - 1) / 2], [0, FOCAL, (HEIGHT - 1) / 2], [0, 0, 1]])


def made(name: str) -> Path:
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    return Path(name)


def pose(centre: Any) -> Any:
    forward = -centre / np.linalg.norm(centre)
    right = np.cross(forward, [0, 0, 1])
    right /= np.linalg.norm(right)
    rotation = np.array([right, np.cross(forward, right), forward])
    return np.column_stack([rotation, -rotation @ centre])


def mask(centre: Any) -> Any:
    y, x = np.mgrid[:HEIGHT, :WIDTH]
    rays = np.dstack([x, y, np.ones_like(x)]) @ np.linalg.inv(K).T @ pose(centre)[:, :3] / AXES
    start = centre / AXES
    return (rays @ start) ** 2 > (rays**2).sum(axis=2) * (start @ start - 1)


model = pycolmap.Reconstruction()
model.add_camera_with_trivial_rig(
    pycolmap.Camera(
        camera_id=1, model="PINHOLE", width=WIDTH, height=HEIGHT,
        params=[FOCAL, FOCAL, WIDTH / 2, HEIGHT / 2],
    )
)
studio, blender, middlebury, arrays = [], [], [str(len(CENTRES))], {}
for k, centre in enumerate(np.array(CENTRES, float)):
    matrix, picture = pose(centre), Image.fromarray(mask(centre))
    square = np.vstack([matrix, [0, 0, 0, 1]])
    to_world = (np.linalg.inv(square) * [1, -1, -1, 1]).tolist()

    name = f"{'ab'[k // 3]}/{k % 3}.jpg"
    image = pycolmap.Image(name=name, camera_id=1, image_id=9 - k)
    model.add_image_with_trivial_frame(image, pycolmap.Rigid3d(matrix))
    picture.save(made(f"colmap/masks/{name}.png"))

    paths = {"file_path": f"images/frame_{k}.jpg", "mask_path": f"masks/{k}.png"}
    studio.insert(0, paths | {"transform_matrix": to_world})
    picture.save(made(f"nerfstudio/masks/{k}.png"))

    blender.append({"file_path": f"./train/r_{k + 7}", "transform_matrix": to_world})
    cut_out = Image.new("RGBA", picture.size, (200, 90, 30, 0))
    cut_out.putalpha(picture)
    cut_out.save(made(f"blender/train/r_{k + 7}.png"))

    numbers = [*K.flat, *matrix[:, :3].flat, *matrix[:, 3]]
    middlebury.append(" ".join([f"egg{k + 1:04}.png", *map(str, numbers)]))
    picture.save(made(f"middlebury/egg{k + 1:04}.png"))

    arrays[f"world_mat_{k}"] = np.vstack([K @ matrix, [0, 0, 0, 1]])
    arrays[f"scale_mat_{k}"] = np.diag([1.5, 1.5, 1.5, 1])
    picture.save(made(f"idr/mask/{k:03}.png"))

made("colmap/sparse/0/cameras.bin")
model.write_binary("colmap/sparse/0")
intrinsics = {"fl_x": FOCAL, "fl_y": FOCAL, "cx": WIDTH / 2, "cy": HEIGHT / 2, "w": WIDTH, "h": HEIGHT}
made("nerfstudio/transforms.json").write_text(json.dumps(intrinsics | {"frames": studio}))
angle = 2 * np.arctan(WIDTH / 2 / FOCAL)
made("blender/transforms_train.json").write_text(json.dumps({"camera_angle_x": angle, "frames": blender}))
made("middlebury/egg_par.txt").write_text("\n".join(middlebury) + "\n")
np.savez("idr/cameras.npz", **arrays)
# As NeuS may have it: deflated, in single precision, and column by column.
np.savez_compressed("cameras_sphere.npz", **{k: np.asfortranarray(a, "f4") for k, a in arrays.items()})
