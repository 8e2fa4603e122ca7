#compdef pando
_pando() {
  local -a choices=(${(f)"$(${words[1]} completions zsh --line="${words[1,CURRENT-1]} $PREFIX" 2>/dev/null)"})
  if (( $#choices )); then compadd -- $choices; else _files; fi
}
if [[ $funcstack[1] == _pando ]]; then _pando "$@"; else compdef _pando pando; fi
