#!/usr/bin/env bash
# Installs what the build needs and the machine lacks. The other scripts source this file.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

apt_install() {
    if ! command -v apt-get >/dev/null; then
        echo "Please install these packages, or their equivalents, and try again: $*" >&2
        exit 1
    fi
    local as_root=()
    [ "$(id -u)" -eq 0 ] || as_root=(sudo)
    echo "Installing with apt-get: $*" >&2
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

# Puts a Python environment with the packages of a requirements file on the PATH.
use_python() {
    python3 -c 'import ensurepip' 2>/dev/null || apt_install python3 python3-venv
    [ -x .venv/bin/pip ] || python3 -m venv .venv
    .venv/bin/pip install --quiet --disable-pip-version-check --requirement "$1"
    PATH="$PWD/.venv/bin:$PATH"
}

if ! command -v cargo >/dev/null; then
    echo "Rust is missing. Install it from https://rustup.rs and try again." >&2
    exit 1
fi
if ! pkg-config --exists gdal 2>/dev/null || ! command -v cc >/dev/null; then
    echo "GDAL's development files or a C compiler are missing." >&2
    apt_install libgdal-dev pkg-config build-essential
fi
