_sbtool_completion() {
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
        _SBTOOL_COMPLETE=bash_complete "$1")"
    return 0
}

complete -o nosort -F _sbtool_completion sbtool
