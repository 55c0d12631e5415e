# Adapts nextpnr's routed ECP5 netlist to ecp5_cells.v and adds a port pin_N for each pad in use.
.modules |= (
    first(.[]) as $top
    | {top: {
        ports: [$top.cells[] | select(.type == "TRELLIS_IO")
            | {key: "pin_\(.attributes.LOC)",
               value: {direction: (.parameters.DIR | ascii_downcase), bits: .connections.B}}]
            | from_entries,
        cells: $top.cells | map_values(
            .connections |= with_entries(select(.value != []))
            | if .type == "TRELLIS_FF" then .connections |= {LSR: ["0"]} + .
              elif .type == "TRELLIS_COMB" then
                  .connections |= {A: ["1"], B: ["1"], C: ["1"], D: ["1"]} + .
                  | .parameters.IS_WIDER = if .connections.FXA then 1 else 0 end
              else . end)}})
