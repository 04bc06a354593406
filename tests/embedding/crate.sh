# The crate as Rust users get it: from git, from its package, as a dependency without std, and
# with its dependencies vendored.
source tests/embedding/common.sh

# Whether it works is the question here, not how fast.
export CARGO_TARGET_DIR=$cache/crate CARGO_INCREMENTAL=0
export CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_PROFILE_DEV_DEBUG=false

installs() {
    cargo install --quiet --locked --debug --root "$outside/$1" "${@:2}"
    "$outside/$1/bin/planarmap" reconstruct --prime 32003 \
        <"$root/tests/cases/prime/d3-p32003.curve" - >"$outside/$1.map"
    [[ $(grep -c '^[^#].*u^3' "$outside/$1.map") == 3 ]] || fail "no map from $1"
    local pear=$root/tests/cases/pear
    "$outside/$1/bin/planarmap" surface --domain sphere --cameras "$pear/calibration.yml" \
        "$pear"/view?.png >"$outside/$1.surface"
    grep '^# degree [0-9]*: RMS 0\.[0-9]* px over 6 views' "$outside/$1.surface" || fail "no surface from $1"
}

cargo package --quiet --locked --allow-dirty --no-verify
package=$(cargo pkgid | sed 's/.*[#@]/planarmap-/')
cd "$outside"
tar xf "$CARGO_TARGET_DIR/package/$package.crate"
for file in LICENSE-MIT LICENSE-APACHE CMakeLists.txt cmake/cargo.cmake scripts/{build-library,seal-archive} \
    include/planarmap.hpp; do
    [[ -f $package/$file ]] || fail "the package lacks $file"
done
installs packaged --path "$package"
CARGO_NET_GIT_FETCH_WITH_CLI=true installs cloned --git "file://$root" \
    --rev "$(git -C "$root" rev-parse HEAD)" planarmap

mkdir -p dependent/src
cp "$root/tests/embedding/no_std.rs" dependent/src/lib.rs
cp "$root/Cargo.lock" dependent
cat >dependent/Cargo.toml <<EOF
[package]
name = "dependent"
edition = "2024"

[dependencies]
planarmap = { path = "../$package", default-features = false, features = ["rational"] }
EOF
cargo check --quiet --manifest-path dependent/Cargo.toml

# With an empty home and no network, cargo can only succeed by finding the package's own settings.
mkdir "$package/.cargo" empty-home
(cd "$package" && cargo vendor --locked 2>/dev/null >../settings && mv ../settings .cargo/config.toml)
cmake -S "$package" -B elsewhere -DPLANARMAP_FREESTANDING=ON
CARGO_HOME=$outside/empty-home CARGO_NET_OFFLINE=true CARGO_PROFILE_FREESTANDING_OPT_LEVEL=0 \
    cmake --build elsewhere
nm -g --defined-only elsewhere/libplanarmap.a | only_pm "the vendored build"
