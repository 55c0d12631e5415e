# Gives each bit of a VCD a channel of its own, called D0, D1 and so on, in an order set by `seed`.
# Writes "NAME CHANNEL" for each to the file `key`.
function print_bits(id, value,    bit) {
    while (length(value) < widths[id])
        value = "0" value
    for (bit = 1; bit <= widths[id]; bit++)
        print substr(value, bit, 1) "c" channels[firsts[id] + bit]
}

$1 == "$var" {
    firsts[$4] = count
    widths[$4] = $3
    for (bit = $3 - 1; bit >= 0; bit--)
        names[++count] = $3 == 1 ? $5 : "db" bit
    next
}

$1 == "$enddefinitions" {
    for (i = 1; i <= count; i++) {
        seed = (seed * 75 + 74) % 65537
        other = 1 + seed % i
        channels[i] = channels[other]
        channels[other] = i - 1
    }
    for (i = 1; i <= count; i++) {
        print "$var wire 1 c" i - 1 " D" i - 1 " $end"
        print tolower(names[i]), "D" channels[i] >key
    }
    print
    in_body = 1
    next
}

!in_body { print; next }

{
    for (i = 1; i <= NF; i++) {
        if ($i ~ /^[#$]/)
            print $i
        else if ($i ~ /^b/) {
            print_bits($(i + 1), substr($i, 2))
            i++
        } else
            print_bits(substr($i, 2), substr($i, 1, 1))
    }
}
