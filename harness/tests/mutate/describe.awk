# Prints the source location and a description of a Yosys mutation. The inputs are the RTL file and
# then the mutation command.

NR == FNR { source[FNR] = $0; next }

{
    for (i = 2; i < NF; i += 2) {
        option[$i] = $(i + 1)
        # The last -src location is that of the mutated cell.
        if ($i == "-src" && split($(i + 1), at, /[:.-]/) == 6 && $(i + 1) ~ /lcd_ctrl/ && at[3] > 0)
            location = at[3] " " at[4] " " at[5] " " at[6]
    }
    split(location, at, " ")
    text = substr(source[at[1]], at[2], at[1] == at[3] ? at[4] - at[2] : 200)
    gsub(/ +/, " ", text)
    cell = option["-cell"]
    sub(/^\$/, "", cell)
    sub(/\$.*/, "", cell)
    printf "rtl/lcd_ctrl.v:%s\t%s%s on %s[%s] of %s%s%s\n", location == "" ? "?" : at[1], option["-mode"],
        "-ctrlbit" in option ? " by bit " option["-ctrlbit"] : "", option["-port"], option["-portbit"],
        cell, "-wire" in option ? " (" option["-wire"] ")" : "", text == "" ? "" : " in `" text "`"
}
