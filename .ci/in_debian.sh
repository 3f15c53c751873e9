#!/usr/bin/env bash
# .ci/in_debian.sh SUITE COMMAND: runs a shell command in a clone of the last commit, inside a bare
# Debian root that is made for it and then deleted. It needs root.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../scripts/common.sh"

system=$(mktemp -d)
trap 'rm -rf --one-file-system "$system"' EXIT
chmod 755 "$system"
debootstrap --variant=minbase "$1" "$system" >/dev/null
git clone --quiet "file://$root" "$system/spinfinity"

# The mounts are private, and go when the command ends.
mkdir -p "$system/dev/shm"
# shellcheck disable=SC2016
unshare --mount-proc="$system/proc" --pid --fork --kill-child \
  chroot "$system" env -i PATH=/usr/sbin:/usr/bin HOME=/root LANG=C.UTF-8 \
  bash -euc 'cd /spinfinity; eval "$1"' bash "$2"
