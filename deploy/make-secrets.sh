#!/bin/sh
# Fills FOLDER with random tokens and Redis passwords. Files that are there already are kept.
set -eu
folder=${1:?usage: make-secrets.sh FOLDER}

random() { od -An -N24 -tx1 /dev/urandom | tr -d ' \n'; }

# Compose mounts the files as they are, for a user who is not their owner. So they are readable,
# and it is the folder that keeps others out.
create() {
    [ -e "$folder/$1" ] || { cat >"$folder/$1" && chmod 644 "$folder/$1"; }
}

mkdir -p "$folder"
chmod 700 "$folder"
printf '%s\n' "$(random)" | create tokens
printf '%s\n' "$(random)" | create reasoner-token
printf 'CACHE_PASSWORD=%s\nSESSIONS_PASSWORD=%s\n' "$(random)" "$(random)" | create redis.env
echo "The clients' token is in $folder/tokens."
