/* SPDX-License-Identifier: BSD-2-Clause */

/* The texts of --help and --version. Write errors surface when standard output is closed. */

#include "options/help.h"

#include <stdio.h>

#include <zpz.h>

static const char usage[] =
    "Usage: zpz [OPTION]... [FILE]...\n"
    "Compress each FILE to FILE.zpz, or restore it. With no FILE, or when FILE is -,\n"
    "read standard input and write standard output.\n"
    "\n"
    "Operation:\n"
    "  -z, --compress         compress (the default)\n"
    "  -d, --decompress       decompress\n"
    "      --auto             decompress a .zpz stream, compress anything else\n"
    "  -t, --test             check compressed files, writing nothing\n"
    "  -l, --list             show the sizes of compressed files; -lv, their blocks;\n"
    "                         -lvv, the copies and transforms of each\n"
    "      --members          list the members of a compressed tar; with -v, their\n"
    "                         modes, owners, sizes, dates and link targets too\n"
    "      --repair           mend a file from its parity, or end one that is cut\n"
    "      --compare          show the entropy, and each method's size and speed\n"
    "      --train            make a dictionary for -D from samples, one to a FILE,\n"
    "                         and write it to -o\n"
    "      --maxdict=SIZE     its largest size, up to 512K; the default is 110K\n"
    "\n"
    "Part of the data, with -d or -t. The input is always kept, and the first three\n"
    "write to standard output or -o:\n"
    "      --range=OFFSET:LENGTH  write just these bytes\n"
    "      --member=PATH      write a tar of just this member or folder; repeatable\n"
    "      --split=K/N        write the K-th of N shares\n"
    "      --recover          write all that survives damage; name a tar's hit members\n"
    "\n"
    "Members of a tar:\n"
    "      --members-from=FILE  take names from FILE, one to a line; - is stdin\n"
    "      --null             names in FILE and from --members end in a zero byte\n"
    "      --wildcards        the names are patterns, with *, ? and [...]\n"
    "      --ignore-zeros     read on past the end of a tar, into those joined to it\n"
    "\n"
    "Files:\n"
    "  -c, --stdout           write to standard output and keep the input\n"
    "  -o, --output=FILE      write to FILE and keep the input\n"
    "  -k, --keep             keep the input\n"
    "      --rm               remove the input, as by default, but also after -o\n"
    "  -f, --force            replace existing files; accept links and terminals\n"
    "  -r, --recursive        work through directories\n"
    "      --files[=FILE]     take more names from FILE or standard input, one to a\n"
    "                         line; with --files0, each ends in a zero byte\n"
    "      --single-stream    decompress one stream, and ignore what follows it\n"
    "  -S, --suffix=SUFFIX    use SUFFIX in place of .zpz\n"
    "      --no-sparse        write runs of zeros out instead of leaving holes\n"
    "      --no-sync          do not wait for the disk before removing the input\n"
    "      --no-verify        do not read the output back before removing the input\n"
    "\n"
    "Compression:\n"
    "  -1 ... -9              level, from --fast to --best; the default is 6;\n"
    "                         from 7 up, zip, gzip, PDF and PNG data shrinks too\n"
    "  -e, --extreme          the strongest models: at least level 8\n"
    "      --fast-decode      for files that are read often: use only what decodes\n"
    "                         at LZ77's speed; the level sets how hard to search\n"
    "      --parity[=PERCENT] add 2%, or this much, so that --repair can mend damage\n"
    "      --rsyncable        let a small change change little of the output\n"
    "  -D, --dictionary=FILE  prime small inputs with FILE, which -d then needs too\n"
    "      --patch-from=FILE  code the data against FILE, an older version of it,\n"
    "                         which -d then needs too\n"
    "      --block-size=SIZE  the most input in one block, 1K to 256M\n"
    "      --long[=SIZE]      find repeats this far back, up to 16G; alone 2G, and 0\n"
    "                         is off; the default is 128M, 512M at -9, off at -1\n"
    "      --transforms=MODE  auto, or none to code all data as it stands\n"
    "  -m, --method=NAME      regions, bwt, cm, lpc, lz77, lz77-zp, lz77-opt,\n"
    "                         lz77-opt-zp, zp, lzw, huffman, shannon-fano,\n"
    "                         adaptive-huffman, arithmetic, rle, bilevel,\n"
    "                         bilevel-counts or stored\n"
    "      --flush-timeout=MS flush when input has waited this many milliseconds\n"
    "      --verify           decode each block again before it is written\n"
    "      --format-version=N 3, the default, needs zpz 0.3; 2 is what zpz 0.2 reads,\n"
    "                         and 1 what zpz 0.1 reads\n"
    "\n"
    "Other formats:\n"
    "  -F, --format=NAME      zpz, bzz, compress, tiff, pdf or gif; decompression\n"
    "                         finds .zpz and .Z by magic, and .bzz by suffix\n"
    "  -b, --bits=N           the widest .Z code, 10 to 16\n"
    "      --early-change=N   PDF's EarlyChange, 0 or 1\n"
    "      --code-size=N      GIF's code size, 2 to 8\n"
    "      --size=SIZE        the size of the decompressed data\n"
    "\n"
    "Resources:\n"
    "  -T, --threads=N        the default, 0, is all cores that fit in memory\n"
    "  -M, --memlimit=SIZE    use at most this much memory\n"
    "      --max-output=SIZE  fail rather than write more than this for one input\n"
    "\n"
    "Messages:\n"
    "  -q, --quiet            hide progress and warnings; twice, errors too\n"
    "  -v, --verbose          print a summary for each file\n"
    "      --progress         show progress on any output; --no-progress, on none\n"
    "  -h, --help             show this help\n"
    "  -V, --version          show the version\n"
    "\n"
    "SIZE is in bytes, or in binary units with K, M, G or T.\n"
    "Exit status: 0 success, 1 error, 2 a warning such as a skipped file. See zpz(1).\n";

/* With all of the text in the buffer, a failure keeps its cause until the stream is closed. */
void help_print_usage(void)
{
    static char buffer[sizeof usage + BUFSIZ];

    (void)setvbuf(stdout, buffer, _IOFBF, sizeof buffer);
    (void)fputs(usage, stdout);
}

void help_print_version(void)
{
    (void)printf("zpz %s\n", zpz_version());
}
