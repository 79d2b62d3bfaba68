# SPDX-License-Identifier: BSD-2-Clause
# Reads the names of C files, and prints these lines for the includes among them:
#   files FROM TO      x.c and x.h count as one file, x
#   folders FROM TO    the folders at which the two paths part
#   private MESSAGE    a client of the library includes a private header

function normalised(path) {
    while (sub(/\/\.\//, "/", path) || sub(/[^\/.][^\/]*\/\.\.\//, "", path))
        continue
    sub(/^\.\//, "", path)
    return path
}

function without(text, pattern) {
    sub(pattern, "", text)
    return text
}

# Searches as the build does. Returns "" for a header from outside the project.
function resolve(file, name,    roots, count, i, path) {
    count = split(without(file, "/[^/]*$") " " without(file, "/.*") " lib include", roots, " ")
    for (i = 1; i <= count; i++) {
        path = normalised(roots[i] "/" name)
        if (path in known)
            return path
    }
    return ""
}

# A folder stands for all that is below it, and "folder/*" for the files directly in it.
function print_folders(from, to,    a, b, i, shared) {
    split(without(from, "[^/]*$") "*", a, "/")
    split(without(to, "[^/]*$") "*", b, "/")
    for (i = 1; a[i] == b[i] && a[i] != "*"; i++)
        shared = shared a[i] "/"
    print "folders", shared a[i], shared b[i]
}

function is_private(from, to) {
    if (from ~ /^lib\/zlib\//)
        return to ~ /^lib\// && to !~ /^lib\/zlib\//
    return from ~ /^(cli|archive-filter)\// && to ~ /^lib\//
}

function scan(file,    line, parts, header) {
    while ((getline line <file) > 0) {
        if (line !~ /^[ \t]*#[ \t]*include[ \t]*["<]/)
            continue
        split(line, parts, /["<>]/)
        header = resolve(file, parts[2])
        if (header == "")
            continue
        print "files", without(file, "[.][ch]$"), without(header, "[.][ch]$")
        print_folders(file, header)
        if (is_private(file, header))
            print "private", file, "includes the private header", header
    }
    close(file)
}

{ known[normalised($0)] }

END {
    for (file in known)
        scan(file)
}
