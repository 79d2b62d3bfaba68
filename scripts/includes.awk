# SPDX-License-Identifier: BSD-2-Clause
# Reads the names of C files, and prints these lines for the includes among them:
#   files FROM TO      x.c and x.h count as one file, x
#   folders FROM TO    the folders at which the two paths part
#   fault MESSAGE      a client of the library includes a private header, or a layer a higher one
# The variable "layers" names the file that has the order of the layers.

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
function print_folders(from, to,    a, b, i, shared, upper, lower) {
    split(without(from, "[^/]*$") "*", a, "/")
    split(without(to, "[^/]*$") "*", b, "/")
    for (i = 1; a[i] == b[i] && a[i] != "*"; i++)
        shared = shared a[i] "/"
    upper = shared a[i]
    lower = shared b[i]
    print "folders", upper, lower
    if ((upper in depth) && (lower in depth) && depth[upper] > depth[lower])
        print "fault", from, "includes", to, "from a higher layer"
}

function read_layers(    line, words, count, i) {
    while ((getline line <layers) > 0) {
        count = line ~ /^#/ ? 0 : split(line, words, " ")
        for (i = 2; i <= count; i++)
            depth[words[1] "/" words[i]] = i
    }
}

function is_private(from, to) {
    if (from ~ /^lib\/zlib\//)
        return to ~ /^lib\// && to !~ /^lib\/zlib\//
    return from ~ /^(cli|archive-filter|bindings|docs|tests\/reference)\// && to ~ /^lib\//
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
            print "fault", file, "includes the private header", header
    }
    close(file)
}

{ known[normalised($0)] }

END {
    read_layers()
    for (file in known)
        scan(file)
}
