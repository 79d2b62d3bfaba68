# SPDX-License-Identifier: BSD-2-Clause
# Draws the suite "levels" of medians.tsv as SVG: size against speed, for each direction.

function x_of(panel, speed) {
    return LEFT + panel * (WIDTH + GAP) + WIDTH * log(speed / least[panel]) / log(most[panel] / least[panel])
}

function y_of(size) {
    return TOP + HEIGHT * log(largest / size) / log(largest / smallest)
}

function text(x, y, anchor, colour, words) {
    printf "<text x='%.1f' y='%.1f' text-anchor='%s' fill='%s'>%s</text>\n", x, y, anchor, colour, words
}

function line(x1, y1, x2, y2, colour) {
    printf "<path d='M%.1f %.1fL%.1f %.1f' stroke='%s'/>\n", x1, y1, x2, y2, colour
}

function draw_axes(panel,    left, tick, step, i) {
    left = LEFT + panel * (WIDTH + GAP)
    for (tick = 0.1; tick <= most[panel]; tick *= (i++ % 3 == 1 ? 2.5 : 2)) {
        if (tick < least[panel])
            continue
        line(x_of(panel, tick), TOP, x_of(panel, tick), TOP + HEIGHT, "#e4e4e4")
        text(x_of(panel, tick), TOP + HEIGHT + 16, "middle", "#555", tick)
    }
    for (step = 1000; (largest - smallest) / step > 14; step *= 10)
        continue
    for (tick = step * int(smallest / step + 1); tick < largest; tick += step) {
        line(left, y_of(tick), left + WIDTH, y_of(tick), "#e4e4e4")
        text(left - 6, y_of(tick) + 4, "end", "#555", tick / 1e6)
    }
    text(left, TOP - 10, "start", "#000", "compressed size, MB")
    text(left + WIDTH / 2, TOP + HEIGHT + 36, "middle", "#000", (panel ? "decoding" : "encoding") ", MB/s")
}

# Whether a label that ends at (x, y) would cover a point, or a label to the left of that point.
function is_crowded(panel, own, x, y,    i, across, down) {
    for (i = 1; i <= count; i++) {
        across = x - x_of(panel, speed[i, panel])
        down = y - y_of(size[i])
        if (i != own && across > 0 && across < LABEL_WIDTH && down * down < LINE_HEIGHT * LINE_HEIGHT)
            return 1
    }
    return 0
}

# A crowded label moves off its row, upwards and downwards in turn. None may leave the picture.
function label_peer(panel, i, x, y, colour) {
    if (x < LETTER_WIDTH * length(name[i]))
        text(x + 7, y + 4, "start", colour, name[i])
    else if (!is_crowded(panel, i, x, y))
        text(x - 7, y + 4, "end", colour, name[i])
    else if (moved[panel]++ % 2)
        text(x, y + 4 + LINE_HEIGHT, "middle", colour, name[i])
    else
        text(x, y + 4 - LINE_HEIGHT, "end", colour, name[i])
}

# The levels make one curve, and those with --fast-decode another. A peer is on neither.
function curve_of(i) {
    return name[i] !~ /^zpz/ ? "peer" : name[i] ~ /--fast-decode/ ? "fast-decode" : "levels"
}

# Only the first point of this curve spells the option out.
function label_fast_decode(i, x, y, is_first) {
    if (is_first)
        text(x, y - 8, "middle", COLOUR["fast-decode"], substr(name[i], length("zpz ") + 1))
    else
        text(x + 7, y + 4, "start", COLOUR["fast-decode"], substr(name[i], length("zpz ") + 1, 2))
}

function draw_points(panel,    i, x, y, curve, colour, last_x, last_y) {
    for (i = 1; i <= count; i++) {
        if (size[i] > largest)
            continue
        x = x_of(panel, speed[i, panel])
        y = y_of(size[i])
        curve = curve_of(i)
        colour = COLOUR[curve]
        if (curve != "peer" && curve in last_x)
            line(last_x[curve], last_y[curve], x, y, colour)
        printf "<circle cx='%.1f' cy='%.1f' r='3.5' fill='%s'/>\n", x, y, colour
        if (curve == "peer")
            label_peer(panel, i, x, y, colour)
        else if (curve == "fast-decode")
            label_fast_decode(i, x, y, !(curve in last_x))
        else if (name[i] ~ /[12369]$/)
            text(x + (name[i] ~ /[69]$/ ? -14 : 7), y + 16, "start", colour, name[i])
        last_x[curve] = x
        last_y[curve] = y
    }
}

BEGIN {
    FS = "\t"
    LEFT = 50; TOP = 30; WIDTH = 380; HEIGHT = 320; GAP = 60
    LABEL_WIDTH = 60; LETTER_WIDTH = 8; LINE_HEIGHT = 12
    COLOUR["levels"] = "#c2410c"; COLOUR["fast-decode"] = "#15803d"; COLOUR["peer"] = "#1d4f91"
}

# Of a folder, only the total is drawn.
$1 == "levels" && $6 == "" {
    name[++count] = $3
    sub(/ -b16/, "", name[count])
    size[count] = $8
    speed[count, 0] = $7 / 1e6 / ($9 + 1e-6)
    speed[count, 1] = $7 / 1e6 / ($12 + 1e-6)
    if (count == 1 || $8 < smallest)
        smallest = $8
}

# Programs whose output is far larger would squeeze the rest together, and are left out.
END {
    for (i = 1; i <= count; i++)
        if (size[i] < 2.1 * smallest && size[i] * 1.02 > largest)
            largest = size[i] * 1.02
    smallest *= 0.95
    print "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 900 400' font-family='sans-serif' font-size='12'>"
    print "<rect width='900' height='400' fill='#fff'/>"
    for (panel = 0; panel < 2 && count; panel++) {
        for (i = 1; i <= count; i++) {
            if (size[i] <= largest && (!least[panel] || speed[i, panel] / 2.2 < least[panel]))
                least[panel] = speed[i, panel] / 2.2
            if (size[i] <= largest && speed[i, panel] * 1.8 > most[panel])
                most[panel] = speed[i, panel] * 1.8
        }
        draw_axes(panel)
        draw_points(panel)
    }
    print "</svg>"
}
