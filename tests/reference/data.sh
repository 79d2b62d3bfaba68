# shellcheck shell=sh
# SPDX-License-Identifier: BSD-2-Clause
# Data that leads zpz to choose each of its transforms. It is the same on every run.

# generate [-v NAME=VALUE]... STATEMENTS: runs them in awk, with these functions.
generate() {
    statements=$1
    shift
    awk "$@" '
    function random(limit) {
        seed = (seed ? seed : 1) * 16807 % 2147483647
        return int(seed / 7) % limit
    }
    function pick(choices, list) {
        return list[1 + random(split(choices, list, "|"))]
    }
    function put(value, width, big_endian, i) {
        value = (int(value) + 256 ^ width) % 256 ^ width
        for (i = 0; i < width; i++)
            printf "%c", int(value / 256 ^ (big_endian ? width - 1 - i : i)) % 256
    }
    BEGIN {'"$statements"'}'
}

# x86: calls, and loads from addresses relative to the instruction. A few operands are too far.
x86() {
    generate 'for (; at < 100000; at += 20 + 2 * extra) {
        put(232, 1)
        put(random(50) ? random(40) * 4000 - at - 5 : 2 ^ 27 + at, 4)
        printf "H%c%c", random(2) ? 141 : 139, 5 + 8 * random(8)
        put(500000 + random(60) * 24 - at - 12, 4)
        printf "H%c%cH%cE%c%c", 137, 192 + random(64), 139, random(16) * 8, 80 + random(16)
        extra = random(4)
        for (i = 0; i < extra; i++)
            printf "%c%c", 133, 192 + 9 * random(8)
    }'
}

# arm64: BL and ADRP, among moves and loads.
arm64() {
    generate 'for (; at < 100000; at += 4) {
        kind = random(6)
        page = (random(8) * 5 - int(at / 4096) + 2 ^ 21) % 2 ^ 21
        if (kind == 0)
            put(37 * 2 ^ 26 + (random(40) * 1000 - at / 4 + 2 ^ 26) % 2 ^ 26, 4)
        else if (kind == 1)
            put(144 * 2 ^ 24 + page % 4 * 2 ^ 29 + int(page / 4) * 32 + random(4), 4)
        else if (kind < 4)
            put(2852127712 + random(8) + random(8) * 65536, 4)
        else
            put(4181722080 + random(8) + random(16) * 1024, 4)
    }'
}

# arm: BL and BLX, among moves, loads, sums and short branches.
arm() {
    generate 'for (; at < 100000; at += 4) {
        call = random(5) == 0
        put(call ? random(40) * 1000 - at / 4 : random(16) + random(2) * 160 * 65536, 3)
        put(call ? pick("235|250|251") : pick("225|229|229|227|226|224|10|234"), 1)
    }'
}

# thumb: BL, BLX and B.W, among common halfwords. A few branches are far, with any J bits.
thumb() {
    generate 'for (; at < 100000; at += 2) {
        if (random(5)) {
            put(random(4), 1)
            put(pick("70|70|104|96|43|208|155|68|191|248"), 1)
            continue
        }
        kind = pick("13|12|9")
        operand = (random(40) * 1000 - (kind == 12 ? int(at / 4) * 2 : at / 2) + 2 ^ 22) % 2 ^ 22
        put(61440 + int(operand / 2048), 2)
        put(kind * 4096 + (random(20) ? 10240 : pick("0|2048|8192")) + operand % 2048, 2)
        at += 2
    }'
}

# riscv: JAL, and AUIPC with each kind of second instruction or with none, among common halfwords.
riscv() {
    generate 'for (; at < 100000; at += 2) {
        kind = random(10)
        d = random(40) * 2000 - at + 2 ^ 32
        if (kind == 0) {
            put(pick("111|239") + int(d / 4096) % 256 * 4096 + int(d / 2048) % 2 * 2 ^ 20 + \
                d % 2048 * 2 ^ 20 + int(d / 2 ^ 20) % 2 * 2 ^ 31, 4)
            at += 2
        } else if (kind == 1) {
            opcode = pick("3|7|19|35|39|103|51") + 0
            low = d % 32 * (opcode == 35 || opcode == 39 ? 128 : 2 ^ 20) + int(d / 32) % 128 * 2 ^ 25
            put(1943 + int((d + 2048) / 4096) * 4096, 4)
            put(opcode + 15 * 2 ^ 15 + low, 4)
            at += 6
        } else {
            put(pick("34|166|170|74|130|156|131|147|99|19"), 1)
            put(pick("133|135|100"), 1)
        }
    }'
}

# records 0|1: little-endian or big-endian. Two fields rise, and the last record is cut short.
records() {
    generate 'for (i = 0; i < 8000; i++) {
        put(address += 8 * random(30), 4, big)
        put(time += 1000 + random(3), 4, big)
        put(random(5) * 37, 1)
        put(int(i / 500), 3, big)
    }
    put(1, 5)' -v big="$1"
}

