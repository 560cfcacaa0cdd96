#!/usr/bin/env bash
# Installs the committed program in each way that a user can, and runs its main job from an empty folder.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# The three builds share their dependencies.
export CARGO_TARGET_DIR="$root/target/install"

try() {
    cargo install --quiet --locked --force --root "$scratch/prefix" "$@"
    (
        cd "$(mktemp -d -p "$scratch")"
        "$scratch/prefix/bin/specmask" generate dut.sigmf-meta --mask sxgp-5m-mobile --duty-cycle 40%
        "$scratch/prefix/bin/specmask" check dut.sigmf-meta --mask sxgp-5m-mobile --png report.png --quiet
        test -s report.png
    )
}

try --path "$root"
try --git "file://$root" specmask
(cd "$root" && cargo package --quiet --locked --no-verify --allow-dirty)
archive=$(ls -t "$CARGO_TARGET_DIR"/package/specmask-*.crate | head -n 1)
test "$(wc -c <"$archive")" -lt 10000000
tar -xzf "$archive" -C "$scratch"
try --path "$scratch"/specmask-*
