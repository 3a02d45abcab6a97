#!/usr/bin/env bash
# Runs every test. Arguments go to `cargo test`.
source "$(dirname "$0")/setup.sh"

cargo test --release --workspace --locked "$@"
