/* SPDX-License-Identifier: BSD-2-Clause */

/* The texts of --help and --version. Write errors surface when standard output is closed. */

#include "options/help.h"

#include <stdio.h>

#include <zpz.h>

#define COLUMNS 80

/* --help has only the lines for BOTH, which must fit on two screens of 24 lines. */
static const struct {
    enum {
        BOTH,
        LONG
    } shown_in;
    const char *text;
} usage[] = {
    {BOTH, "Usage: zpz [OPTION]... [FILE]..."},
    {BOTH, "Compress each FILE to FILE.zpz, or restore it. With no FILE, or when FILE is -,"},
    {BOTH, "read standard input and write standard output."},
    {BOTH, ""},
    {BOTH, "Operation:"},
    {LONG, "  -z, --compress         compress (the default)"},
    {BOTH, "  -d, --decompress       decompress"},
    {LONG, "      --auto             decompress a .zpz stream, compress anything else"},
    {BOTH, "  -t, --test             check compressed files, writing nothing"},
    {BOTH, "  -l, --list             show the sizes of compressed files; -lv, their blocks"},
    {BOTH, "      --members          list the members of a compressed tar; -v, in full"},
    {BOTH, "      --repair           mend a file from its parity, or end one that is cut"},
    {BOTH, "      --benchmark        show each level's size and speeds on your data"},
    {LONG, "      --compare          show the entropy, and each method's size and speeds"},
    {BOTH, "      --train            make a dictionary for -D from samples; name it with -o"},
    {LONG, "      --maxdict=SIZE     its largest size, up to 512K; the default is 110K"},
    {BOTH, ""},
    {BOTH, "Part of the data, with -d or -t; the input is kept:"},
    {BOTH, "      --range=OFFSET:LENGTH  write just these bytes"},
    {BOTH, "      --member=PATH      write a tar of just this member or folder; repeatable"},
    {LONG, "      --split=K/N        write the K-th of N shares"},
    {BOTH, "      --recover          write all that survives damage"},
    {LONG, ""},
    {LONG, "Members of a tar:"},
    {LONG, "      --members-from=FILE  take names from FILE, one to a line; - is stdin"},
    {LONG, "      --null             names in FILE and from --members end in a zero byte"},
    {LONG, "      --wildcards        the names are patterns, with *, ? and [...]"},
    {LONG, "      --ignore-zeros     read on past the end of a tar, into those joined to it"},
    {BOTH, ""},
    {BOTH, "Files:"},
    {BOTH, "  -c, --stdout           write to standard output and keep the input"},
    {BOTH, "  -o, --output=FILE      write to FILE and keep the input"},
    {BOTH, "  -k, --keep             keep the input, which is otherwise removed"},
    {LONG, "      --rm               remove the input, also after -o"},
    {BOTH, "  -f, --force            replace existing files; accept links and terminals"},
    {BOTH, "  -r, --recursive        work through directories"},
    {LONG, "      --exclude-compressed  skip files named *.gz, *.zip, *.jpg and the like"},
    {LONG, "      --files[=FILE]     take more names from FILE or standard input, one to a"},
    {LONG, "                         line; with --files0, each ends in a zero byte"},
    {LONG, "      --single-stream    decompress one stream, and ignore what follows it"},
    {LONG, "  -S, --suffix=SUFFIX    use SUFFIX in place of .zpz"},
    {LONG, "      --no-sparse        write runs of zeros out instead of leaving holes"},
    {LONG, "      --no-sync          do not wait for the disk before removing the input"},
    {LONG, "      --no-verify        do not read the output back before removing the input"},
    {BOTH, ""},
    {BOTH, "Compression:"},
    {BOTH, "  -1 ... -9              level, from --fast to --best; the default is 6;"},
    {BOTH, "                         from 7 up, zip, gzip, PDF and PNG data shrinks too"},
    {LONG, "  -e, --extreme          the strongest models: at least level 8"},
    {BOTH, "      --fast-decode      larger files that decode at about zstd's speed"},
    {BOTH, "      --parity[=PERCENT] add 2%, or this much, so that --repair can mend damage"},
    {BOTH, "      --patch-from=FILE  store only what differs from FILE; -d needs it too"},
    {BOTH, "  -D, --dictionary=FILE  prime small inputs with FILE; -d needs it too"},
    {BOTH, "      --long[=SIZE]      find repeats this far back: up to 16G, or 0 for off"},
    {LONG, "                         or a power of two from 10 to 34; alone, 2G; the"},
    {LONG, "                         default is 128M, but 512M at -9 and off at -1"},
    {LONG, "      --block-size=SIZE  the most input in one block, 1K to 256M"},
    {LONG, "      --rsyncable        let a small change change little of the output"},
    {LONG, "      --transforms=MODE  auto, or none to code all data as it stands"},
    {LONG, "  -m, --method=NAME      regions, bwt, cm, lpc, lz77, lz77-zp, lz77-opt,"},
    {LONG, "                         lz77-opt-zp, zp, lzw, huffman, shannon-fano,"},
    {LONG, "                         adaptive-huffman, arithmetic, rle, bilevel,"},
    {LONG, "                         bilevel-counts or stored"},
    {LONG, "      --flush-timeout=MS flush when input has waited this many milliseconds"},
    {LONG, "      --verify           decode each block again before it is written"},
    {LONG, "      --format-version=N 3, the default, needs zpz 0.3; 2 is what zpz 0.2 reads,"},
    {LONG, "                         and 1 what zpz 0.1 reads"},
    {LONG, ""},
    {LONG, "Other formats:"},
    {LONG, "  -F, --format=NAME      zpz, bzz, compress, tiff, pdf or gif; decompression"},
    {LONG, "                         finds .zpz and .Z by magic, and .bzz by suffix"},
    {LONG, "  -b, --bits=N           the widest .Z code, 10 to 16"},
    {LONG, "      --early-change=N   PDF's EarlyChange, 0 or 1"},
    {LONG, "      --code-size=N      GIF's code size, 2 to 8"},
    {LONG, "      --size=SIZE        the size of the decompressed data"},
    {BOTH, ""},
    {BOTH, "Resources and messages:"},
    {BOTH, "  -T, --threads=N        the default, 0, is all cores that fit in memory"},
    {BOTH, "  -M, --memlimit=SIZE    use at most this much memory"},
    {LONG, "      --max-output=SIZE  fail rather than write more than this for one input"},
    {BOTH, "  -q, --quiet            hide progress and warnings; twice, errors too"},
    {BOTH, "  -v, --verbose          print a summary for each file"},
    {LONG, "      --progress         show progress on any output; --no-progress, on none"},
    {BOTH, "  -h, --help             show the common options; -H or --long-help, all"},
    {BOTH, "  -V, --version          show the version"},
    {LONG, ""},
    {LONG, "For the sake of scripts that were written for gzip or zstd:"},
    {LONG, "      --fast=N           level 1"},
    {LONG, "      --single-thread    -T1"},
    {LONG, "      --filelist=FILE    --files=FILE"},
    {LONG, "      --sparse           undo --no-sparse"},
    {LONG, "      --no-check         ignored, with a message: data is always checked"},
    {LONG, "      --check, --ultra, --no-name  ask for what zpz does anyway"},
    {BOTH, ""},
    {BOTH, "SIZE is in bytes, or in binary units with K, M, G or T."},
    {BOTH, "Exit status: 0 success, 1 error, 2 a warning such as a skipped file. See zpz(1)."},
};

#define LINE_COUNT (sizeof usage / sizeof usage[0])

/* With all of the text in the buffer, a failure keeps its cause until the stream is closed. */
void help_print_usage(bool is_long)
{
    static char buffer[LINE_COUNT * (COLUMNS + 1) + BUFSIZ];

    (void)setvbuf(stdout, buffer, _IOFBF, sizeof buffer);
    for (size_t i = 0; i < LINE_COUNT; i++)
        if (is_long || usage[i].shown_in == BOTH)
            (void)puts(usage[i].text);
}

void help_print_version(void)
{
    (void)printf("zpz %s\n", zpz_version());
}