# sound WIDTH CHANNELS 0|1: a resonance with a few clicks, little-endian or big-endian.
sound() {
    generate 'for (t = 0; t < 60000 / width / channels; t++) {
        for (c = 0; c < channels; c++) {
            speed[c] += (random(2001) - 1000) / 1000 - speed[c] / 10 - level[c] / (9 + c)
            level[c] += speed[c]
            put((level[c] + (random(3000) ? 0 : 40)) * 2 ^ (5 * width - 4), width, big)
        }
    }' -v width="$1" -v channels="$2" -v big="$3"
}

# scaled_sound WIDTH 0|1 EXPONENT [FRACTION_BITS BIAS]: whole numbers times a power of two.
scaled_sound() {
    generate 'for (t = 0; t < 20000; t++) {
        level += speed += (random(2001) - 1000) / 100 - speed / 10 - level / 9
        v = int(level)
        if (bias && v) {
            size = v < 0 ? -v : v
            for (top = 0; 2 ^ (top + 1) <= size; top++)
                ;
            high = (v < 0) * 2 ^ 31 + (top + e + bias + size / 2 ^ top - 1) * 2 ^ (f % 32)
        } else
            high = bias ? 0 : v * 2 ^ e
        if (width == 8 && !big)
            put(0, 4)
        put(random(3000) ? high : high + 1, width == 8 ? 4 : width, big)
        if (width == 8 && big)
            put(0, 4)
    }' -v width="$1" -v big="$2" -v e="$3" -v f="${4-0}" -v bias="${5-0}"
}

# picture PIXELS WIDTH CHANNELS 0|1: rows of so many pixels, each like the row before.
picture() {
    generate 'for (y = 0; y < 90000 / pixels / width / channels; y++) {
        for (x = 0; x < pixels; x++) {
            drift = drift * 0.9 + (random(2001) - 1000) / 1000
            ground[x] = ground[x] * 0.9 + drift
            for (c = 0; c < channels; c++)
                put((64 + 3 * c + ground[x] + random(100) / 50) * 2 ^ (5 * width - 4), width, big)
        }
    }' -v pixels="$1" -v width="$2" -v channels="$3" -v big="$4"
}

# sequences WIDTH ENDING: named sequences, wrapped in lines.
sequences() {
    generate 'for (i = 0; i < 12; i++) {
        printf ">sequence %d%s", i, ending
        for (left = 6000 + random(3000); left > 0; left -= width) {
            for (x = 0; x < width && x < left; x++)
                printf "%s", substr("ACGT", 1 + random(4), 1)
            printf "%s", ending
        }
    }' -v width="$1" -v ending="$2"
}

# table SEPARATOR POINT: numbers of many shapes, quoted fields, and some lines of other lengths.
table() {
    generate 'for (i = 0; i < 3000; i++) {
        time += random(4)
        price += random(21) - 10
        depth += random(201) - 100
        free = sprintf("%.3f", depth / 1000)
        sub(/\.?0*$/, "", free)
        sub(/\./, point, free)
        printf "%d%s%04d%s", 100000 + 3 * i, s, (serial += random(30)) % 10000, s
        printf "%d-%02d-%02d%s", 1999 + time / 10000, time / 100 % 100, time % 100, s
        printf "%d%s%0" (random(20) ? 2 : 1) "d%s", 50 + price / 100, point, (5000 + price) % 100, s
        printf "%s%s", random(200) ? free : pick("NA|12345678901234567890123|-0|1e9"), s
        printf "%s", pick("north|  south|\"east" s " far\"|\"a \"\"west\"\"\"")
        print random(100) ? "" : s "more" s "fields"
        if (!random(300))
            print "a short line"
    }' -v s="$1" -v point="$2"
}

# readings: records of four lines.
readings() {
    generate 'for (i = 0; i < 1200; i++) {
        printf "@run.%d lane:%d\n", 5000 + i, place += random(50)
        for (x = 0; x < 40; x++)
            printf "%s", substr("ACGT", 1 + random(4), 1)
        printf "\n+\n"
        for (x = 0; x < 40; x++)
            printf "%s", substr("IIIIIHHGF?", 1 + random(10), 1)
        print ""
    }'
}

# log: lines with more templates than there are slots, and then one INSERT of many tuples.
log() {
    generate 'for (i = 0; i < 6000; i++) {
        printf "%d.%03d ", 1700000000 + i, random(20)
        if (random(8))
            printf "%s %d bytes to \"%s\"\n", pick("sent|lost"), random(900), pick("mars|a b|")
        else
            printf "met %c%c\n", 97 + random(26), 97 + random(26)
    }
    printf "INSERT INTO t VALUES "
    for (i = 0; i < 2000; i++)
        printf "(%d,%s),", i, pick("NULL|0.5|-7")'
}

