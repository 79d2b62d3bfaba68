# SPDX-License-Identifier: BSD-2-Clause
# Sums up gcov's annotated sources. A line is reached if any of its compiled copies has run.
#
# top     the source tree's path, with a final slash
# floors  "FOLDER PERCENT ...": the exit status is 1 if a folder is below its percentage
# list    the file that receives the lines that were not reached

function start_file(path) {
    file = index(path, top) == 1 ? substr(path, length(top) + 1) : ""
    if (!(folder_of(file) in floor))
        file = ""
    else if (!(file in last_line))
        last_line[files[++file_count] = file] = 0
}

function folder_of(path) {
    return substr(path, 1, index(path, "/") - 1)
}

function tally(file,    line) {
    for (line = 1; line <= last_line[file]; line++) {
        if (!((file, line) in text))
            continue
        total[folder_of(file)]++
        if ((file, line) in has_run)
            reached[folder_of(file)]++
        else
            printf "%s:%d:%s\n", file, line, text[file, line] >list
    }
}

# A folder without lines was not built, and fails too.
function report(folder,    passes) {
    passes = total[folder] > 0 && 100 * reached[folder] >= floor[folder] * total[folder]
    printf "%-16s %5d of %5d lines  %6.2f%%  %s %s%%\n", folder "/", reached[folder], total[folder],
           (total[folder] > 0 ? 100 * reached[folder] / total[folder] : 0),
           (passes ? "at least" : "BELOW"), floor[folder]
    return passes
}

BEGIN {
    FS = ":"
    word_count = split(floors, words, " ")
    for (i = 1; i < word_count; i += 2)
        floor[words[i]] = words[i + 1]
}

$2 + 0 == 0 && $3 == "Source" {
    start_file(substr($0, length($1 $2 $3) + 4))
}

file != "" && $1 ~ /^ *([0-9]+[*]?|#####|=====)$/ {
    line = $2 + 0
    text[file, line] = substr($0, length($1 $2) + 3)
    if ($1 + 0 > 0)
        has_run[file, line] = 1
    if (line > last_line[file])
        last_line[file] = line
}

END {
    printf "" >list
    for (i = 1; i <= file_count; i++)
        tally(files[i])
    for (i = 1; i < word_count; i += 2)
        failures += !report(words[i])
    printf "The other lines are listed in %s\n", list
    exit failures > 0
}
