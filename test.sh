#!/usr/bin/env bash
set -euo pipefail

all_steps='scripts go e2e bench assembly vet lint race cross'
golangci_version=2.15.0
kernels=qlib/internal/simd
assembler=$kernels/gen # a module of its own

usage() {
  cat <<END
Usage: ./test.sh [STEP...]

Runs the named steps, or all of them: $all_steps.
Tools are fetched into .cache/ and reused. See docs/development.md.
END
}

CDPATH='' cd -- "$(dirname -- "$0")"
root=$PWD
cache=$root/.cache
# shellcheck source=scripts/common.sh
. scripts/common.sh

python_tools() {
  # Little of what is installed is ever imported, so Python is left to compile that as it goes.
  python_env "$cache/venv" pytest "$root $(cat tests/requirements.txt)" --no-compile -r tests/requirements.txt
}

step_scripts() {
  python_tools
  "$cache/venv/bin/ruff" check .
  "$cache/venv/bin/ruff" format --check .
  "$cache/venv/bin/shellcheck" install.sh test.sh bench.sh release.sh scripts/common.sh .ci/run qlib/internal/simd/emulate.sh
}

step_go() {
  go test -count=1 -vet=off ./...
}

step_e2e() {
  python_tools
  "$cache/venv/bin/python" -m pytest tests
}

step_bench() {
  python_tools
  if [ ! -x "$cache/venv/bin/mypy" ]; then
    [ "${CI-}" != true ] || die "the benchmark's harness needs Python 3.11"
    say "Skipped: the benchmark's harness needs Python 3.11."
    return
  fi
  "$cache/venv/bin/mypy"
  "$cache/venv/bin/python" -m pytest bench
}

step_assembly() {
  local file
  mkdir -p "$scratch/simd/gen"
  go -C "$assembler" build -o "$scratch/assemble" .
  for file in "$kernels"/*_amd64.s; do
    (cd "$scratch/simd/gen" && "$scratch/assemble" "$(basename "$file" _amd64.s)")
  done
  for file in "$scratch"/simd/*.*; do
    cmp "$file" "$kernels/${file##*/}" || die "the kernels are stale: run go generate ./$kernels"
  done
}

step_vet() {
  go vet ./...
  go -C "$assembler" vet ./...
}

step_lint() {
  local lint
  for lint in golangci-lint "$cache/bin/golangci-lint" ''; do
    [ "$("$lint" version --short 2>/dev/null)" != "$golangci_version" ] || break
  done
  if [ -z "$lint" ]; then
    say "Building golangci-lint $golangci_version"
    lint=$cache/bin/golangci-lint
    # It can only read the Go that built it, and `go install` does not look at our go.mod to choose one.
    PATH=$(go env GOROOT)/bin:$PATH GOBIN=$cache/bin \
      go install -ldflags='-s -w' "github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v$golangci_version"
  fi
  "$lint" run --allow-parallel-runners ./...
  (cd "$assembler" && "$lint" run --allow-parallel-runners ./...)
}

step_race() {
  if [ "$(go env GOOS)" != darwin ]; then
    if ! command -v "$(go env CC | cut -d ' ' -f 1)" >/dev/null; then
      [ "${CI-}" != true ] || die "the race detector needs a C compiler"
      say "Skipped: the race detector needs a C compiler."
      return
    fi
    export CGO_ENABLED=1
  fi
  go test -race -count=1 -vet=off ./kernel/jupyter ./kernel/display ./kernel/internal/{zmtp,worker,faulttest}
}

step_cross() {
  local other=darwin/arm64
  [ "$(go env GOOS)" != darwin ] || other=linux/amd64
  # Nothing is run, so little need be optimised; but reflectx's trampolines would overflow their fixed stack.
  GOOS=${other%/*} GOARCH=${other#*/} \
    go build -gcflags='all=-N -l -dwarf=false' -gcflags='github.com/goplus/...=-dwarf=false' ./...
}

for step; do
  case $step in
    -h | --help | help)
      usage
      exit
      ;;
  esac
  declare -F "step_$step" >/dev/null || die "there is no step '$step'. The steps are: $all_steps"
done
need_go "$root"

# With install.sh's settings everywhere, each package is compiled once for all the steps.
GOFLAGS="$(go env GOFLAGS) -trimpath"
export GOFLAGS CGO_ENABLED=0 GOWORK=off

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Every step runs, whatever the others do, and stops at its own first failure.
run_steps() {
  local step status result
  for step; do
    say "== $step"
    SECONDS=0
    set +e
    (
      set -e
      "step_$step"
    )
    status=$?
    set -e
    result=ok
    [ "$status" = 0 ] || result=FAILED
    printf '%-8s %-6s %4d s\n' "$step" "$result" "$SECONDS" >>"$scratch/report"
  done
}

if [ $# -gt 0 ]; then
  run_steps "$@"
else
  # Installing tools and the end-to-end tests mostly wait, so the rest runs beside them. Unlike &, a pipeline leaves
  # Ctrl-C working in both.
  { run_steps scripts >"$scratch/held" 2>&1; } | run_steps go
  cat "$scratch/held"
  { run_steps bench assembly vet lint race cross >"$scratch/held" 2>&1; } | run_steps e2e
  cat "$scratch/held"
fi
say "$(cat "$scratch/report")"
! grep -q FAILED "$scratch/report"
