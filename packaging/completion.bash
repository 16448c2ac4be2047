# shellcheck shell=bash
# Bash completion for docpeek. The verbs, flags and choices come from its own help.

_docpeek() {
  local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} choices
  if ((COMP_CWORD == 1)); then
    choices="--help --version $("$1" --help | sed -n '/^Subcommands:/,/^$/s/^  \([a-z]*\) .*/\1/p')"
  else
    local help
    help=$("$1" "${COMP_WORDS[1]}" --help 2>/dev/null)
    if [[ $word == -* ]]; then
      choices=$(grep -E '^  -' <<<"$help" | grep -oE -- '--[a-z0-9-]+')
    else
      choices=$(awk -v flag="$before" '$1 == flag && $2 ~ /\|/ { print $2 }' <<<"$help" | tr '|' ' ')
    fi
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _docpeek docpeek
