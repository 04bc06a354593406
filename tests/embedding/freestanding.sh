# The freestanding library on this machine, where its heap can be tested at speed.
source tests/embedding/common.sh

CARGO_TARGET_DIR=$cache/freestanding scripts/build-library --freestanding --with-rational "$outside"
archive=$outside/libplanarmap.a
variant=(-DPM_FREESTANDING)
if nm -u "$archive" | awk 'NF == 2 { print $2 }' | grep -Evx 'mem(cpy|move|set|cmp)|bcmp|strlen'; then
    fail "it needs more of the C library than the docs say"
fi
suits_its_neighbours "$archive" "${variant[@]}"
for source in tests/embedding/{heap,big_integers}.c ffi-tests/threads.c; do
    gcc -std=c99 "${strict[@]}" "${variant[@]}" -Iinclude -Iffi-tests "$source" "$archive" \
        -pthread -o "$outside/program"
    "$outside/program"
done