# json: objects with nested objects and escapes, and with more keys than there can be columns.
json() {
    generate 'for (i = 0; i < 2500; i++) {
        printf "{\"id\":%d,\"time\":%d,", 7000 + i, 1700000000 + (time += random(90))
        if (random(2))
            printf "\"kind\":\"%s\",", pick("open|closed|lost")
        if (random(2))
            printf "\"code\":\"%06d\",", code += random(50)
        if (random(3))
            printf "\"at\":{\"x\":%.2f,\"y\":%d},", (x += random(41) - 20) / 100, y -= random(9)
        if (!random(12))
            printf "\"rare%d\":true,", random(90)
        printf "\"note\":\"%s\"}\n", pick("plain|one, {two}|say \\\"so\\\", then|a\\\\|b\\n")
    }'
}

# jargon: 850,000 bytes of common and rare words, with stray bytes. It is alike throughout, or zpz
# would cut it into smaller blocks.
jargon() {
    generate 'for (i = 0; i < 400; i++) {
        for (left = 5 + random(12); left > 0; left--)
            word[i] = word[i] sprintf("%c", 97 + random(1 + random(26)))
    }
    for (; at < 850000; at += length(chosen) + 1) {
        chosen = word[random(1 + random(1 + random(400)))]
        printf "%s%c", chosen, random(8) ? 32 : random(256)
    }'
}

# revised FILE STEP: the file with a change about every STEP bytes. Some changes move what follows.
revised() {
    od -An -v -tu1 "$1" | awk -v step="$2" '{
        for (i = 1; i <= NF; i++) {
            seed = (seed ? seed : step) * 16807 % 2147483647
            change = seed % (4 * step)
            if (change == 0)
                printf "new text%c", $i
            else if (change == 1)
                i += 4
            else
                printf "%c", change < 4 ? 255 - $i : $i + 0
        }
    }'
}

# archive FILE SIZE: a ustar archive of the file's parts of that size.
archive() {
    od -An -v -tu1 "$1" | awk -v size="$2" '
    function field(text, width, i) {
        for (i = 1; i <= width; i++)
            sector[at++] = i <= length(text) ? code[substr(text, i, 1)] : 0
    }
    function member(i, sum) {
        at = 0
        field("part-" ++members, 100)
        field("0000644", 8); field("0000000", 8); field("0000000", 8)
        field(sprintf("%011o", count), 12); field("14000000000", 12)
        field("        0", 109); field("ustar", 6); field("00", 249)
        for (i = 0; i < 512; i++)
            sum += sector[i]
        at = 148
        field(sprintf("%06o", sum), 7)
        for (i = 0; i < 512; i++)
            printf "%c", sector[i]
        for (i = 0; i < count || i % 512; i++)
            printf "%c", i < count ? data[i] : 0
        count = 0
    }
    BEGIN {
        for (c = 32; c < 127; c++)
            code[sprintf("%c", c)] = c
    }
    {
        for (n = 1; n <= NF; n++) {
            data[count++] = $n + 0
            if (count == size)
                member()
        }
    }
    END {
        if (count)
            member()
    }'
    zeros 1024
}

# flushed_zlib STRATEGY: standard input as a zlib stream with sync flushes, and with some noise
# between two of them, which gets a stored block.
flushed_zlib() {
    python3 -c '
import random, sys, zlib
data = sys.stdin.buffer.read()
parts = [data[at:at + 5000] for at in range(0, len(data), 5000)]
parts.insert(2, random.Random(1).randbytes(1000))
packer = zlib.compressobj(strategy=getattr(zlib, "Z_" + sys.argv[1]))
for part in parts:
    sys.stdout.buffer.write(packer.compress(part) + packer.flush(zlib.Z_SYNC_FLUSH))
sys.stdout.buffer.write(packer.flush())' "$1"
}

# png: in several chunks, with any filter for each row. The filters hide the repeats of its tiles.
png() {
    python3 -c '
import random, struct, sys, zlib
def chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
rng = random.Random(1)
tiles = [rng.randbytes(12) for _ in range(8)]
rows, above = bytearray(), bytes(363)
for _ in range(120):
    row = bytes(3) + b"".join(rng.choices(tiles, k=30))
    kind = rng.randrange(5)
    rows.append(kind)
    for x, a, b, c in zip(row[3:], row, above[3:], above):
        paeth = min(a, b, c, key=lambda near: abs(a + b - c - near))
        rows.append((x - (0, a, b, (a + b) // 2, paeth)[kind]) % 256)
    above = row
packed = zlib.compress(rows)
sys.stdout.buffer.write(
    b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", struct.pack(">IIBBxxx", 120, 120, 8, 2))
    + b"".join(chunk(b"IDAT", packed[at:at + 3000]) for at in range(0, len(packed), 3000))
    + chunk(b"IEND", b""))'
}
