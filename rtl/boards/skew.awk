# Computes the delay from the clock source to each LCD pin, subtracts the resulting skew from the
# simulated slack, prints both, and exits with 1 if a rule then breaks.
# Usage: awk -f skew.awk signals.txt slack.txt pads.txt lcd.sdf
#        awk -v max_skew_ns=NS -f skew.awk signals.txt slack.txt   (a vendor's tool bounds the skew)
# The lines of the first three files are "SIGNAL PORT", "RULE NS" and "PORT CELL". The rule
# MARGIN_NS limits the skew between any two pins. A node of the timing graph is "CELL/PIN".

function get_cell(node) {
    sub(/\/[^\/]*$/, "", node)
    return node
}

# Adds an arc. `rise` and `fall` are SDF triples "MIN:TYPICAL:MAX" in ps.
function add_arc(from, to, rise, fall,    delays, arc) {
    split(rise ":" fall, delays, ":")
    arc_source[arc = to SUBSEP (++arc_count[to])] = from
    arc_min[arc] = (delays[1] < delays[4] ? delays[1] : delays[4]) / 1000
    arc_max[arc] = (delays[3] > delays[6] ? delays[3] : delays[6]) / 1000
}

# Extends the delay range of `key` to include that of the node `source` plus an arc's delays.
function merge_delay(key, source, min_ns, max_ns) {
    if (!(source in earliest)) return
    min_ns += earliest[source]
    max_ns += latest[source]
    if (!(key in earliest) || min_ns < earliest[key]) earliest[key] = min_ns
    if (!(key in latest) || max_ns > latest[key]) latest[key] = max_ns
}

# Sets earliest[node] and latest[node] if a clock reaches `node`. Paths start at the roots of the
# clock trees, so constants and asynchronous inputs do not count.
# The stack is explicit, because mawk limits the depth of recursion.
function compute_arrival(node, is_clock,    stack, depth, i) {
    if (node in visited) return
    for (stack[depth = 1] = node; depth > 0;) {
        node = stack[depth]
        if (node in visited) {
            depth--
            if (is_clock && !arc_count[node]) earliest[node] = latest[node] = 0
            for (i = 1; i <= arc_count[node]; i++)
                merge_delay(node, arc_source[node, i], arc_min[node, i], arc_max[node, i])
            continue
        }
        visited[node]
        for (i = 1; i <= arc_count[node]; i++)
            if (!(arc_source[node, i] in visited)) stack[++depth] = arc_source[node, i]
    }
}

# Returns the maximum time by which the signal group `late` lags the group `early`.
function get_skew(late, early) {
    if (max_skew_ns) return late == early && late != "all" ? 0 : max_skew_ns
    return (late in latest) && (early in earliest) ? latest[late] - earliest[early] : 0
}

function get_rule_skew(rule) {
    if (rule == "e-cycle") return 0  # both edges are rises of E
    if (rule == "addr-setup") return get_skew("address", "enable")
    if (rule == "addr-hold") return get_skew("enable", "address")
    if (rule == "data-setup") return get_skew("data", "enable")
    if (rule == "data-hold") return get_skew("enable", "data")
    return rule == "MARGIN_NS" ? get_skew("all", "all") : get_skew("enable", "enable")
}

function print_pin_delay(signal, port,    cell, node, source, key, is_found) {
    cell = port in pad_cell ? pad_cell[port] : port
    key = "signal " signal
    for (node in pad_inputs) {
        if (pad_inputs[node] != cell) continue
        is_found = 1
        source = node in register_clock ? register_clock[node] : node
        compute_arrival(source, 0)
        merge_delay(key, source, 0, 0)
    }
    if (!(key in earliest)) {
        printf "  pin delay    %-4s %s\n", signal, is_found ? "constant or unclocked" : "not given by nextpnr, so not checked"
        return
    }
    merge_delay(signal ~ /^E/ ? "enable" : signal ~ /^DB/ ? "data" : "address", key, 0, 0)
    merge_delay("all", key, 0, 0)
    printf "  pin delay    %-4s %.2f%s ns\n", signal, earliest[key],
        (latest[key] > earliest[key] ? sprintf(" to %.2f", latest[key]) : "")
}

FILENAME == "signals.txt" { signals[++signal_count] = $1; ports[signal_count] = $2; next }
FILENAME == "slack.txt" { rules[++rule_count] = $1; slack[$1] = $2; next }
FILENAME == "pads.txt" { pad_cell[$1] = $2; next }

{ gsub(/\\/, ""); gsub(/[()]/, " ") }
$1 == "INSTANCE" { instance = $2 }
$1 == "IOPATH" { add_arc(instance "/" $2, instance "/" $3, $4, $5) }
$1 == "SETUPHOLD" { register_clock[instance "/" $3] = instance "/" $5 }
$1 == "INTERCONNECT" {
    add_arc($2, $3, $4, $5)
    if ($3 !~ /\/(D_OUT_[01]|OUTPUT_ENABLE|I|T|OEN)$/) next
    cell = get_cell($3)
    sub(/\$(sb_io|tr_io|iob)$/, "", cell)
    pad_inputs[$3] = cell
}

END {
    for (node in register_clock)
        if (arc_count[register_clock[node]]) compute_arrival(register_clock[node], 1)
    for (i = 1; !max_skew_ns && i <= signal_count; i++) print_pin_delay(signals[i], ports[i])
    for (i = 1; i <= rule_count; i++) {
        remaining = slack[rules[i]] - get_rule_skew(rules[i])
        is_broken = remaining < -0.0005
        if (is_broken) broken_rules = broken_rules "," rules[i]
        printf "  slack left   %-10s %9.2f ns, of %.2f ns before skew%s\n", rules[i], remaining,
            slack[rules[i]], is_broken ? ": BROKEN" : ""
    }
    if (rule_count) print "               This leaves out the pads, the board, the wires and the level shifter."
    if (!broken_rules) exit 0
    print "The skew of the LCD's pins breaks " substr(broken_rules, 2) (max_skew_ns ? ", as the constraints allow " \
        max_skew_ns " ns." : " after routing.") " Add a clock cycle between the edges, or raise MARGIN_NS."
    exit 1
}
