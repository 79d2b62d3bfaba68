# SPDX-License-Identifier: BSD-2-Clause
# Prints medians.tsv for people: for each suite and input, the figures and then the ratios.
# A row that was run on a folder has a line for each file, and one for the total.

function quotient(format, dividend, divisor) {
    return divisor > 0 ? sprintf(format, dividend / divisor) : "-"
}

function label(group, row) {
    if (!(group in is_folder))
        return cell[row, "name"]
    return "  " (cell[row, "file"] == "" ? "total" : cell[row, "file"])
}

function is_first_file(row) {
    return cell[row, "file"] != "" && cell[row - 1, "file"] == ""
}

function direction_figures(row, direction,    cpu) {
    cpu = cell[row, direction "_cpu"]
    return sprintf("%8.3f %7.2f %7s %8.1f", cpu, cell[row, direction "_wall"],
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
        if (is_first_file(row))
            print cell[row, "name"]
        printf "%-" width "s %11.0f %9s  %s  %s%s\n", label(group, row), cell[row, "bytes"],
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

function print_ratios(group,    i, row, reference, heading, started, beside) {
    heading = sprintf("%11s %10s %10s", "CPU speed", "wall time", "memory")
    for (i = 1; i <= member_count[group]; i++) {
        row = members[group, i]
        reference = row_named[group, cell[row, "reference"], cell[row, "file"]]
        if (!reference)
            continue
        if (!started++)
            printf "\n%-" width "s %21s  %s  %s\n", "ratios", "size", heading, heading
        beside = "  to " cell[row, "reference"]
        if (is_first_file(row))
            print cell[row, "name"] beside
        printf "%-" width "s %21s  %s  %s%s\n", label(group, row),
               quotient("%.4f", cell[row, "bytes"], cell[reference, "bytes"]),
               direction_ratios(row, reference, "encode"),
               direction_ratios(row, reference, "decode"), (group in is_folder ? "" : beside)
    }
}

BEGIN {
    FS = "\t"
    ENCODE_RULE = "------------- encode ------------"
    DECODE_RULE = "------------- decode ------------"
    width = length("  total")
}

NR == 1 {
    split($0, column_names)
    next
}

{
    for (i = 1; i <= NF; i++)
        cell[NR, column_names[i]] = $i
    group = cell[NR, "suite"] ": " cell[NR, "input"]
    if (++member_count[group] == 1)
        groups[++group_count] = group
    members[group, member_count[group]] = NR
    row_named[group, cell[NR, "name"], cell[NR, "file"]] = NR
    if (cell[NR, "file"] == "")
        input_bytes[group] = cell[NR, "input_bytes"]
    else
        is_folder[group] = 1
    if (length(label(group, NR)) > width)
        width = length(label(group, NR))
}

END {
    for (i = 1; i <= group_count; i++) {
        printf "\n== %s, %s bytes\n", groups[i], input_bytes[groups[i]]
        print_figures(groups[i])
        print_ratios(groups[i])
    }
}
