"""Completion for bash, zsh and fish. Click's own scripts mangle `--option=value`, commas and odd names."""

from __future__ import annotations

from click import shell_completion

_BASH = r"""
%(complete_func)s() {
    local IFS=$'\n' line
    COMPREPLY=()
    while read -r line; do
        case $line in
            dir,*) compopt -o dirnames ;;
            file,*) compopt -o default ;;
            plain,*)
                COMPREPLY+=("${line#*,}")
                # A name that starts with a dash comes as a plain word, and needs a file's quoting.
                if [[ $line == plain,-* && -e ${line#*,} ]]; then compopt -o filenames; fi
                ;;
        esac
    done <<< "$(env COMP_WORDS="${COMP_WORDS[*]}" COMP_CWORD="$COMP_CWORD" \
        %(complete_var)s=bash_complete "$1")"
    return 0
}

complete -o nosort -F %(complete_func)s %(prog_name)s
"""

_ZSH = r"""#compdef %(prog_name)s

%(complete_func)s() {
    local -a plain described response
    local type key description
    (( $+commands[%(prog_name)s] )) || return 1

    response=("${(@f)$(env COMP_WORDS="${words[*]}" COMP_CWORD=$((CURRENT-1)) \
        %(complete_var)s=zsh_complete %(prog_name)s)}")
    # What comes back is for the part after the equals sign.
    compset -P 1 '--[^=]#='

    for type key description in "${response[@]}"; do
        case $type in
            dir) _path_files -/ ;;
            file) _path_files -f ;;
            plain)
                if [[ $description == _ ]]; then plain+=("$key"); else described+=("$key:$description"); fi
                ;;
        esac
    done
    (( $#described )) && _describe -V unsorted described
    (( $#plain )) && compadd -V unsorted -a plain
    (( compstate[nmatches] ))
}

if [[ $zsh_eval_context[-1] == loadautofunc ]]; then
    %(complete_func)s "$@"
else
    compdef %(complete_func)s %(prog_name)s
fi
"""

_FISH = r"""
function %(complete_func)s
    set -l token (commandline -ct)
    set -l option (string match -r -- '^--[^=]+=' "$token")
    set -l typed (string replace -r -- '^--[^=]+=' '' "$token")
    set -l line (commandline -cp | string collect)

    for answer in (env %(complete_var)s=fish_complete COMP_WORDS="$line" COMP_CWORD="$token" %(prog_name)s)
        set -l parts (string split -m 1 -- , $answer)
        set -l found $parts[2]
        if test $parts[1] != plain
            # For a command that it does not know, fish lists files itself, whatever they start with.
            set found (complete -C "%(complete_func)s_of_files $typed")
            if test $parts[1] = dir
                set found (string match -r -- '^[^\t]*/(?:\t.*)?$' $found)
            end
        end
        for each in $found
            printf '%%s\n' "$option$each"
        end
    end
end

complete --no-files --command %(prog_name)s --arguments "(%(complete_func)s)"
"""


class _Bash(shell_completion.BashComplete):
    source_template = _BASH

    def get_completion_args(self) -> tuple[list[str], str]:
        """Split the line as click expects: bash makes three words of `--color=al`."""
        words, incomplete = super().get_completion_args()
        pairs = zip(["", *words], words, strict=False)
        return [word for before, word in pairs if not (word == "=" and before.startswith("--"))], incomplete


class _Zsh(shell_completion.ZshComplete):
    source_template = _ZSH


class _Fish(shell_completion.FishComplete):
    source_template = _FISH


def use_own_scripts() -> None:
    for completer in (_Bash, _Zsh, _Fish):
        shell_completion.add_completion_class(completer)
