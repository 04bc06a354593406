# The Python files: the check for circles, and what times the peers of the benchmarks.
need python3 python3-venv
tools=target/python-tools
[[ -x $tools/bin/mypy ]] || { python3 -m venv "$tools" && "$tools/bin/pip" install --quiet ruff mypy python-flint; }
"$tools/bin/ruff" check --no-cache .ci/*.py benches/peers
"$tools/bin/mypy" --strict --cache-dir "$tools/cache" .ci/*.py benches/peers
