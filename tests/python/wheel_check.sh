#!/usr/bin/env bash
# Installs the Python package from the checkout and from a wheel of the source distribution, and
# runs the example with each. It builds the engine, so it takes minutes. It needs no network.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset PYTHONPATH SPINFINITY_PLUGIN_PATH

pip() { "$1/bin/python" -m pip --quiet --disable-pip-version-check "${@:2}"; }

check() {
  "$1/bin/python" - <<'END'
import sys
from pathlib import Path

import spinfinity

package = Path(spinfinity.__file__).resolve().parent
assert package.is_relative_to(Path(sys.prefix).resolve()), package
assert (package / "py.typed").is_file() and (package / "_engine.pyi").is_file()
assert not any(path.is_symlink() for path in package.rglob("*"))
solution = spinfinity.run(package / "share/spinfinity/configs/paper/beta.toml", out="out", force=True)
assert spinfinity.load("out")(1, 0) == solution(1, 0)
END
  "$1/bin/python" "$root/python/examples/ringdown.py" | grep -F 'M omega: 0.3736716'
}

for environment in checkout wheel; do
  /usr/bin/python3 -m venv --system-site-packages --without-pip $environment
done

pip checkout install --no-index --no-build-isolation "$root"
check checkout

(cd "$root" && /usr/bin/python3 setup.py --quiet sdist --dist-dir "$scratch")
tar -xzf spinfinity-*.tar.gz
source=$(echo "$scratch"/spinfinity-*/)
CCACHE_BASEDIR=$source pip wheel wheel --no-index --no-build-isolation --no-deps \
  --wheel-dir wheels "$source"
pip wheel install --no-index wheels/spinfinity-*.whl
check wheel

echo "The package works from the checkout and from $(basename wheels/*.whl)."
