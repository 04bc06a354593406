# Camera files that OpenCV, PyYAML and Python's json write, with the linters of the step `python`.
need g++ binutils python3 python3-venv
tools=target/camera-tools
[[ -x $tools/bin/mypy ]] || {
    python3 -m venv "$tools" && "$tools/bin/pip" install --quiet opencv-python-headless PyYAML types-PyYAML ruff mypy
}
"$tools/bin/ruff" check --no-cache tests/cameras
"$tools/bin/mypy" --strict --cache-dir "$tools/cache" tests/cameras
scripts/build-library
"$tools/bin/python" tests/cameras/written.py "$PWD/target/lib/libplanarmap.so"
