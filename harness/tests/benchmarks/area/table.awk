# Prints the results of measure.sh, one input file per design, and fails if a design misses its
# target.
BEGIN {
    max_cells["lcd_ctrl"] = 80
    min_mhz["lcd_ctrl"] = 170
    max_cells["lcd_printf"] = 300
    min_mhz["lcd_printf"] = 100
    max_cells["lcd_panel"] = 600
    min_mhz["lcd_panel"] = 50
    print "iCE40 HX8K, CLK_HZ=100000000, median Fmax of three seeds"
    printf "%-34s %6s %5s %9s\n", "design", "cells", "RAMs", "Fmax MHz"
}

{
    design = FILENAME
    sub(/\/[^\/]*$/, "", design)
    sub(/.*\//, "", design)
    verdict = ""
    if (design in max_cells) {
        met = $1 <= max_cells[design] && $3 >= min_mhz[design]
        missed += !met
        verdict = sprintf("  %s: at most %d cells, at least %d MHz", met ? "met" : "MISSED",
                          max_cells[design], min_mhz[design])
    }
    printf "%-34s %6d %5d %9.1f%s\n", design, $1, $2, $3, verdict
}

END { exit (missed > 0) }
