# Derives the rate of every clock in a synthesised netlist, which is the input. $port_mhz maps input
# ports to rates, and $input_mhz is the rate of any other clock input. $divisors has a line
# "NET DIVISOR" for each register that drives a clock. $query selects the output.

.modules[$top] as $design

# Returns {bit, name} for each bit of a port or net entry, with the name that nextpnr uses.
| def list_bits: .key as $name | .value | (.offset // 0) as $low | (.bits | length) as $width
    | .upto as $ascending | .bits | to_entries[]
    | {bit: (.value | tostring), name: (if $width == 1 and $low == 0 then $name
        else "\($name)[\($low + if $ascending == 1 then $width - 1 - .key else .key end)]" end)};
def list_connections($direction): . as $cell | .connections | to_entries[]
    | select($cell.port_directions[.key] == $direction) | {$cell, port: .key, bit: (.value[] | tostring)};
def is_clock_pin: (.port | test("^([RW]?CLK[ABN]?|CLOCK|WCK|SCLK|(IN|OUT)PUT_CLK)$"))
    or (.port == "C" and (.cell.type | startswith("SB_DFF")));
def get_parameter($name; $default): .parameters[$name] // $default
    | if type == "string" and test("^[01]+$") then reduce explode[] as $digit (0; 2 * . + $digit - 48)
      elif type == "string" then rtrimstr(" ") else . end;
def round_mhz: . * 1e6 | round / 1e6;

[$design.ports | to_entries[] | list_bits] as $ports
| INDEX($design.cells[] | list_connections("output"); .bit) as $drivers
| [$design.cells[] | list_connections("input") | select(is_clock_pin)] as $clock_pins
| ([$divisors | splits("\n") | select(. != "") | split(" ") | {(.[0]): (.[1] | tonumber)}] | add) as $divisor
| ($design.netnames | to_entries | map(select(.value.hide_name == 0))) as $nets

# Returns the names of a bit, ports first and then by depth in the hierarchy and by length.
| def list_names: . as $bit | [$ports[] | select(.bit == $bit).name]
    + ([$nets[] | select(any(.value.bits[]; tostring == $bit)) | list_bits | select(.bit == $bit).name]
        | sort_by(test("_(SB_|TRELLIS_|LUT|DFF)"), (split(".") | length), length));

# Returns the oscillator rate in MHz of a driver, if it is an oscillator.
def get_oscillator_mhz: .cell
    | if .type == "SB_HFOSC" then 48 / pow(2; {parameters: {bits: (.parameters.CLKHF_DIV // "0b00")[2:4]}} | get_parameter("bits"; 0))
      elif .type == "SB_LFOSC" then 0.01
      elif .type == "OSCG" then 310 / get_parameter("DIV"; 128)
      elif .type | test("^OSC[HZ]?$")
      then (if get_parameter("DEVICE"; "") | test("-4") then 210 else 250 end) / get_parameter("FREQ_DIV"; 100)
      else empty end;

# Returns [input port, ratio] of a driver, if it is a PLL or a divider primitive.
def get_pll_ratio: .port as $port | .cell
    | if .type | startswith("SB_PLL40") then
        (if .type | endswith("PAD") then "PACKAGEPIN" else "REFERENCECLK" end) as $input
        | get_parameter("FEEDBACK_PATH"; "SIMPLE") as $feedback
        | get_parameter("PLLOUT_SELECT" + ($port | ltrimstr("PLLOUTCORE") | ltrimstr("PLLOUTGLOBAL")
            | if . == "" then . else "_PORT" + . end); "GENCLK") as $selection
        | ([4, 7, 4, 5][get_parameter("SHIFTREG_DIV_MODE"; 0)]) as $shift
        | [$input, if .type == "SB_PLL40_2_PAD" and ($port | endswith("A")) then 1
            else (get_parameter("DIVF"; 0) + 1) / (get_parameter("DIVR"; 0) + 1)
                * ({SIMPLE: pow(2; -get_parameter("DIVQ"; 0)), PHASE_AND_DELAY: $shift}[$feedback] // 1)
                / ({GENCLK: 1, GENCLK_HALF: 2}[$selection] // $shift) end]
      elif .type == "EHXPLLL" then
        ["CLKI", get_parameter("CLKFB_DIV"; 1) / get_parameter("CLKI_DIV"; 1) / get_parameter($port + "_DIV"; 8)
            * get_parameter(get_parameter("FEEDBK_PATH"; "CLKOP") | sub("INT_"; "CLK") + "_DIV"; 8)]
      elif .type == "rPLL" or .type == "PLLVR" then
        ["CLKIN", (get_parameter("FBDIV_SEL"; 0) + 1) / (get_parameter("IDIV_SEL"; 0) + 1)
            / ({CLKOUTD: get_parameter("DYN_SDIV_SEL"; 2), CLKOUTD3: 3}[$port] // 1)]
      elif .type == "CLKDIV" then ["HCLKIN", 1 / (get_parameter("DIV_MODE"; "2") | tonumber)]
      else empty end;

# Returns {mhz, dividers} for the fastest source of a bit; nothing for a constant. $path holds the
# bits already visited, and so ends a feedback loop.
def trace_clock($path): . as $bit | select(IN($path[]) | not) | $drivers[$bit] as $driver
    | def trace_input: tostring | trace_clock($path + [$bit]);
    if $driver == null then
        $ports[] | select(.bit == $bit) | {mhz: ($port_mhz[.name] // ($input_mhz | select(. != "") | tonumber)), dividers: []}
    elif $driver.port == "LOCK" then empty
    else $driver | first(
        {mhz: get_oscillator_mhz, dividers: []},
        (get_pll_ratio as [$input, $ratio] | .cell.connections[$input][] | trace_input | .mhz *= $ratio),
        (.cell | select(.type | test("DFF|_FF$")) | ($bit | list_names[0]) as $name
            | list_connections("input") | select(is_clock_pin).bit | trace_input
            | .mhz /= ($divisor[$name] // 2) | .dividers += [$name]),
        # A buffer, gate or multiplexer passes the rate of its fastest input.
        ([.cell | list_connections("input", "inout").bit | trace_input] | max_by(.mhz) | values))
    end;

def list_clocks: $clock_pins | map(.bit) | unique[] | . as $bit | trace_clock([]) + {names: ($bit | list_names)}
    | .mhz |= round_mhz;

def check_expected_rate: $nets[].value | select(.attributes.expected_hz)
    | ({parameters: .attributes} | get_parameter("expected_hz"; 0) / 1e6) as $expected
    | .bits[0] | tostring | trace_clock([]) | select(.mhz / $expected - 1 | fabs > 0.02)
    | "The board contradicts itself: lcd_demo has a clock of \(.mhz | round_mhz) MHz, but is set up for "
        + "\($expected) MHz. Compare CLK_MHZ in board.conf with top.v.\n" | halt_error(1);

if $query == "dividers" then [list_clocks.dividers[]] | unique[]
elif $query == "rates" then check_expected_rate, (list_clocks | "\(.mhz) \(.names | join(" "))")
elif $query == "pcf" then list_clocks | "set_frequency \(.names[0]) \(.mhz)"
elif $query == "lpf" then list_clocks | "FREQUENCY NET \"\(.names[0])\" \(.mhz) MHZ;"
# "PORT CELL" for each port whose pad is instantiated. nextpnr names any other pad after its port.
elif $query == "pads" then INDEX($ports[]; .bit) as $port | $design.cells | to_entries[] | .key as $name
    | .value | select(.type | test("^(SB_IO|TRELLIS_IO|BB|OB|TBUF|IOBUF)")).connections
    | (.PACKAGE_PIN // .B // .IO // .O)[0] | $port[tostring] | values | "\(.name) \($name)"
else empty end
