#!/bin/sh
# Back up a save folder, check the new snapshot, and thin out the old ones. Silent unless something is wrong,
# so that cron sends mail only then:
#
#   30 4 * * *  /home/starbound/nightly-backup.sh /home/starbound/server/storage /mnt/backups/starbound
set -eu

if [ $# -ne 2 ]; then
    echo "usage: $0 SAVE_FOLDER STORE" >&2
    exit 2
fi
folder=$1
store=$2

# With --json, the usual report goes to standard output, and warnings and errors still go to standard error.
save() {
    sbtool save "$@" --dir "$folder" --store "$store" --json
}

# A server that runs all night is no news. A store that had to be started is: its disk may not be mounted.
status=0
warnings=$(save backup -m nightly 2>&1 >/dev/null) || status=$?
printf '%s' "$warnings" | grep -v ' is running and holds ' >&2 || true
[ "$status" -eq 0 ] || exit "$status"

# No old snapshot goes unless the new one can be restored.
if ! report=$(save verify latest); then
    printf '%s\n' "$report" >&2
    exit 1
fi
save prune --keep-last 3 --keep-daily 7 --keep-weekly 8 >/dev/null
