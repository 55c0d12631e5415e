# Answers design.sh's $query about the user's design, whose Yosys netlist is the input. $report[0] is
# the JSON report of its simulation, once that exists. $board[0] is the parsed CONSTRAINTS file if
# the design is the top level, and otherwise lists the inputs that the board does not have.

def exit_with_error: "\(.)\n" | halt_error(2);

first(.modules[] | select(.attributes.top)) as $design
| $report[0] as $run
| $board[0] as $board
| ($board | has("pins")) as $is_top_level
| (($is_top_level | not) and ($design.parameter_default_values // {} | has("CLK_HZ"))) as $sets_clk_hz
| [$design.ports | to_entries[] | .value + {name: .key} | (.offset // 0) as $low
    | . + {$low, high: ($low + (.bits | length) - 1)}] as $ports
| INDEX($ports[]; .name) as $port
| (env.LCDSIM_CLOCK // "") as $clock
| (env.LCDSIM_RESET // "") as $reset

# Inputs

| def list_bit_names: .name as $name | if .high == 0 then $name else "\($name)[\(range(.low; .high + 1))]" end;
def list_input_bits: $ports[] | select(.direction == "input") | list_bit_names;
def match_name($pattern): select(test("(^|_)(\($pattern))[0-9]*(_|$|\\[)"; "i"));
def find_inputs($pattern): [$ports[] | select(.direction == "input" and .low == .high) | .name | match_name($pattern)];
def get_idle_level: if test("^n_?|_n($|_|\\[)|_b($|\\[)"; "i") then 1 else 0 end;
def require_input($option): select($port[sub("\\[.*"; "")].direction == "input")
    // ("\($option): the design has no input \(.)" | exit_with_error);
def to_hz: . * 1e6 | round;

# Returns the clock port; nothing if the design has only an on-chip oscillator.
def find_clock_port:
    if $clock != "" then $clock | require_input("CLOCK")
    else find_inputs("(sys|[a-z])?(clk|clock)([0-9]+m(hz)?|in|i)?") - find_inputs("en|enable")
        | if length == 1 then .[0]
          elif . == [] and any($design.cells[].type; test("^(SB_[HL]F|[HL]S)?OSC[GHZ]?$")) then empty
          else "The design has \(if . == [] then "no input named as a clock" else "several clocks" end); "
            + "give the one for the board's oscillator as CLOCK=PORT." | exit_with_error end
    end;
def parse_clk_hz: env.LCDSIM_CLK_HZ // "" | select(. != "")
    | (gsub("_"; "") | select(test("^[1-9][0-9]*$")) | tonumber / 1e6)
        // ("CLK_HZ is '\(.)'; expected a rate in Hz, such as 12000000" | exit_with_error);

# Returns an object that maps each clock input of a top level to its rate in MHz.
def get_clock_rates: [list_input_bits | {key: ., value: (
        if $board.pins[.] == $board.oscillator_pin then $board_mhz | tonumber else $board.mhz[.] end)}
        | select(.value)] | from_entries
    | if . == {} or $clock != "" then
        reduce find_clock_port as $name (.; .[$name] //= parse_clk_hz
            // ("The rate of the clock \($name) is unknown; give it as CLK_HZ=12000000." | exit_with_error))
      else reduce (parse_clk_hz as $mhz | select(all(.[]; . != $mhz)) | $mhz) as $mhz (.;
        (find_inputs("clk|clock") - keys)[0] as $name | if $name then .[$name] = $mhz
        else "CLK_HZ is \($mhz | to_hz), but the board or the constraints give \(
            to_entries | map("\(.key) \(.value) MHz") | join(", ")); leave it out." | exit_with_error end) end;

def parse_reset_option: $reset | select(. != "")
    | (capture("^(?<name>.+)=(?<level>[01])$") // ("RESET is '\(.)'; write it as RESET=rst_n=0" | exit_with_error))
    | .name |= require_input("RESET");
def list_resets: [parse_reset_option] | if . != [] then .
    else [$run.assumptions[] | capture("^chose --reset '?(?<name>[^=]+)=(?<level>[01])")] end;
def reject_resets: select([match_name("n?(rst|reset)n?")] == [] and . != ([parse_reset_option.name][0]));
def find_button: first(find_inputs("n?(btn|button|key)")[] | reject_resets);
def find_serial_input: first(find_inputs("(uart|usb|serial)?rxd?|uart_?in|serial_?in")[]);

# Returns the inputs of a top level that are high when idle.
def list_high_inputs: (get_clock_rates | keys) as $clocks | list_input_bits | reject_resets | select(IN($clocks[]) | not)
    | select(IN($board.pull_ups[], find_serial_input) or ([match_name("n?(btn|button|key|sw)") | get_idle_level] == [1]));

def list_run_options: (parse_reset_option | "--reset=\(.name)=\(.level)"),
    if $is_top_level then
        (get_clock_rates | to_entries[] | "--clock=\(.key)=\(.value | to_hz)Hz"), "--tie=\(list_high_inputs)=1"
    else ($board_mhz | tonumber | to_hz) as $hz | "--clock=\(find_clock_port)=\($hz)Hz",
        (find_button | "--tie=\(.)=\(get_idle_level)"), "--tie=\(find_serial_input)=1",
        (select($sets_clk_hz) | "--param=CLK_HZ=\($hz)") end;

# LCD pins

# Returns the port bits of the data bus, from DB7 down.
def list_data_bits: $run.pins
    | if .db then .db | capture("^(?<name>[^[]+)(\\[(?<from>[0-9]+):(?<to>[0-9]+)\\])?$")
        | $port[.name] as $bus | (if $bus.upto == 1 then [$bus.low, $bus.high] else [$bus.high, $bus.low] end) as [$left, $right]
        | (.from // $left | tonumber) as $from | (.to // $right | tonumber) as $to
        | (if $to < $from then -1 else 1 end) as $step
        | [.name + "[\(range($from; $to + $step; $step))]"]
    else [.["db\(range(7; -1; -1))"] | values] end;
def get_net: capture("^(?<name>[^[]+)(\\[(?<bit>[0-9]+)\\])?$") | $port[.name] as $bus
    | (.bit // $bus.low | tonumber) as $bit | $bus.bits[if $bus.upto == 1 then $bus.high - $bit else $bit - $bus.low end];
def can_read: $run.pins.rw != null and ($run.pins.rw | get_net) != "0";

def list_signals: (("e", "e2", "rs", "rw", "scl", "sda") as $pin | $run.pins[$pin] | values | "\($pin | ascii_upcase) \(.)"),
    (list_data_bits | to_entries | reverse[] | "DB\(7 - .key) \(.value)");

# Returns "RULE NS" for each unwaived rule that depends on the delays of the pins.
def list_slack: ["\(env.LCDSIM_WAIVE) \(env.LCDSIM_ARGS)" | splits("[ ,=]")] as $waived
    | $run.slack // {} | to_entries[] | select(.key | test("^(e-(cycle|width|low)|(addr|data)-(setup|hold))$"))
    | select(.key | IN($waived[]) | not) | "\(.key) \(.value.worst_ns - .value.limit_ns)";

# Top level

def list_pins: [$ports[] | list_bit_names | {name: ., pin: ($board.pins[.] // $board.pins[. + "[0]"])}]
    | (map(select(.pin == null).name) | select(. != [])
        | "CONSTRAINTS: \(env.LCDSIM_CONSTRAINTS) has no pin for \(join(", "))" | exit_with_error),
      (group_by(.pin)[] | select(length > 1)
        | "CONSTRAINTS: \(map(.name) | join(" and ")) are on the same pin, \(.[0].pin)" | exit_with_error),
      (.[] | "\(.name) \(.pin)");

def list_warnings: (select(can_read)
        | "Warning: the design can read the module, which then drives DB to 5 V and can damage the FPGA.",
          "Connect DB through a two-way level shifter; see \"Level shifting\" in docs/fpga.md."),
    (select($run.pins.sda)
        | "Warning: most backpacks pull SCL and SDA up to 5 V; see \"A backpack's pull-ups\" in docs/fpga.md.");

# Adapter

def has_board_input($name): $name | IN($board.constant_inputs[]) | not;

# Returns {name, net, description} for each input that the adapter drives or ties high.
def list_driven_inputs: ([find_button] == [] and has_board_input("button")) as $button_resets
    | [{name: find_clock_port, net: "clk", description: "the board's clock"},
    (list_resets[] | {name, net: (if .level == "1" then "reset" else "!reset" end),
        description: "reset at the start\(if $button_resets then ", and by the button" else "" end)"}),
    (find_button | (get_idle_level == 1) as $is_active_low
        | if has_board_input("button") then {name: ., net: "\(if $is_active_low then "!" else "" end)pressed[1]", description: "the button"}
          else select($is_active_low) | {name: ., net: "1'b1", description: "tied high (released), as the board has no button"} end),
    (find_serial_input | {name: ., net: "uart_rx", description: (if has_board_input("uart_rx") then "the serial input"
        else "tied high (idle), as the board has no serial input" end)} | select(has_board_input("uart_rx")) // (.net = "1'b1"))];

def reject_extra_pins: (if $run.pins.scl then "drives an I²C backpack" elif $run.pins["e2"] then "has a second enable"
        elif any($run.assumptions[]; startswith("chose --clock")) then "has a second clock" else empty end)
    | "The design \(.), for which the board's own pins have no wire; give your pins as CONSTRAINTS=FILE." | exit_with_error;

def format_adapter: (list_driven_inputs | map({key: .name, value: .net}) | from_entries) as $net
    | ($board_mhz | tonumber | to_hz) as $hz
    | "// Generated by `make bitstream`. It instantiates your design in place of the demo.",
      "module lcd_demo #(parameter CLK_HZ = 0, parameter BUS_WIDTH = 4) (",
      "    (* expected_hz = \($hz) *) input wire clk,",
      "    input wire button, input wire uart_rx, output wire alive, output wire garbled,",
      "    output wire lcd_e, output wire lcd_rs, output wire [7:8-BUS_WIDTH] lcd_db);",
      "  reg [4:0] reset_timer = 0;",
      "  reg [1:0] pressed = 0;",
      "  always @(posedge clk) {reset_timer, pressed} <= {reset_timer + {4'd0, !reset_timer[4]}, pressed[0], button};",
      "  reg reset = 1;",
      "  always @(posedge clk) reset <= !reset_timer[4]\(if [find_button] == [] then " || pressed[1]" else "" end);",
      ($ports[] | "  wire [\(if .upto == 1 then "\(.low):\(.high)" else "\(.high):\(.low)" end)] user_\(.name);"),
      (list_input_bits | "  assign user_\(.) = \($net[.] // $net[sub("\\[.*"; "") | select($port[.].bits | length == 1)] // "1'b0");"),
      "  \($top) \(if $sets_clk_hz then "#(.CLK_HZ(\($hz))) " else "" end)user (",
      "      \([$ports[] | ".\(.name)(user_\(.name))"] | join(", ")));",
      "  wire [7:0] db = {\([list_data_bits[] | "user_\(.)"] + ["4'd0"] | .[:8] | join(", "))};",
      "  assign {lcd_e, lcd_rs, lcd_db} = {user_\($run.pins.e), user_\($run.pins.rs), db[7:8-BUS_WIDTH]};",
      "  assign {alive, garbled} = 2'b10;",
      "endmodule";

def describe_adapter: ([list_driven_inputs[].name, $run.pins[]] | map(sub("\\[.*"; ""))) as $connected
    | (list_driven_inputs[] | "  \(.name + " " * ([12 - (.name | length), 0] | max)) \(.description)"),
      ($ports | map(select(.name | IN($connected[]) | not)) | group_by(.direction == "input")[]
        | "  \(if .[0].direction == "input" then "tied low    " else "left open   " end) \(map(.name) | join(", "))");

if $query == "sets-clk-hz" then $sets_clk_hz
elif $query == "options" then list_run_options
elif $query == "may-read" then can_read
elif $query == "data-lines" then list_data_bits | length
elif $query == "waiver" then [$run.findings[] | select(.severity == "error") | .rule]
    | select(. != []) | " To build it all the same, add WAIVE=\(join(","))"
elif $query == "adapter" then reject_extra_pins, format_adapter
elif $query == "pins" then list_pins
elif $query == "signals" then list_signals
elif $query == "slack" then list_slack
elif $query == "warnings" then list_warnings
elif $query == "settings" then "TOP_MODULE=\($top)", "CLK_MHZ=", "PORT_MHZ=\(get_clock_rates | tojson | @sh)"
else "  design       \($run.source), on \($run.module)", (select($is_top_level | not) | describe_adapter) end
