#!/bin/sh
# Bring in a profile, then start the game. The game does not start unless the swap worked.
#
#   swap-and-launch.sh ~/Starbound/storage modded ~/Starbound/linux/run-client.sh
#
# In Steam's launch options, put %command% in place of the game. Make the profile once beforehand, with
# `sbtool save swap modded --new`.
set -eu

if [ $# -lt 3 ]; then
    echo "usage: $0 SAVE_FOLDER PROFILE GAME [ARGUMENT]..." >&2
    exit 2
fi

sbtool save swap --dir "$1" -- "$2"
shift 2
exec "$@"
