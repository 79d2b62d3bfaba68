# SPDX-License-Identifier: BSD-2-Clause
# Puts together the medians that a row has for the files of a folder, and adds their total: a line
# that names no file. Sizes and times are summed, and the peak memory is the largest.

function print_total(row,    column) {
    printf "%s\t", row
    for (column = FILE_COLUMN + 1; column <= columns; column++)
        printf "\t%.15g", total[row, column]
    printf "\n"
}

BEGIN {
    FS = "\t"
    FILE_COLUMN = 6
}

NR == 1 {
    columns = split($0, column_names)
    print
    next
}

{
    row = $1
    for (column = 2; column < FILE_COLUMN; column++)
        row = row FS $column
    if (!(row in file_lines))
        rows[++row_count] = row
    file_lines[row] = file_lines[row] ($FILE_COLUMN == "" ? "" : $0 "\n")
    for (column = FILE_COLUMN + 1; column <= columns; column++) {
        if (column_names[column] !~ /_kib$/)
            total[row, column] += $column
        else if ($column + 0 > total[row, column] + 0)
            total[row, column] = $column + 0
    }
}

END {
    for (i = 1; i <= row_count; i++) {
        printf "%s", file_lines[rows[i]]
        print_total(rows[i])
    }
}
