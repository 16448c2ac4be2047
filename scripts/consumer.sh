# shellcheck shell=bash
# Sourced after setup.sh by the scripts that use docpeek as another project would.

prints() { [[ $("${@:2}") == "$1" ]]; }

# These check a build of examples/filter_dump.cc, and one of examples/network_field.cc.
queries_the_sample() { prints 'byte 134' "$1" "${root:?}/examples/sample.bson" '@.visits == 0'; }
reads_the_sample() { prints $'12\n0\n3' "$1" <"$root/examples/sample.bson"; }
# This checks a build of tests/consumer/core_only.cc.
maps_the_sample() { prints $'12\n0\n3' "$1" "$root/examples/sample.bson"; }
# This checks a build of tests/consumer/every_layer.cc.
uses_every_layer() { prints $'{"visits":12}\nheron\r\n{"visits":3}\nżuraw\r' "$1" "$root/examples/sample.jsonl"; }

# fails_with TEXT COMMAND...: whether it fails and says so, wherever it breaks its lines.
fails_with() {
  local output
  if output=$("${@:2}" 2>&1); then return 1; fi
  [[ $(tr -s ' \n' ' ' <<<"$output") == *"$1"* ]] || { echo "$output" >&2 && false; }
}

# block_of PAGE LANGUAGE N: the Nth such code block of a page of the manual.
block_of() {
  awk -v fence="\`\`\`$2" -v n="$3" '/^```/ { inside = $0 == fence && ++seen == n; next } inside' "$root/docs/$1"
}

# commit_all FOLDER: makes it a git repository, and prints its one commit.
commit_all() {
  git -C "$1" init --quiet
  git -C "$1" add .
  git -C "$1" -c user.name=test -c user.email=test@example.invalid commit --quiet --message test
  git -C "$1" rev-parse HEAD
}

# from_git FOLDER COMMIT: fills the blanks of a block that names docpeek's repository.
from_git() { sed -E "s,(remote =|GIT_REPOSITORY) \"…\",\1 \"file://$1\",; s,(commit =|GIT_TAG) \"…\",\1 \"$2\","; }

# new_consumer FOLDER: enters a new Bazel project, which does not yet say where docpeek is.
new_consumer() {
  rm -rf "$1"
  cp -r "$root/tests/consumer" "$1"
  cd "$1" || return
  cp "$root"/examples/{filter_dump,network_field}.cc .
  mv BUILD.in BUILD
}

# layers_with FACT VALUE: the rows of cmake/layers.cmake that have it, such as `kind public`.
layers_with() { cmake -P "$root/cmake/print_layers.cmake" | sed -n "s/ $1 $2\$//p"; }

# new_cmake_project FOLDER: writes a CMake project whose main.cc needs only the core. Standard
# input is its CMakeLists.txt, which may leave out the first two lines.
new_cmake_project() {
  local text
  text=$(cat)
  rm -rf "$1"
  mkdir "$1"
  cp "$root/tests/consumer/core_only.cc" "$1/main.cc"
  [[ $text == cmake_minimum_required* ]] || text=$'cmake_minimum_required(VERSION 3.16)\nproject(app CXX)\n'$text
  echo "$text" >"$1/CMakeLists.txt"
}

# configure FOLDER [FLAG...]: for a build in FOLDER/build that is quick to compile.
configure() {
  cmake -S "$1" -B "$1/build" --log-level=WARNING -G 'Unix Makefiles' \
    -DCMAKE_CXX_FLAGS=-DDOCPEEK_NO_FORCED_INLINING "${@:2}" >&2
}

# with_own_abseil FOLDER: the manual's project that has Abseil's source and docpeek's in it.
with_own_abseil() {
  block_of install.md cmake 3 | new_cmake_project "$1"
  ln -s "$(debian_source libabsl-dev)" "$1/abseil-cpp"
  ln -s "$root" "$1/docpeek"
}

# libraries_sought FOLDER: the libraries that the project has looked for, in one line. Each way of
# looking leaves an entry in CMake's cache, whether it finds something or not.
libraries_sought() {
  grep -v '^[/#]' "$1/build/CMakeCache.txt" | cut -d: -f1 | tr '[:upper:]' '[:lower:]' |
    grep -oE 'absl|simdjson|re2|pcre2|intel_decimal|sqlite3|zlib|zstd' | sort -u | xargs
}

# libraries_linked FOLDER: what its target `app` links besides docpeek and the system, in one line.
libraries_linked() {
  grep -oE '(-l|/lib)[a-z0-9]+[_. ]' "$1/build/CMakeFiles/app.dir/link.txt" | sed -E 's/^(-l|.lib)//; s/.$//' |
    grep -vxE 'docpeek|atomic|dl|m|pthread|rt' | sort -u | xargs
}
