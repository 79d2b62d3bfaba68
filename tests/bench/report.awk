# SPDX-License-Identifier: BSD-2-Clause
# Prints medians.tsv for people: for each suite and input, the figures and then the ratios.

function quotient(format, dividend, divisor) {
    return divisor > 0 ? sprintf(format, dividend / divisor) : "-"
}

function direction_figures(row, direction,    cpu) {
    cpu = cell[row, direction "_cpu"]
    return sprintf("%8.2f %7.2f %7s %8.1f", cpu, cell[row, direction "_wall"],
                   quotient("%.1f", cell[row, "input_bytes"] / 1e6, cpu),
                   cell[row, direction "_kib"] / 1024)
}

function budget_share(row,    peak) {
    if (cell[row, "budget_kib"] == "-")
        return ""
    peak = cell[row, "encode_kib"]
    if (cell[row, "decode_kib"] > peak)
        peak = cell[row, "decode_kib"]
    return sprintf("  %.2f of %d MiB", peak / cell[row, "budget_kib"], cell[row, "budget_kib"] / 1024)
}

function print_figures(group,    i, row, heading) {
    heading = sprintf("%8s %7s %7s %8s", "CPU s", "wall s", "MB/s", "peak MiB")
    printf "%-" width "s %21s  %33s  %33s\n", "", "", ENCODE_RULE, DECODE_RULE
    printf "%-" width "s %11s %9s  %s  %s\n", "", "bytes", "%", heading, heading
    for (i = 1; i <= member_count[group]; i++) {
        row = members[group, i]
        printf "%-" width "s %11.0f %9s  %s  %s%s\n", cell[row, "name"], cell[row, "bytes"],
               quotient("%.4f", 100 * cell[row, "bytes"], cell[row, "input_bytes"]),
               direction_figures(row, "encode"), direction_figures(row, "decode"),
               budget_share(row)
    }
}

# Speed is by CPU time, so more is better. For wall time and memory, less is.
function direction_ratios(row, reference, direction) {
    return sprintf("%11s %10s %10s",
        quotient("%.2fx", cell[reference, direction "_cpu"], cell[row, direction "_cpu"]),
        quotient("%.2f", cell[row, direction "_wall"], cell[reference, direction "_wall"]),
        quotient("%.2f", cell[row, direction "_kib"], cell[reference, direction "_kib"]))
}

function print_ratios(group,    i, row, reference, heading, started) {
    heading = sprintf("%11s %10s %10s", "CPU speed", "wall time", "memory")
    for (i = 1; i <= member_count[group]; i++) {
        row = members[group, i]
        reference = row_named[group, cell[row, "reference"]]
        if (!reference)
            continue
        if (!started++)
            printf "\n%-" width "s %21s  %s  %s\n", "ratios", "size", heading, heading
        printf "%-" width "s %21s  %s  %s  to %s\n", cell[row, "name"],
               quotient("%.4f", cell[row, "bytes"], cell[reference, "bytes"]),
               direction_ratios(row, reference, "encode"),
               direction_ratios(row, reference, "decode"), cell[row, "reference"]
    }
}

BEGIN {
    FS = "\t"
    ENCODE_RULE = "------------- encode ------------"
    DECODE_RULE = "------------- decode ------------"
    width = length("ratios")
}

NR == 1 {
    split($0, column_names)
    next
}

{
    for (i = 1; i <= NF; i++)
        cell[NR, column_names[i]] = $i
    group = cell[NR, "suite"] ": " cell[NR, "input"] ", " cell[NR, "input_bytes"] " bytes"
    if (++member_count[group] == 1)
        groups[++group_count] = group
    members[group, member_count[group]] = NR
    row_named[group, cell[NR, "name"]] = NR
    if (length(cell[NR, "name"]) > width)
        width = length(cell[NR, "name"])
}

END {
    for (i = 1; i <= group_count; i++) {
        printf "\n== %s\n", groups[i]
        print_figures(groups[i])
        print_ratios(groups[i])
    }
}
