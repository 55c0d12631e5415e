-- Models of the oscillators and PLLs that primitives.c instantiates.

library ieee;
use ieee.std_logic_1164.all;

package lcdsim_clocks is
  procedure generate_clock(signal output : out std_ulogic; constant hz : real);
  procedure multiply_clock(signal input : in std_ulogic; signal output : out std_ulogic;
                     constant ratio : real);
  procedure drive_locked(signal input : in std_ulogic; signal output : out std_ulogic);
  function to_real(value : integer) return real;
  function to_real(value : real) return real;
  function to_real(value : string) return real;
  function parse_binary(value : string) return real;
  function is_high(level : std_ulogic) return boolean;
  function is_pad_driven(pin_type : real; output_enable : std_ulogic) return boolean;
  function get_ice40_divider(feedback_path : string; divq : real) return real;
  function get_gowin_rate(device : string) return real;
end package;

package body lcdsim_clocks is
  procedure toggle_clock(signal output : out std_ulogic; constant half : time) is
  begin
    loop
      wait for half;
      output <= '1';
      wait for half;
      output <= '0';
    end loop;
  end procedure;

  procedure generate_clock(signal output : out std_ulogic; constant hz : real) is
  begin
    output <= '0';
    wait for 500 fs;
    toggle_clock(output, 0.5 sec / hz);
  end procedure;

  procedure multiply_clock(signal input : in std_ulogic; signal output : out std_ulogic;
                     constant ratio : real) is
    constant cycles : positive := 4;
    variable start : time;
  begin
    output <= '0';
    wait until input = '1';
    start := now;
    for i in 1 to cycles loop
      wait until input = '1';
    end loop;
    toggle_clock(output, (now - start) / (real(2 * cycles) * ratio));
  end procedure;

  procedure drive_locked(signal input : in std_ulogic; signal output : out std_ulogic) is
  begin
    output <= '0';
    for i in 1 to 64 loop
      wait until input = '1';
    end loop;
    output <= '1';
    wait;
  end procedure;

  function to_real(value : integer) return real is
  begin
    return real(value);
  end function;

  function to_real(value : real) return real is
  begin
    return value;
  end function;

  function parse_binary(value : string) return real is
  begin
    return real(integer'value("2#" & value & "#"));
  end function;

  -- Parses a decimal such as "2.08", or a binary number such as "0b10".
  function to_real(value : string) return real is
    alias text : string(1 to value'length) is value;
  begin
    if text'length > 2 and text(1 to 2) = "0b" then
      return parse_binary(text(3 to text'right));
    end if;
    for i in text'range loop
      if text(i) = '.' then
        return real'value(text);
      end if;
    end loop;
    return real(integer'value(text));
  end function;

  function is_high(level : std_ulogic) return boolean is
  begin
    return level = '1';
  end function;

  -- Bits 5 and 4 of an SB_IO's PIN_TYPE select the enable, and 10 in bits 3 and 2 an unregistered output.
  function is_pad_driven(pin_type : real; output_enable : std_ulogic) return boolean is
    constant mode : natural := integer(pin_type) / 4;
  begin
    assert mode < 4 or mode = 2#0110# or mode = 2#1010#
      report "a registered PIN_TYPE of SB_IO is modelled only in the netlist, and not in GHDL" severity failure;
    return mode = 2#0110# or (mode = 2#1010# and output_enable = '1');
  end function;

  function get_ice40_divider(feedback_path : string; divq : real) return real is
  begin
    if feedback_path = "SIMPLE" then
      return 2.0 ** integer(divq);
    end if;
    return 1.0;
  end function;

  -- Devices of size 4, such as GW1N-4 and GW1NR-4B, have a 210 MHz oscillator.
  function get_gowin_rate(device : string) return real is
  begin
    for i in device'low to device'high - 1 loop
      if device(i to i + 1) = "-4" then
        return 210.0e6;
      end if;
    end loop;
    return 250.0e6;
  end function;
end package body;
