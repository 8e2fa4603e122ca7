function __pando_choices
    set -l line (commandline --current-process --cut-at-cursor | string collect)
    pando completions fish --line="$line" 2>/dev/null | string match --regex '.+'; or __fish_complete_path (commandline --current-token)
end
complete --command pando --no-files --arguments '(__pando_choices)'
