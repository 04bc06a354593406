# What Macaulay2, Singular, PARI/GP and SymPy print is read, and what --format prints runs in them.
need gcc libc6-dev macaulay2 singular pari-gp python3 python3-venv
tools=target/sympy
[[ -x $tools/bin/isympy ]] || { python3 -m venv "$tools" && "$tools/bin/pip" install --quiet 'sympy>=1.13'; }
PYTHON=$PWD/$tools/bin/python cargo test --locked --test text -- --ignored
