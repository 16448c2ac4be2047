# shellcheck shell=bash
# Sourced after setup.sh by the scripts that use docpeek as another project would.

prints() { [[ $("${@:2}") == "$1" ]]; }

# These check a build of examples/filter_dump.cc, and one of examples/network_field.cc.
queries_the_sample() { prints 'byte 134' "$1" "${root:?}/examples/sample.bson" '@.visits == 0'; }
reads_the_sample() { prints $'12\n0\n3' "$1" <"$root/examples/sample.bson"; }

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
from_git() { sed "s|remote = \"…\"|remote = \"file://$1\"|; s|commit = \"…\"|commit = \"$2\"|"; }

# new_consumer FOLDER: enters a new Bazel project, which does not yet say where docpeek is.
new_consumer() {
  rm -rf "$1"
  cp -r "$root/tests/consumer" "$1"
  cd "$1" || return
  cp "$root"/examples/{filter_dump,network_field}.cc .
  mv BUILD.in BUILD
}
