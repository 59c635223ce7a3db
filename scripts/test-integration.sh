#!/usr/bin/env bash
# Installs what the integration tests need, then runs them. Arguments go to vitest.
set -euo pipefail
cd "$(dirname "$0")/.."

bash scripts/install-integration.sh
exec node_modules/.bin/vitest run --config test/integration/vitest.config.mts "$@"
