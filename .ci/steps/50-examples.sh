# Runs the examples in README.md and docs/: each sh block, each whole C or C++ program, and each
# console block with one call of the command, whose output must be the one shown. Also runs the
# programs in examples/.
need g++ binutils
# What the tests build has the command and the examples. `cargo build` would compile all again.
cargo test --locked --quiet --no-run
scripts/build-library
PATH=$PWD/target/debug:$PATH
blocks=$(mktemp -d)
trap 'rm -rf "$blocks"' EXIT

for example in examples/*.rs; do
    output=$("target/debug/${example%.rs}")
    echo "$example: ${output%%$'\n'*}"
done

# A file for each block, named by its page, line and language.
awk -v folder="$blocks" '
    /^ *```/ {
        file = ""
        language = $0
        sub(/^ *```/, "", language)
        if (!inside && language ~ /^(sh|c|cpp|console)$/) {
            page = FILENAME
            gsub("/", "-", page)
            file = sprintf("%s/%s-%04d.%s", folder, page, FNR, language)
        }
        inside = !inside
        next
    }
    file { print > file }' README.md docs/*.md

# These would run the tests again, or install something; other steps do both.
elsewhere='cargo (test|bench|install)|\.ci/run|fuzz/run|git clone|apt-get'
flags=(-Wall -Wextra -pedantic -Werror -Iinclude target/lib/libplanarmap.a -pthread -ldl -lm)
shows_its_output() {
    local command
    command=$(sed -n '1{s/^\$ //; s/^cargo run --release --/planarmap/; p}' "$1")
    diff <(bash -c "$command" 2>&1) <(tail -n +2 "$1")
}
passed=0 failed=0 skipped=0
for block in "$blocks"/*; do
    if [[ $block == *.sh ]] && grep -Eq "$elsewhere" "$block" ||
        { [[ $block == *.console ]] && ! grep -Eq '^\$ (planarmap|echo|cargo run) ' "$block"; } ||
        { [[ $block == *.c || $block == *.cpp ]] && ! grep -q 'int main' "$block"; }; then
        echo "skipped ${block##*/}"
        skipped=$((skipped + 1))
    elif case $block in
        *.sh) bash -euo pipefail <(sed 's/^cargo run --release --/planarmap/' "$block") ;;
        *.console) shows_its_output "$block" ;;
        *.c) gcc -std=c99 "$block" "${flags[@]}" -o "$block.out" && "$block.out" ;;
        *.cpp) g++ -std=c++17 "$block" "${flags[@]}" -o "$block.out" && "$block.out" ;;
        esac </dev/null >"$block.log" 2>&1; then
        passed=$((passed + 1))
    else
        echo "FAILED ${block##*/}"
        cat "$block" "$block.log"
        failed=$((failed + 1))
    fi
done
echo "examples: $passed passed, $failed failed, $skipped skipped"
((passed > 0 && failed == 0))
