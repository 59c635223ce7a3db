#!/usr/bin/env bash
# Installs what the integration tests need, unless it is there already.
set -euo pipefail
cd "$(dirname "$0")/.."

has() { command -v "$1" >/dev/null; }

missing=()
has redis-server || missing+=(redis-server)
[[ -n "${CHROMIUM:-}" ]] || has chromium || has chromium-browser || has google-chrome || missing+=(chromium)

if ((${#missing[@]} > 0)); then
  if ! has apt-get || ((EUID != 0)); then
    echo "The integration tests need these on the PATH: ${missing[*]}" >&2
    echo "On Debian: sudo apt-get install ${missing[*]}" >&2
    exit 2
  fi
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
fi

# Debian has no Kubo.
kubo="$PWD/test/integration/kubo"
if ! has ipfs && [[ ! -x "$kubo/bin/ipfs" ]]; then
  if ! has micromamba; then
    echo "The integration tests need Kubo 0.40 or later. Put its ipfs on the PATH, or micromamba to install it." >&2
    exit 2
  fi
  micromamba create --yes --quiet --prefix "$kubo" --override-channels --channel conda-forge 'kubo>=0.40'
fi

# npm writes its own copy of the lock file last, so a newer one means a finished install of this lock file.
if [[ ! test/integration/node_modules/.package-lock.json -nt test/integration/package-lock.json ]]; then
  npm ci --prefix test/integration --ignore-scripts --no-audit --no-fund
fi
