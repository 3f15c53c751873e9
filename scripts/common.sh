# shellcheck shell=bash
# Set-up shared by scripts/ and .ci/. It writes to standard error only, so that --json stays clean.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${SPINFINITY_BUILD_DIR:-$root/build}

# packages_of GROUP: the packages of that group and of those before it.
packages_of() {
  awk -v last="$1" '/^[a-z]/ { if (seen && $1 != last) exit; if ($1 == last) seen = 1; print $2 }' \
    "$root/scripts/packages.txt"
}

# install_packages GROUP: installs what is missing, and asks for root only then.
install_packages() {
  # The environment of scripts/environment.yml has all that the build and the tests need.
  if [[ -x ${CONDA_PREFIX:-/none}/bin/c++ && -d $CONDA_PREFIX/include/toml++ ]]; then return; fi
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian: install the equivalents of scripts/packages.txt yourself." >&2
    return
  fi
  local missing as_root=()
  mapfile -t missing < <(
    packages_of "$1" | grep -vxFf <(
      dpkg-query -W -f '${db:Status-Status} ${Package}\n' | sed -n 's/^installed //p'))
  ((${#missing[@]} > 0)) || return 0

  if [[ $(id -u) != 0 ]]; then
    if ! command -v sudo >/dev/null; then
      echo "There is no sudo. As root, run this, and then try again:" >&2
      echo "  apt-get update && apt-get install --no-install-recommends ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2 ||
    echo "Some package lists could not be updated; trying with those that are here." >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# configure [CMAKE_OPTION...]: a build folder that exists keeps its generator and its options.
configure() {
  local options=()
  [[ -f $build/CMakeCache.txt ]] || options=(-G Ninja)
  cmake -S "$root" -B "$build" --log-level=WARNING "${options[@]}" "$@" >&2
}

# compile [TARGET...]
compile() {
  cmake --build "$build" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" \
    --target "${@:-all}" >&2
}

heading() { printf '\n== %s (%d:%02d)\n' "$1" $((SECONDS / 60)) $((SECONDS % 60)) >&2; }
