# Prints each clock's Fmax beside its real rate, and exits with 1 if any clock misses that rate.
# Usage: awk -v max_mhz=MHZ -f fmax.awk clocks.txt nextpnr.log
# clocks.txt has a line "MHZ NAME ALIAS..." for each clock. Any other clock must reach max_mhz.

FILENAME == "clocks.txt" {
    names[++clock_count] = $2
    rates[$2] = $1
    for (i = 2; i <= NF; i++) clock_by_alias[$i] = $2
    next
}

# The last line for a clock is the result after routing.
/Max frequency for clock/ {
    split($0, fields, "'")
    name = fields[2]
    gsub(/^\$glbnet\$|_\$glb_clk$|\$SB_IO_IN|\$TRELLIS_IO_IN/, "", name)
    if (!(name in clock_by_alias)) {
        names[++clock_count] = clock_by_alias[name] = name
        rates[name] = max_mhz
        remarks[name] = ", whose rate is unknown"
    }
    fmax[clock_by_alias[name]] = $(NF - 5)
}

END {
    for (i = 1; i <= clock_count; i++) {
        name = names[i]
        is_missed = (name in fmax) && fmax[name] + 0 < rates[name] + 0
        miss_count += is_missed
        printf "  Fmax         %s, for a clock of %.6g MHz (%s%s)%s\n", name in fmax ? fmax[name] " MHz" : "no path",
            rates[name] + 0, name, remarks[name], is_missed ? ": MISSED" : ""
    }
    if (miss_count) print "The design missed timing; nextpnr.log has the critical path."
    exit miss_count > 0
}
