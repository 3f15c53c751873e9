#!/usr/bin/env bash
# Compiles for aarch64, and solves the paper's example under emulation. It installs Arm's libraries,
# so .ci/slow runs it in a root of its own.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../scripts/common.sh"

mapfile -t libraries < <(
  packages_of build | grep -E '^(lib|nlohmann)' | sed -E '/cli11|eigen|nlohmann/!s/$/:arm64/')
dpkg --add-architecture arm64
apt-get update -qq
DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
  cmake ninja-build g++-aarch64-linux-gnu qemu-user "${libraries[@]}" >/dev/null

configure -DSPINFINITY_TESTS=OFF -DSPINFINITY_WERROR=ON -DCMAKE_SYSTEM_NAME=Linux \
  -DCMAKE_SYSTEM_PROCESSOR=aarch64 -DCMAKE_C_COMPILER=aarch64-linux-gnu-gcc \
  -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++
compile all

# The value is from the power series of the spin-2 system, as in tests/compatibility.
for solver in tensor bicgstab-sdirk lu; do
  qemu-aarch64 "$build/bin/spinfinity" run "$root/tests/compatibility/v1/results/double.toml" \
    --set solver=$solver --out $solver --quiet
  qemu-aarch64 "$build/bin/spinfinity" eval $solver --at tau=0.5,rho=0.25 | grep -F 1.13950662
done
qemu-aarch64 "$build/bin/spinfinity" run "$root/configs/paper/beta.toml" \
  --set accuracy.tolerance=1e-20 --out paper
