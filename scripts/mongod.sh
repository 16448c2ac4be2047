# shellcheck shell=bash
# Sourced by the scripts that compare docpeek with MongoDB's own programs. Those
# are the ones on the PATH, or else conda-forge's if micromamba is installed.
# shellcheck source=scripts/setup.sh
source "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/setup.sh"

# require_mongodb PROGRAM...: makes sure that they are on the PATH.
require_mongodb() {
  local program
  PATH=$PATH:$cache/mongod/bin
  for program in "$@"; do
    command -v "$program" >/dev/null && continue
    command -v micromamba >/dev/null || { say "please install $program, or micromamba" && exit 1; }
    conda_install "$cache/mongod" 'mongodb=8' mongo-tools
  done
}

# Makes the folder $work, which lasts as long as the script, and builds $docpeek in it.
prepare_comparison() {
  require "${build_packages[@]}"
  use_python_environment
  cd "$root" || exit
  work=$(mktemp -d)
  trap 'kill "${server:-}" 2>/dev/null && wait; rm -rf "$work"' EXIT
  run_bazel build --show_result=0 "--symlink_prefix=$work/bazel-" //src/cli:docpeek
  # shellcheck disable=SC2034
  docpeek=$work/bazel-bin/src/cli/docpeek
}

# start_mongod PORT [FLAG...]: starts an empty server on loopback, until the script ends.
start_mongod() {
  mkdir "$work/data"
  mongod --dbpath "$work/data" --bind_ip 127.0.0.1 --port "$1" --nounixsocket "${@:2}" >"$work/log" &
  server=$!
  # The comparisons drop data, so they must not reach another server on this port.
  until grep -qs 'Waiting for connections' "$work/log"; do
    kill -0 "$server" 2>/dev/null || { say "mongod did not start on port $1" && exit 1; }
    sleep 0.2
  done
}
