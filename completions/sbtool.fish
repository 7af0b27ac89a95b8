function _sbtool_completion
    set -l token (commandline -ct)
    set -l option (string match -r -- '^--[^=]+=' "$token")
    set -l typed (string replace -r -- '^--[^=]+=' '' "$token")
    set -l line (commandline -cp | string collect)

    for answer in (env _SBTOOL_COMPLETE=fish_complete COMP_WORDS="$line" COMP_CWORD="$token" sbtool)
        set -l parts (string split -m 1 -- , $answer)
        set -l found $parts[2]
        if test $parts[1] != plain
            # For a command that it does not know, fish lists files itself, whatever they start with.
            set found (complete -C "_sbtool_completion_of_files $typed")
            if test $parts[1] = dir
                set found (string match -r -- '^[^\t]*/(?:\t.*)?$' $found)
            end
        end
        for each in $found
            printf '%s\n' "$option$each"
        end
    end
end

complete --no-files --command sbtool --arguments "(_sbtool_completion)"
