_pando() {
  local line=${COMP_LINE:0:COMP_POINT} word choice
  word=${line##*[[:space:]]}
  COMPREPLY=()
  while IFS= read -r choice; do
    # bash replaces only what follows a colon or an equals sign.
    COMPREPLY+=("$(printf %q "${choice#"${word%"$2"}"}")")
  done < <("$1" completions bash --line="$line" 2>/dev/null)
}
complete -o default -F _pando pando
