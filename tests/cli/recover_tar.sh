#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# --recover gives a tar that GNU tar and bsdtar read to its end, and names each member that was hit.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

require tar bsdtar
tar --version | grep -q GNU || exit 77

# make_tree COUNT: files of many sizes, some alike, some with long names, and a tar among them.
make_tree() {
    long=t/a-folder-with-a-name-that-is-long/and-another-one-within-it/and-yet-another-one-in-that
    mkdir -p $long inner
    awk -v count="$1" -v long=$long 'BEGIN {
        for (i = 100; i < 100 + count; i++) {
            name = i % 9 == 0 ? "inner/" i : i % 3 == 0 ? long "/" i "-with-more-to-its-name" : "t/" i
            seed = i % 4 == 0 ? i % 16 + 1 : i
            for (n = seed * 7919 % 2500; n-- > 0;)
                printf "%x ", (seed = seed * 16807 % 2147483647) % 65536 >name
            printf "" >name
            close(name)
        }
    }'
    tar --sort=name -cf t/150.tar inner
    ln t/101 t/link
    echo last >t/zz
}

# position BLOCK: in good.zpz.
position() {
    zpz -lv good.zpz | awk -v block="$1" 'NR > 3 && $1 == block { print $5 }'
}

# spoiled POSITION...: writes bad.zpz.
spoiled() {
    cp good.zpz bad.zpz
    for place; do flip bad.zpz "$place"; done
}

# random SEED LIMIT
random() {
    echo $(((($1 * 48271 + 11) % 2147483647 * 48271 % 2147483647) % $2))
}

# Each member of good.tar that is not in x/ must have had its headers in a filler or just after one.
check_reached() {
    for filler in x/zpz-lost-*; do
        [ ! -e "$filler" ] || echo "${filler##*-} $(size "$filler")"
    done >fillers
    (cd x && find . | sed 's|^\./||') >found
    tar -tRf good.tar | awk '
        FILENAME == "fillers" { from[++n] = $1 / 512; to[n] = ($1 + $2) / 512 + 2; next }
        FILENAME == "found" { found[$0]; next }
        $3 != "**" && $3 != "t/link" {
            sub(/\/$/, "", $3)
            for (i = n; i > 0 && !(from[i] <= $2 + 0 && $2 + 0 <= to[i]);) i--
            if (i == 0 && !($3 in found)) { print $3 " is not reached"; exit 1 }
        }' fillers found - >&2 || fail 'a member is missing'
}

# Whatever was extracted and is not named must be a true member, byte for byte.
check_whole() {
    sed 's/^zpz: \([^:]*\): .*/\1/' report | grep -v '^bad\.zpz$' | sort >named
    equal "$(uniq -d named | grep -v '^t/a-folder' || true)" ''
    (cd x && find . -type f -exec cksum {} + | sed 's| \./| |' | sort) >sums
    equal "$(comm -23 sums true_sums | cut -d ' ' -f 3 | sort | comm -23 - named)" ''
}

# A hard link fails if its target's header is lost.
extract() {
    rm -rf x && mkdir x
    "$1" -C x --exclude=t/link -xf saved.tar 2>"$err" || fail "$1 fails: $(cat "$err")"
    [ "$1" = bsdtar ] || equal "$(cat "$err")" ''
    [ ! -e x/t/101 ] || "$1" -C x -xf saved.tar t/101 t/link 2>/dev/null || true
}

# recovers [FLAG...]: bad.zpz, to saved.tar and x/. The messages are left in report.
recovers() {
    expect 1 '*zpz: bad.zpz: * members *are whole*' zpz -dc --recover "$@" bad.zpz
    cp "$out" saved.tar
    cp "$err" report
    for program in bsdtar tar; do
        extract $program
        check_whole
        grep -q 'end of the tar is lost\|on is lost' report || check_reached
    done
}

# compress FORMAT FLAG...
compress() {
    tar --sort=name --format="$1" -cf good.tar t
    shift
    zpz -2 --block-size=96K "$@" <good.tar >good.zpz
}

begin 'random damage'
make_tree 120
find t -type f -exec cksum {} + | sort >true_sums
seed=0
for format in gnu pax ustar; do
    for flags in '' --long=0 --format-version=2; do
        # shellcheck disable=SC2086
        compress $format $flags
        ok zpz -dc --recover good.zpz
        same "$out" good.tar
        blocks=$(zpz -l good.zpz | awk 'NR == 2 { print $2 }')
        for part in any any head headers; do
            seed=$((seed + 1))
            block=$(($(random $seed $((blocks - 1))) + 1))
            case $part in
            any) places="$(random $seed "$(position "$blocks")") $(random $((seed + 99)) "$(position "$blocks")")" ;;
            head) places=$(($(position $block) + 7)) ;;
            headers) places=$(($(position $((block + 1))) - 7)) ;;
            esac
            echo "$format $flags: $part, at $places"
            # shellcheck disable=SC2086
            spoiled $places
            recovers -T$((seed % 3 + 1))
            equal "$(size saved.tar)" "$(size good.tar)"
            [ -e x/t/zz ] || fail 'the last member is missing'
            [ ! -e x/inner ] || fail 'a stored tar has been opened'
        done
    done
done

echo 'damaged literals cost no header, and a hard link shares the fate of its target'
compress gnu
spoiled 2000
recovers
equal "$(tar -tf saved.tar)" "$(tar -tf good.tar)"
matches "$(cat report)" '*zpz: t/101: is damaged: *zpz: t/link: is a hard link to a damaged member*'

