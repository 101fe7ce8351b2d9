# Building for other processors, from x86-64 Debian or Ubuntu. Sourced by cross and footprint.

CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-target}
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR%/cross}/cross
export CARGO_PROFILE_DEV_DEBUG=false CARGO_INCREMENTAL=0

fail() { echo "FAILED: $*" >&2; exit 1; }

install() {
  dpkg --status "$@" >/dev/null 2>&1 && return
  local as_root
  as_root=$([ "$(id -u)" -eq 0 ] || echo sudo)
  $as_root apt-get update -qq
  $as_root apt-get install -y -qq "$@"
}

# Defines `build COMMAND STANDARD-CRATES ARGUMENT...`, which is cargo for the given targets. Where rustup
# cannot fetch them, Debian's compiler builds the standard library.
toolchain_for() {
  if rustup target add "$@" 2>/dev/null; then
    build() { cargo "$1" "${@:3}"; }
  else
    install rustc-web cargo-web rust-web-src
    build() { RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 /usr/bin/cargo "$1" "-Zbuild-std=$2" "${@:3}"; }
  fi
}
