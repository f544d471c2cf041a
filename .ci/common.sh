# shellcheck shell=bash disable=SC2034
# What the scripts in this folder share. Source it; it goes to the checkout's root.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
export OPENBLAS_NUM_THREADS=1

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
target=${CARGO_TARGET_DIR:-$PWD/target}
warnings=(-Wall -Wextra -Werror)

# Installs those of some Debian packages that are missing. Scripts that run side by side take turns.
need() (
  flock 9
  dpkg -s "$@" >/dev/null 2>&1 && return
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
) 9>"${TMPDIR:-/tmp}/roomwalk-apt.lock"

step() { printf '\n== %s (%d s)\n' "$1" "$SECONDS"; }

# As `cargo xtask`. .ci/run builds it once, for both of its build folders.
xtask() { if [ -n "${XTASK:-}" ]; then "$XTASK" "$@"; else cargo xtask "$@"; fi; }
