# SPDX-License-Identifier: BSD-2-Clause
# Names each run in samples.tsv that passed its memory budget, and fails if there is one.

function check(direction,    peak, budget, file) {
    peak = $column[direction "_kib"]
    budget = $column["budget_kib"]
    if (budget == "-" || peak + 0 <= budget + 0)
        return
    file = $column["file"]
    printf "%s, %s, %s: %d KiB to %s, but the budget is %d KiB\n", $column["suite"],
           (file == "" ? $column["input"] : file), $column["name"], peak, direction, budget
    failed = 1
}

BEGIN {
    FS = "\t"
}

NR == 1 {
    for (i = 1; i <= NF; i++)
        column[$i] = i
    next
}

{
    check("encode")
    check("decode")
}

END {
    exit failed
}
