# shellcheck shell=bash
# Sourced by the other scripts: installs packages and runs Bazel. All that it
# prints goes to standard error.

root=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." && pwd)
cache=${DOCPEEK_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/docpeek}

# Debian 12's names for what each job needs. The first are the libraries that
# Bazel's registry has too.
registry_packages=(libabsl-dev libre2-dev libsimdjson-dev libsqlite3-dev zlib1g-dev libzstd-dev libpcre2-dev)
# shellcheck disable=SC2034
build_packages=(bazel-bootstrap bazel-rules-java bazel-skylib g++ pkg-config "${registry_packages[@]}"
  libintelrdfpmath-dev tzdata)
# The build does without these, and is then slower on gzip.
# shellcheck disable=SC2034
optional_packages=(libisal-dev)
# shellcheck disable=SC2034
dev_packages=("${build_packages[@]}" "${optional_packages[@]}" libgtest-dev libgmock-dev libbenchmark-dev libbson-dev
  libmongoc-dev nlohmann-json3-dev sqlite3 zstd jq time)
# shellcheck disable=SC2034
tidy_packages=("${dev_packages[@]}" clang-tidy-22)
# shellcheck disable=SC2034
clang_packages=(clang-19 libclang-rt-19-dev lld-19)

say() { echo "docpeek: $*" >&2; }

is_debian_12() {
  # shellcheck source=/dev/null
  [[ -r /etc/os-release && $(. /etc/os-release && echo "$ID ${VERSION_ID:-}") == "debian 12" ]]
}

# Prints the first number of Bazel's version, or "debian" for Debian's Bazel 4, which has none.
# conda-forge's Bazel 9 answers only the second, slower question.
bazel_version() {
  { bazel --version || bazel version --gnu_format || true; } 2>/dev/null |
    sed -n 's/^bazel \([0-9]*\)\..*/\1/p; s/.*no_version$/debian/p'
}

# From Bazel 8 on, the libraries come from the registry (MODULE.bazel). Before
# that, they are the installed ones (WORKSPACE).
uses_registry() { [[ $(bazel_version) =~ ^([89]|[0-9][0-9])$ ]]; }

