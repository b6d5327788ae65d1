# shellcheck shell=bash disable=SC2034
# The Debian 12 packages that each script needs, and their installation. Source this file.

build_packages=(
  g++ cmake ninja-build ccache pkgconf fonts-dejavu-core
  libboost-dev libcli11-dev libdeflate-dev libfmt-dev libspdlog-dev libspng-dev libsqlite3-dev
  libembree-dev libocct-data-exchange-dev libpugixml-dev libeigen3-dev
  libssl-dev libstb-dev libtbb-dev libtomlplusplus-dev libzip-dev nlohmann-json3-dev
  libpolyclipping-dev libhwy-dev libserialport-dev libsdl2-dev libsodium-dev
)
test_packages=(
  jq libgtest-dev libgmock-dev linuxcnc-uspace python3-ezdxf python3-numpy python3-pil
  chromium groff-base iproute2 libx11-dev locales xvfb
)
lint_packages=(clang-format-19 clang-tidy-19 flake8 git mypy shellcheck)
fuzz_packages=(clang-19 libclang-rt-19-dev llvm)
bench_packages=(hyperfine jq prusa-slicer time)

# Debian's Node.js is only for a machine that has none.
install_node() {
  if ! command -v node >/dev/null || ! command -v npm >/dev/null; then
    install_missing nodejs npm
  fi
}

# Installs those of the named packages that are missing, and says which they are.
install_missing() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian, so nothing is installed. It needs the equivalents of: $*" >&2
    return 0
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    if [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null) != installed* ]]; then
      missing+=("$package")
    fi
  done
  ((${#missing[@]})) || return 0

  echo "Installing with apt-get: ${missing[*]}" >&2
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "That needs root, and sudo is missing. As root, run: apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get -qq update
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get -qq -o DPkg::Lock::Timeout=300 install --no-install-recommends "${missing[@]}" >/dev/null
}
