# SPDX-License-Identifier: BSD-2-Clause
# Reduces samples.tsv to one line for each row and file, with the median of every measured column.

function median(row, column,    count, sorted, i, j, value) {
    count = sample_count[row]
    for (i = 1; i <= count; i++) {
        value = samples[row, column, i]
        for (j = i; j > 1 && sorted[j - 1] > value; j--)
            sorted[j] = sorted[j - 1]
        sorted[j] = value
    }
    return (sorted[int((count + 1) / 2)] + sorted[int(count / 2) + 1]) / 2
}

BEGIN {
    FS = "\t"
    LABEL_COLUMNS = 6
}

NR == 1 {
    columns = NF
    print
    next
}

{
    row = $1
    for (column = 2; column <= LABEL_COLUMNS; column++)
        row = row FS $column
    if (++sample_count[row] == 1)
        rows[++row_count] = row
    for (; column <= columns; column++)
        samples[row, column, sample_count[row]] = $column + 0
}

END {
    for (i = 1; i <= row_count; i++) {
        printf "%s", rows[i]
        for (column = LABEL_COLUMNS + 1; column <= columns; column++)
            printf "\t%.15g", median(rows[i], column)
        printf "\n"
    }
}