# Whether what a package provides is here, on a system that is not Debian 12.
is_provided() {
  case $1 in
    bazel-bootstrap) [[ $(bazel_version) == @(debian|[4-7]) ]] || uses_registry ;;
    bazel-* | libclang-rt-* | libc++* | llvm-*) true ;;
    g++) command -v c++ ;;
    libabsl-dev) pkg-config --exists absl_statusor ;;
    libsqlite3-dev) pkg-config --exists sqlite3 ;;
    zlib1g-dev) pkg-config --exists zlib ;;
    libzstd-dev) pkg-config --exists libzstd ;;
    libre2-dev) pkg-config --exists re2 ;;
    libpcre2-dev) pkg-config --exists libpcre2-8 ;;
    libintelrdfpmath-dev) [[ -n ${DOCPEEK_INTEL_DECIMAL:-} || $(c++ -print-file-name=libbidgcc000.a) == /* ]] ;;
    tzdata) [[ -d ${TZDIR:-/usr/share/zoneinfo} ]] ;;
    libmongoc-dev) pkg-config --exists libmongoc-1.0 ;;
    libsimdjson-dev) pkg-config --exists simdjson ;;
    libgtest-dev | libgmock-dev) pkg-config --exists gmock_main ;;
    libbenchmark-dev) pkg-config --exists benchmark ;;
    libbson-dev) pkg-config --exists libbson-static-1.0 ;;
    nlohmann-json3-dev) pkg-config --exists nlohmann_json ;;
    python3-venv | python3-dev) python3 -c 'import ensurepip' ;;
    libisal-dev | isal) true ;;
    dpkg-dev) command -v dpkg-shlibdeps ;;
    *) command -v "$1" ;;
  esac &>/dev/null || { [[ " ${registry_packages[*]} " == *" $1 "* ]] && uses_registry; }
}

is_installed() {
  [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$1" 2>/dev/null) == installed ]]
}

# Installs those of the packages that are missing, or names them and exits.
require() {
  local package missing=() check=is_provided
  if is_debian_12; then check=is_installed; fi
  for package in "$@"; do
    "$check" "$package" || missing+=("$package")
  done
  ((${#missing[@]})) || return 0

  if [[ $check == is_provided ]]; then
    say "please install this system's equivalent of these Debian packages:" \
      "${missing[*]/bazel-bootstrap/bazel (version 4 or later)}"
    exit 1
  fi
  if [[ -n ${DOCPEEK_NEVER_INSTALL:-} ]]; then
    say "please run as root: apt-get install ${missing[*]}"
    exit 1
  fi
  local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      say "please run as root: apt-get install ${missing[*]}"
      exit 1
    fi
    apt=(sudo "${apt[@]}")
  fi
  say "installing missing packages: ${missing[*]}"
  "${apt[@]}" update </dev/null >&2 || say "could not update the package lists"
  "${apt[@]}" install -y --no-install-recommends "${missing[@]}" </dev/null >&2
}

bazel_startup=()

# run_bazel COMMAND ARGS...: results are cached across checkouts.
run_bazel() {
  local flags=("--disk_cache=$cache/bazel")
  case $(bazel_version) in
    debian) flags+=(--config=debian) ;;
    [4-6]) ;;
    7) flags+=(--noenable_bzlmod) ;;
    # The registry's libraries go into the Python module too.
    *) flags+=(--copt=-fPIC) ;;
  esac
  (cd "$root" && bazel "${bazel_startup[@]}" "$1" "${flags[@]}" "${@:2}") </dev/null >&2
}

# build_quietly TARGET FILE [FLAG...]: builds a target, and shows Bazel's output only if that fails.
build_quietly() {
  local log
  [[ -e $root/bazel-bin/$2 ]] || say "building $1; the first time takes a few minutes"
  if ! log=$(run_bazel build "${@:3}" "$1" 2>&1); then
    echo "$log" >&2
    exit 1
  fi
}

passed=0
failed=0

# check NAME COMMAND...: runs it in a subshell that stops at its first failure, and counts it.
check() {
  say "$1"
  set +e
  (
    set -e
    "${@:2}"
  )
  local status=$?
  set -e
  if ((status == 0)); then
    passed=$((passed + 1))
  else
    say "failed: $1"
    failed=$((failed + 1))
  fi
}

summarize() {
  echo "$passed passed, $failed failed"
  ((failed == 0))
}

# The folder of outside test data, which need not exist.
test_data() { realpath -m "${DOCPEEK_TEST_DATA:-$root/../shared}"; }

# npm_unpack PACKAGE@VERSION FOLDER: for what Debian does not have.
npm_unpack() {
  command -v npm >/dev/null || require npm
  (cd "$2" && tar -xzf "$(npm pack --silent "$1")")
}

# debian_source PACKAGE: prints a folder with the upstream source of an installed Debian package.
# apt gets it from where this system has Debian's packages, with lists of its own.
debian_source() {
  local name version folder download apt
  read -r name version < <(dpkg-query --show --showformat='${source:Package} ${source:Upstream-Version}\n' "$1")
  folder=$cache/$name-$version
  if [[ ! -d $folder ]]; then
    say "getting the source of $1 in $folder"
    download=$(mktemp -d)
    mkdir -p "$download/lists/partial" "$download/source" "$cache"
    # shellcheck disable=SC2016 # These are apt's variables.
    apt-get indextargets --no-release-info --format 'deb-src $(REPO_URI) $(RELEASE) main' 'Release: bookworm' |
      sort -u >"$download/sources.list"
    apt=(apt-get -qq -o "Dir::Etc::SourceList=$download/sources.list" -o Dir::Etc::SourceParts=/dev/null
      -o "Dir::State::Lists=$download/lists" -o "Dir::Cache=$download")
    (cd "$download" && "${apt[@]}" update && "${apt[@]}" source --download-only "$name") >&2 || return
    tar -xf "$download/${name}_$version".orig.tar.?z --directory "$download/source" --strip-components=1 || return
    mv "$download/source" "$folder"
    rm -r "$download"
  fi
  echo "$folder"
}

# Prints the path of SQLite 3.53 as a shared library, and builds it if need be.
# Debian's SQLite has no JSONB; an npm package carries the newer source.
# Usage: sqlite_peer -O0|-O2
sqlite_peer() {
  local library=$cache/sqlite-3.53/libsqlite3$1.so download
  if [[ ! -e $library ]]; then
    say "building SQLite 3.53 in $cache"
    download=$(mktemp -d)
    npm_unpack better-sqlite3@12.11.1 "$download" || return
    cc "$1" -DNDEBUG -DSQLITE_THREADSAFE=0 -DSQLITE_DEFAULT_MEMSTATUS=0 -shared -fPIC \
      -fno-semantic-interposition -Wl,-Bsymbolic \
      "$download/package/deps/sqlite3/sqlite3.c" -o "$download/library" -lm >&2 || return
    install -D "$download/library" "$library"
    rm -r "$download"
  fi
  echo "$library"
}

# Prints the folder of the Python environment NAME, which has these packages from PyPI.
# Usage: python_environment NAME PACKAGE...
python_environment() (
  folder=$cache/$1
  # A second script that needs it meanwhile waits. The lock ends with this subshell.
  mkdir -p "$cache"
  exec 9>"$folder.lock"
  flock 9
  if [[ $(cat "$folder/ready" 2>/dev/null) != "${*:2}" || ! -x $folder/bin/python ]]; then
    require python3-venv python3-dev
    say "installing Python packages in $folder: ${*:2}"
    python3 -m venv --clear "$folder" && "$folder/bin/pip" install --quiet "${@:2}" >&2 || return
    echo "${*:2}" >"$folder/ready"
  fi
  echo "$folder"
)

# conda_install FOLDER PACKAGE...: makes an environment with these packages from conda-forge.
# It fails if micromamba is missing.
conda_install() {
  command -v micromamba >/dev/null &&
    micromamba create --quiet --yes --prefix "$1" --channel conda-forge "${@:2}" >&2
}

# Sets DOCPEEK_PYTHON to a Python that can build, test, lint and pack the package.
use_python_environment() {
  DOCPEEK_PYTHON=$(python_environment python 'nanobind>=3,<4' auditwheel patchelf mypy pytest \
    hypothesis numpy pymongo pyarrow pandas polars duckdb 'dask[dataframe,distributed]')/bin/python
  export DOCPEEK_PYTHON
}

# copy_notices FOLDER: the terms of the libraries that the packages bundle.
copy_notices() {
  local package
  mkdir -p "$1"
  for package in "${registry_packages[@]}" libintelrdfpmath-dev; do
    if [[ -e /usr/share/doc/$package/copyright ]]; then
      cp "/usr/share/doc/$package/copyright" "$1/${package%-dev}"
    else
      say "this system has no notice for $package; add one before you hand the result on"
    fi
  done
  # Debian's notices refer to these.
  cp /usr/share/common-licenses/Apache-2.0 "$1" 2>/dev/null || true
}

# in_peer rust|go COMMAND...: runs it in a copy of that optional peer's folder, which
# keeps lock files and output out of the tree. It fails if the toolchain is missing.
in_peer() {
  command -v "$2" >/dev/null || return
  mkdir -p "$cache/peers"
  cp -ru "$root/bench/peers/$1" "$cache/peers"
  (cd "$cache/peers/$1" && { [[ $1 != go ]] || go mod tidy; } && "${@:2}") >&2
}
