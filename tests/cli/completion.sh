#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Bash completion.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"
require bash

# offers WORD...: what Bash would offer for the last word.
offers() {
    # shellcheck disable=SC2016
    bash -c '. "$0"
        COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
        _zpz "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
        printf "%s\n" "${COMPREPLY[@]}"' "$abs_top_srcdir/cli/scripts/completion.sh" "$@" | sort | paste -s -d ,
}

begin options
equal "$(offers zpz --r)" '--range=,--recover,--recursive,--repair,--rm,--rsyncable'
equal "$(offers zpz --fa)" '--fast,--fast-decode,--fast='
equal "$(offers zpz -m lz77-o)" 'lz77-opt,lz77-opt-zp'
equal "$(offers zpz --fi)" '--filelist=,--files,--files0,--files='
equal "$(offers zpz --b)" '--benchmark,--best,--bits=,--block-size='
equal "$(offers zpz --ver)" '--verbose,--verify,--version'
equal "$(offers zpz --memb)" '--member=,--members,--members-from='
equal "$(offers zpz --no-v)" --no-verify
equal "$(offers zpz --format-version '')" 1,2,3
equal "$(offers zpz -m bi)" 'bilevel,bilevel-counts'
equal "$(offers zpz --format = '')" 'bzz,compress,gif,pdf,tiff,zpz'
equal "$(offers zpz --bits =)" '10,11,12,13,14,15,16'

echo 'every method is offered, and is one'
methods=$(offers zpz --method '')
for method in $(echo "$methods" | tr , ' '); do
    ok zpz -m "$method" </dev/null
done
for method in $(zpz --compare "$text" | awk 'NR > 2 { print $1 }' | tee listed); do
    matches ",$methods," "*,$method,*"
done
[ -s listed ] || fail 'no method was compared'

begin files
mkdir folder
touch plain 'a b.zpz' c.Z
equal "$(offers zpz -dc '')" 'a b.zpz,c.Z,folder'
equal "$(offers zpzcat a)" 'a b.zpz'
equal "$(offers zpz -9 '')" ''
equal "$(offers zpz -d -T '')" ''
equal "$(offers zpz -d -o '')" ''
