#!/usr/bin/env bash
# Builds the release archives. See docs/releases.md, or run it with --help.
set -euo pipefail

root=$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd)
# shellcheck source=scripts/common.sh
. "$root/scripts/common.sh"

need_go "$root"
build=$(mktemp -d "${TMPDIR:-/tmp}/qonvoy.XXXXXX")
trap 'rm -rf "$build"' EXIT
build=$(CDPATH='' cd -- "$build" && pwd)
export CGO_ENABLED=0 GOWORK=off
GOOS=$(go env GOHOSTOS) GOARCH=$(go env GOHOSTARCH) go -C "$root" build -trimpath -o "$build/release" ./scripts/release
"$build/release" -root "$root" "$@"
