# Prints the interface of each Verilog module in declaration order, one item per line:
# "MODULE parameter NAME=DEFAULT" or "MODULE input|output|inout [RANGE]NAME".
{ sub(/\/\/.*/, "") }
$1 == "module" { module = $2; next }
/^\);/ { module = "" }
module != "" && $1 ~ /^(parameter|input|output|inout)$/ {
    kind = $1
    $1 = ""
    gsub(/ (wire|reg|integer|real) /, " ")
    if (kind == "parameter")
        sub(/^ *\[[^]]*\]/, "")
    else
        sub(/=.*/, "")
    gsub(/ |, *$/, "")
    item_count = split($0, items, ",")
    for (i = 1; i <= item_count; i++)
        print module, kind, items[i]
}
