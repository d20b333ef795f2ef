# Sourced by the scripts. Each `need_*` finds a tool, or installs it and says where.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."

# Outside the checkout, so that a second clone reuses it.
TOOLS="${XDG_CACHE_HOME:-$HOME/.cache}/layerplan"
PATH="$TOOLS/bin:$TOOLS/conda/bin:$TOOLS/wasm-pack/bin:$PATH:$HOME/.cargo/bin"
WASM=wasm32-unknown-unknown
WASM_PACK_VERSION=0.14.0
CONDA_RUST_VERSION=1.96.0

say() { printf '\n== %s\n' "$*" >&2; }
fail() { printf 'error: %s\n' "$*" >&2; exit 1; }
have() { command -v "$1" >/dev/null; }

# A setting from wasm-pack.toml.
setting() { sed -n "s/^$1 = \"\(.*\)\"$/\1/p" wasm-pack.toml; }

# Stops a command after some seconds. macOS has no `timeout`.
within() { perl -e 'alarm shift; exec @ARGV' "$@"; }

# conda_install FOLDER PACKAGE...; fails if there is no conda client.
conda_install() {
  local folder="$TOOLS/$1" client
  shift
  for client in micromamba mamba conda; do
    have $client || continue
    say "Installing $* from conda-forge into $folder"
    $client create --quiet --yes --prefix "$folder" --override-channels --channel conda-forge "$@" >&2
    local status=$?
    hash -r
    return $status
  done
  return 1
}

# Fails where there is no apt, or no right to use it.
apt_install() {
  local sudo=
  have apt-get || return 1
  if [ "$(id -u)" != 0 ]; then
    have sudo && { [ -t 0 ] || sudo -n true 2>/dev/null; } || return 1
    sudo=sudo
  fi
  say "Installing the system packages $* with apt-get"
  $sudo apt-get update -qq >&2 && $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -qq --yes --no-install-recommends "$@" >/dev/null
}

# Unoptimised, because these tools take longer to optimise than they ever run.
cargo_install() {
  say "Building $1 $2 into $TOOLS/bin (a few minutes, once)"
  CARGO_PROFILE_DEV_DEBUG=false cargo install --quiet --debug --force --root "$TOOLS" --version "$2" "$1"
  hash -r
}

has_wasm_target() { have rustc && [ -d "$(rustc --print target-libdir --target $WASM 2>/dev/null)" ]; }

# rustup waits for ever on a server that it cannot reach. It goes on from a partial download.
rustup_add_target() {
  have rustup || return 1
  say "Adding the $WASM target with rustup, into $(rustup show home)"
  within "${LAYERPLAN_RUSTUP_SECONDS:-30}" rustup target add $WASM && return
  say "rustup did not add it in time; LAYERPLAN_RUSTUP_SECONDS allows it longer"
  return 1
}

need_rust() {
  have cc || apt_install build-essential || fail "Rust needs a C compiler to link with; install gcc or clang"
  has_wasm_target || rustup_add_target ||
    conda_install conda rust=$CONDA_RUST_VERSION rust-std-$WASM=$CONDA_RUST_VERSION ||
    fail "found no Rust with the $WASM target; install rustup and run 'rustup target add $WASM', or install micromamba"
}

need_linters() {
  cargo clippy --version >/dev/null 2>&1 && cargo fmt --version >/dev/null 2>&1 && return
  say "Adding clippy and rustfmt with rustup"
  within 120 rustup component add clippy rustfmt || fail "found no clippy or rustfmt; install both for your Rust"
}

need_wasm_pack() {
  need_rust
  # conda-forge has it ready built, with the wasm-opt that it would otherwise download.
  wasm-pack build --help 2>/dev/null | grep -e --profile >/dev/null ||
    conda_install wasm-pack wasm-pack=$WASM_PACK_VERSION binaryen=121 || cargo_install wasm-pack $WASM_PACK_VERSION
  need_wasm_bindgen
}

need_wasm_bindgen() {
  # The command must match the crate exactly.
  local version
  version=$(sed -n '/^name = "wasm-bindgen"$/{n;s/version = "\(.*\)"/\1/p;}' Cargo.lock)
  [ "$(wasm-bindgen --version 2>/dev/null)" = "wasm-bindgen $version" ] || cargo_install wasm-bindgen-cli "$version"
}

