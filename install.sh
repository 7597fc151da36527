#!/usr/bin/env bash
set -euo pipefail

usage() {
  cat <<'END'
Usage: ./install.sh                 build Qonvoy, register its kernel with Jupyter and link the qonvoy command
       ./install.sh lab [ARG...]    the same, then open the tour in JupyterLab, which gets the ARGs

It needs no root, and is safe to repeat. See docs/install.md.
END
}

root=$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd)
# shellcheck source=scripts/common.sh
. "$root/scripts/common.sh"

install_kernel() (
  need_go "$root"
  build=$(mktemp -d "${TMPDIR:-/tmp}/qonvoy.XXXXXX")
  trap 'rm -rf "$build"' EXIT
  build=$(CDPATH='' cd -- "$build" && pwd)
  say "Building Qonvoy. The first time takes a few minutes."
  (cd "$root" && CGO_ENABLED=0 GOWORK=off GOOS=$(go env GOHOSTOS) GOARCH=$(go env GOHOSTARCH) \
    go build -trimpath -o "$build/qonvoy" ./kernel/cmd/qonvoy)
  "$build/qonvoy" install --bin "$HOME/.local/bin"
)

# names_a_place ARG... tells whether the user has chosen what JupyterLab opens.
names_a_place() {
  local arg
  for arg in "$@"; do
    case $arg in
      --notebook-dir* | --*.root_dir* | --*.default_url*) return 0 ;;
      *) [ ! -e "$arg" ] || return 0 ;;
    esac
  done
  return 1
}

open_lab() {
  local lab=jupyter-lab private=${XDG_DATA_HOME:-$HOME/.local/share}/qonvoy/lab
  local wanted=('jupyterlab>=4.2,<5' 'ipywidgets>=8,<9')
  # Being on the PATH is not enough: pyenv's shims are there for every version of Python.
  if ! "$lab" --version >/dev/null 2>&1; then
    python_env "$private" jupyterlab "${wanted[*]}" "${wanted[@]}"
    lab=$private/bin/jupyter-lab
  elif [[ $(jupyter-labextension list 2>&1) != *@jupyter-widgets/jupyterlab-manager* ]]; then
    say "Sliders need ipywidgets, which your JupyterLab seems to lack. Add it with: pip install ipywidgets"
  fi
  if ! names_a_place "$@"; then
    set -- "--ServerApp.root_dir=$root/notebooks" --LabApp.default_url=/lab/tree/01-tour.ipynb "$@"
  fi
  # In a container there is often no other user.
  if [ "$(id -u)" = 0 ]; then
    set -- --allow-root "$@"
  fi
  say "Starting $(command -v "$lab"). Press Ctrl-C twice to stop it."
  exec "$lab" "$@"
}

case ${1-} in
  '') install_kernel ;;
  lab)
    shift
    install_kernel
    open_lab "$@"
    ;;
  -h | --help | help) usage ;;
  *)
    say "error: unknown argument '$1'"
    usage >&2
    exit 2
    ;;
esac