echo 'ranges are listed in full only with -v'
equal "$(grep -c 'zeros in their place' report)" 4
places=$(sed -n 's/.* bytes are lost in \([0-9]*\) places; -v lists them/\1/p' report)
expect 1 '*' zpz -dcv --recover bad.zpz
equal "$(grep -c 'zeros in their place\|damage in the block' "$err")" "$places"

echo 'with --member, only the chosen ones are written and named'
expect 1 '*zpz: t/101: is damaged*1 of 2 members are whole' zpz -d --member=t/101 --recover --member=t/zz bad.zpz
equal "$(tar -tf "$out" | paste -s -d ' ' -)" 't/101 t/zz'
equal "$(grep -c '^zpz: t/' "$err")" 1
equal "$(tar -xOf "$out" t/zz)" last
spoiled $(($(position 1) + 7))
expect 1 '*1 of the 1 members found are whole*' zpz -d --recover --member=t/zz <bad.zpz
equal "$(tar -xOf "$out")" last
expect 1 '*t/101: no such member*' zpz -d --recover --member=t/101 bad.zpz
expect 1 '*a loss is larger than the output limit*' zpz -d --recover --member=t/zz --max-output=9K bad.zpz
ok zpz -d --recover --member=t/zz --max-output=9K good.zpz
fails '--members: *exclude*' zpz --recover --members good.zpz

echo 'a lost first header'
recovers
matches "$(tar -tf saved.tar)" 'zpz-lost-0*t/zz'

echo 'damaged headers leave the contents of their members in the filler'
spoiled $(($(position 2) - 7))
recovers
grep -qF "$(head -c 200 t/101)" x/zpz-lost-0 || fail 'the contents are lost'

echo 'a stretch that is missing, and one that is repeated'
for ends in '2 4' '3 6' '4 2' '6 3'; do
    {
        head -c $(($(position "${ends% *}") + 100)) good.zpz
        tail -c +$(($(position "${ends#* }") - 100)) good.zpz
    } >bad.zpz
    recovers
    [ -e x/t/zz ] || fail 'the last member is missing'
done

echo 'a lost end'
for format in gnu pax; do
    compress $format
    for block in 2 3 4 5 6; do
        head -c $(($(position $block) + 100)) good.zpz >bad.zpz
        recovers
        equal "$(tail -c 1024 saved.tar | tr -d '\0')" ''
    done
    blocks=$(zpz -l good.zpz | awk 'NR == 2 { print $2 }')
    spoiled $(($(position "$blocks") + 7))
    recovers
    matches "$(cat report)" '*the end of the tar is lost*'
done

echo 'headers that stay in the data, where a long name and its member are lost apart'
for format in gnu pax; do
    tar --sort=name --format=$format -cf good.tar t
    zpz -1 --block-size=1K <good.tar >good.zpz
    zpz -lv good.zpz | awk 'NR > 3 { print $5 + 20 }' >starts
    for first in 1 2 3; do
        # shellcheck disable=SC2046
        spoiled $(tail -n 200 starts | awk -v first=$first 'NR % 13 == first && NR < 180')
        recovers
        [ -e x/t/zz ] || fail 'the last member is missing'
    done
done

begin 'a stored tar whose own header is lost stays closed'
make_tree 60
rm -r t && mkdir t
cp inner/* t
for copy in 1 2 3 4 5 6 7 8; do cp -r t inner/$copy; done
tar -cf t/0.tar inner
find t -type f -exec cksum {} + | sort >true_sums
for flags in --long=0 --format-version=1; do
    compress gnu $flags
    spoiled $(($(position 1) + 7))
    recovers
    equal "$(tar -tf saved.tar | grep -c '^t/1')" 6
    [ ! -e x/inner ] || fail 'the stored tar has been opened'
done

begin 'a gap that outgrows memory goes through a temporary file'
mkdir t spool
for copy in $(seq 100); do cat "$text"; done >t/big
echo last >t/zz
find t -type f -exec cksum {} + | sort >true_sums
compress gnu --long=0
spoiled $(($(position 1) + 7))
TMPDIR=$PWD/spool recovers
equal "$(ls spool)" ''
tail -c +98305 good.tar >wanted
tail -c +98305 saved.tar | same - wanted
expect 1 '*cannot keep recovered data*' env TMPDIR=absent zpz -dc --recover bad.zpz

begin 'without any header, only the name of a tar makes it one'
zpz --block-size=32K --long=0 <"$text" >good.zpz
spoiled $(($(position 1) + 7))
without "$text" 0 32768 >wanted
mkdir a.tar.d
for name in a.tar.gz.zpz a.tar.d/b.zpz a.tar.zpz a.tzpz; do
    cp bad.zpz $name
    expect 1 '*are lost*' zpz -dc --recover $name
    case $name in
    a.tar.zpz | a.tzpz) equal "$(tar -tf "$out")" zpz-lost-0 ;;
    *) same "$out" wanted ;;
    esac
done

begin '-tv says which block is bad'
zpz --block-size=16K <"$text" >good.zpz
spoiled $(($(position 3) + 100))
expect 1 "*zpz: bad.zpz: block 3 of * is bad: bytes $(position 3) to $(($(position 4) - 1)) of the file, which hold bytes 32768 to 49151 of the data" \
    zpz -tv bad.zpz
# shellcheck disable=SC2002
cat bad.zpz | expect 1 '*the damage follows the first 32768 bytes of the data' zpz -tv
fails 'bad.zpz: a block is damaged*' zpz -t bad.zpz