has_node() { have node && have npm && [ "$(node -p 'parseInt(process.versions.node)')" -ge 20 ]; }

need_npm_packages() {
  has_node || PATH="$TOOLS/node/bin:$PATH"
  has_node || conda_install node nodejs=22 || fail "found no Node.js 20 or later; install it, with npm"
  if ! cmp -s www/package-lock.json www/node_modules/.installed; then
    say "Installing npm packages into www/node_modules"
    (cd www && npm ci --no-audit --no-fund --ignore-scripts >&2 && cp package-lock.json node_modules/.installed)
  fi
  # First, since Python has a `playwright` too, and other programs may share a name with ours.
  PATH="$PWD/www/node_modules/.bin:$PATH"
}

# Prints the path of the first of these programs that exists.
first_program() {
  local name
  for name in "$@"; do
    [ -n "$name" ] && command -v "$name" && return
  done
  return 1
}

# The headless shell runs the tests in half the time, as it draws no window around each page.
find_browser() {
  first_program "${CHROME:-}" chromium-headless-shell chromium chromium-browser google-chrome \
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"
}

install_browser() {
  apt_install chromium chromium-driver fonts-dejavu-core && { apt_install chromium-headless-shell || true; }
}

# Sets CHROME and CHROMEDRIVER, unless the user has.
need_browser() {
  { find_browser >/dev/null && have "${CHROMEDRIVER:-chromedriver}"; } || install_browser ||
    fail "the tests need Chromium or Chrome and its chromedriver; install both, or name them in CHROME and CHROMEDRIVER"
  CHROME=$(find_browser)
  CHROMEDRIVER=$(command -v "${CHROMEDRIVER:-chromedriver}")
  export CHROME CHROMEDRIVER
}

find_firefox() { first_program "${FIREFOX:-}" firefox-esr firefox /Applications/Firefox.app/Contents/MacOS/firefox; }

# Sets FIREFOX, unless the user has.
need_firefox() {
  find_firefox >/dev/null || apt_install firefox-esr ||
    fail "the tests need Firefox; install it, or name it in FIREFOX"
  FIREFOX=$(find_firefox)
  export FIREFOX
}

# For the benchmark's baselines, and their checks.
need_python_packages() {
  local home="$TOOLS/python-packages"
  if ! cmp -s benches/requirements.txt "$home/installed"; then
    python3 -c 'import sys, ensurepip; sys.exit(sys.version_info < (3, 11))' 2>/dev/null ||
      { PATH="$TOOLS/python/bin:$PATH" && conda_install python python=3.12; } ||
      fail "found no Python 3.11 or later with venv; install it"
    say "Installing benches/requirements.txt into $home"
    python3 -m venv --clear "$home"
    "$home/bin/pip" install --quiet --no-compile --disable-pip-version-check --requirement benches/requirements.txt >&2
    cp benches/requirements.txt "$home/installed"
  fi
  PATH="$home/bin:$PATH"
}

# The examples bring in the tests' dependencies, so that this is the build that `cargo test` makes.
build_command() { cargo build --quiet --all-features --bin layerplan --examples; }

# build_wasm FOLDER PROFILE TARGET [CARGO_OPTION...]
build_wasm() {
  # wasm-pack fetches its own wasm-opt where there is none.
  local mode=normal
  ! have wasm-opt || mode=no-install
  wasm-pack --log-level error build --profile "$2" --mode $mode --no-pack --target "$3" --out-dir "$1" \
    -- --quiet --no-default-features "${@:4}"
}

need_xz() {
  PATH="$PATH:$TOOLS/xz/bin"
  have xz || conda_install xz xz || apt_install xz-utils || fail "the build packs the wasm with xz; install it"
}

need_ffmpeg() {
  PATH="$PATH:$TOOLS/ffmpeg/bin"
  have ffmpeg || apt_install ffmpeg || conda_install ffmpeg ffmpeg || fail "the tests need FFmpeg with libx264; install it"
}

# The tools that exports are run in, beside FFmpeg.
need_export_tools() {
  have srt-live-transmit && have vpxdec && echo '#include <vpx/vp8cx.h>' | cc -E - >/dev/null 2>&1 && return
  apt_install srt-tools vpx-tools libvpx-dev ||
    fail "the tests need srt-live-transmit, vpxdec and libvpx's headers; install srt and libvpx"
}
