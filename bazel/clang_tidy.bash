#!/usr/bin/env bash
# Runs clang-tidy on FILEs as one translation unit, and writes STAMP if it finds nothing.
# Usage: clang_tidy.bash STAMP FOLDER CONFIGS FILE... -- COMPILER_FLAG...
#   FOLDER is the one whose configuration applies.
#   CONFIGS has the paths of the .clang-tidy files, with spaces between them.
set -euo pipefail
stamp=$1
folder=$2
read -ra configs <<<"$3"
shift 3
files=()
while [[ $1 != -- ]]; do
  files+=("$1")
  shift
done

# Bazel gives each action a session. Where Linux shares the CPU between sessions, `nice`
# has no effect until the session is given the value too (see "autogroup" in sched(7)).
{ nice >/proc/self/autogroup; } 2>/dev/null || true

work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
touch "$work/starts"
unit=${files[0]}
if ((${#files[@]} > 1)); then
  # clang-tidy looks for its configuration in the folders above the main file.
  cp --parents "${configs[@]}" "$work"
  mkdir -p "$work/$folder"
  unit=$work/$folder/unit.cc
  # The files are copied, not included: the analyzer and the checks for unused names look only
  # at the main file. An #undef makes readability-duplicate-include forget the file before.
  awk -v starts="$work/starts" '
    FNR == 1 { print "#undef DOCPEEK_NEXT_FILE"; print NR + ++markers, FILENAME >starts }
    { print }' "${files[@]}" >"$unit"
fi

if clang-tidy-22 --quiet "$unit" "$@" &>"$work/log"; then
  touch "$stamp"
  exit
fi

# clang-tidy ignores #line, so this turns each line of the unit into a line of its file.
awk -v prefix="$unit:" '
  FILENAME == ARGV[1] { start[++count] = $1; name[count] = $2; next }
  count && (at = index($0, prefix)) {
    rest = substr($0, at + length(prefix))
    line = rest + 0
    sub(/^[0-9]+/, "", rest)
    for (i = count; i > 1 && start[i] > line; --i) {}
    $0 = substr($0, 1, at - 1) name[i] ":" (line - start[i] + 1) rest
  }
  # The excerpts have line numbers of the unit in their margins.
  count { sub(/^ *[0-9]* \|/, "      |") }
  { print }' "$work/starts" "$work/log"
exit 1
