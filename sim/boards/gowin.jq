# Adapts nextpnr's routed Gowin netlist to gowin_cells.v and adds a port pin_N for each pad in use.
# The netlist has no pin numbers, so ports of $synthesised are looked up in $constraints.

def get_location: .attributes.NEXTPNR_BEL | capture("R(?<row>[0-9]+)C(?<column>[0-9]+)_[A-Z]+(?<slice>[0-9]*)");
def get_tile: get_location | "\(.row) \(.column)";
# Returns a unique number for a slice's carry-in net, which the previous slice in the row drives.
def get_carry_net: get_location | map_values(tonumber) | 1e8 + (.row * 100 + .column) * 6 + .slice;

($constraints | [scan("IO_LOC \"([^\"]+)\" ([0-9]+)") | {key: .[0], value: .[1]}] | from_entries) as $pins
| $synthesised[0].modules.top as $unpacked
| ([$unpacked.ports | to_entries[] | .key as $name | .value | (.offset // 0) as $lowest
    | (.bits | length) as $width | .bits | to_entries[]
    | {key: "\(.value)", value: (if $width == 1 then $name else "\($name)[\(.key + $lowest)]" end)}]
    | from_entries) as $port_by_net
| .modules |= (
    (first(.[]).cells | map_values(.connections |= with_entries(select(.value != [])))) as $cells
    | ([$cells[] | select(.type == "RAMW") | {key: get_tile, value: .connections}] | from_entries) as $write_ports
    | {top: {
        ports: [$cells | to_entries[] | select(.value.type == "IOB")
            | $unpacked.cells[.key | rtrimstr("$iob")] as $buffer
            | (if $buffer.type == "IBUF" then ["input", "I", "O"] else ["output", "O", "I"] end)
                as [$direction, $outer, $inner]
            | {key: "pin_\($pins[$port_by_net["\($buffer.connections[$outer][0])"]])",
               value: {$direction, bits: .value.connections[$inner]}}] | from_entries,
        cells: $cells | map_values(
            if .type == "IOB" or .type == "RAMW" or .connections == {} then empty
            elif .type | startswith("MUX2") then .type = "MUX2"
            elif .type != "SLICE" then .
            # A narrower LUT has its truth table repeated, so unconnected inputs can be tied low.
            else .connections |= {A: ["0"], B: ["0"], C: ["0"], D: ["0"], CE: ["1"]} + .
                | if .parameters.ALU_MODE then .connections += {CIN: [get_carry_net], COUT: [get_carry_net + 1]}
                  elif .parameters.FF_TYPE == "RAM" then $write_ports[get_tile] as $write_port
                      | .connections += {CLK: $write_port.CLK, WRITE: $write_port.LSR,
                          WRITE_ADDRESS: ($write_port.A4 + $write_port.B4 + $write_port.C4 + $write_port.D4),
                          WRITE_DATA: $write_port[["A5", "B5", "C5", "D5"][get_location.slice | tonumber]]}
                  else . end
            end)}})
