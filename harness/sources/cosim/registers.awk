# Extracts the registers of lcd_ctrl.v for the waveform. With -v as=config it prints the Verilator
# configuration that makes them readable; with -v as=list it prints REGISTER(NAME, WIDTH) for each.
# WIDTH is 0 if it depends on a parameter.
{ sub(/\/\/.*/, "") }
/^ *`ifn?def/ { conditions++ }
/^ *`endif/ { conditions-- }
/^  reg +(\[[^]]*\] *)?[a-z][a-z0-9]*(_[a-z0-9]+)* *[;=]/ && !conditions {
    range = name = $0
    gsub(/^  reg +(\[[^]]*\] *)?| *[;=].*/, "", name)
    gsub(/^  reg +|\].*| /, "", range)
    names[++count] = name
    widths[name] = range !~ /^\[/ ? 1 : range ~ /^\[[0-9]+:0$/ ? substr(range, 2) + 1 : 0
}
/<=/ { clocked = clocked " " substr($0, 1, index($0, "<=")) }

END {
    if (as == "config")
        print "`verilator_config"
    for (i = 1; i <= count; i++) {
        if (clocked !~ "[^a-z0-9_]" names[i] "[^a-z0-9_]")
            continue
        if (as == "config")
            printf "public_flat_rd -module \"lcd_ctrl\" -var \"%s\"\n", names[i]
        else
            printf "REGISTER(%s, %d)\n", names[i], widths[names[i]]
    }
}
