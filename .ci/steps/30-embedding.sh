# Builds and uses the library in each way that docs/embedding.md describes, two ways at a time.
need g++ make cmake pkg-config git rustc-web rust-web-src cargo-web gcc-arm-none-eabi \
    qemu-system-arm qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross

# Shows the output of a script in one piece.
check() {
    local output status=0
    output=$(bash "tests/embedding/$1.sh" 2>&1) || status=$?
    printf -- '-- %s ended with %d after %d s\n%s\n' "$1" "$status" "$SECONDS" "$output"
    ((status == 0))
}
export -f check
# The longest come first.
printf '%s\n' neon hosted firmware crate freestanding | xargs -P 2 -n 1 bash -c 'check "$0"'
