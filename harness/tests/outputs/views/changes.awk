# Turns what fst2vcd prints into a line for each change: the time in ps, the name, and the value.
$1 == "$var" { names[$4] = $5 }
/^#/ { time = substr($0, 2) }
/^[01xz]/ { print time, names[substr($0, 2)], substr($0, 1, 1) }
/^[bs]/ {
    value = substr($1, 2)
    gsub(/\\040/, " ", value)
    gsub(/\\'/, "'", value)
    gsub(/\\\?/, "?", value)
    print time, names[$2], value
}
