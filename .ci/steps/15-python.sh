# The one Python file, which times a peer for the benchmarks.
need python3 python3-venv
tools=target/python-tools
[[ -x $tools/bin/mypy ]] || { python3 -m venv "$tools" && "$tools/bin/pip" install --quiet ruff mypy python-flint; }
"$tools/bin/ruff" check --no-cache benches/peers
"$tools/bin/mypy" --strict --cache-dir "$tools/cache" benches/peers
