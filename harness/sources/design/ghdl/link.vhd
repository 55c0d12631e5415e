-- Support package for the generated bench and the adapted sources: conversions to and from bits,
-- and messages to lcdsim. GHDL's synthesis omits the translate_off regions.

library ieee;
use ieee.std_logic_1164.all;

package lcdsim_link is
  subtype bits is std_ulogic_vector;
  -- The type of lpm_mux's data, from Intel's library.
  type std_logic_2d is array (natural range <>, natural range <>) of std_logic;

  function to_bits(value : std_ulogic) return bits;
  function to_bits(value : bit) return bits;
  function to_bits(value : boolean) return bits;
  function to_bits(value : character) return bits;
  function to_bits(value : bit_vector) return bits;
  function to_bits(value : string) return bits;
  function to_bits(value : std_logic_2d) return bits;
  function to_bits(value : integer; width : positive := 32) return bits;
  function get_bit(value : bits; weight : natural) return std_ulogic;
  function get_width(value : bits) return natural;

  function from_bits(value : bits) return std_ulogic;
  function from_bits(value : bits) return bit;
  function from_bits(value : bits) return boolean;
  function from_bits(value : bits) return character;
  function from_bits(value : bits) return bit_vector;
  function from_bits(value : bits) return string;
  function to_clamped_integer(value : bits; min_value, max_value : integer) return integer;
  -- For arithmetic.c. Returns -1 if `value` is large or unknown, or if `other` does not fit its
  -- width.
  function to_small_integer(value : bits; other : integer) return integer;
  function add_integer(value : bits; step : integer) return bits;
  -- Returns the number of values of the narrowest register that holds `max_value`.
  function get_modulus(max_value : integer) return positive;
  -- Truncates or zero-extends `value` to `width` bits.
  function resize_bits(value : bits; width : natural) return bits;

  -- Returns a two-bit tag for the type, followed by the value; a real is in thousandths.
  function encode_generic(value : integer) return std_logic_vector;
  function encode_generic(value : real) return std_logic_vector;
  function encode_generic(value : string) return std_logic_vector;
  function encode_generic(value : std_logic_vector) return std_logic_vector;
  function encode_generic(value : bit_vector) return std_logic_vector;
  function encode_generic(value : std_ulogic) return std_logic_vector;
  function encode_generic(value : boolean) return std_logic_vector;

  -- pragma translate_off
  -- The clocks for internal nets, and whether signals are recorded at any rate of change.
  signal net_clocks : bits(0 to 7) := (others => '0');
  signal shows_all : boolean := false;

  -- Converts the bench's weak pull on an inout line to the level that the design reads.
  function to_strong(level : std_ulogic) return std_ulogic;
  function to_strong(levels : bits) return bits;

  function format_bits(value : bits) return string;
  procedure send_message(kind : character; message : string);
  -- Asks lcdsim for the path to open in place of the design's file name.
  impure function resolve_path(name : string; kind : file_open_kind) return string;

  type change_rate is record
    last, before_last, period : time;
    regular, changes : natural;
    too_fast : boolean;
  end record;
  constant initial_change_rate : change_rate := (0 fs, 0 fs, 0 fs, 0, 0, false);
  -- Reports a signal's value for the waveform, until it is detected as a fast counter or clock.
  procedure report_signal(variable rate : inout change_rate; kind : character; name : string; value : bits);

  -- Records an event of drivers.h, and sends those of the current time.
  procedure record_event(event : natural);
  procedure send_events;

  -- Values that lcdsim loads into the design while is_loading; see vhdl_netlist/comparison.c.
  signal is_loading : boolean := false;
  constant inner_clock_delay : time := 100 ns;
  impure function register_value(path : string) return natural;
  procedure set_value(id : natural; value : bits);
  impure function has_value(id : natural) return boolean;
  impure function get_value(id : natural) return bits;
  impure function get_integer(id : natural; is_signed : boolean) return integer;
  -- Returns `width` bits of a black box's output, with `clock` in place of each 'H'.
  impure function get_output(id, width : natural; clock : std_ulogic) return bits;
  -- pragma translate_on
end package;

package body lcdsim_link is
  function to_bits(value : std_ulogic) return bits is
  begin
    return (0 => value);
  end function;

  function to_bits(value : bit) return bits is
  begin
    return (0 => to_stdulogic(value));
  end function;

  function to_bits(value : boolean) return bits is
  begin
    return to_bits(boolean'pos(value), 1);
  end function;

  function to_bits(value : character) return bits is
  begin
    return to_bits(character'pos(value), 8);
  end function;

  function to_bits(value : std_logic_2d) return bits is
    variable result : bits(0 to value'length(1) * value'length(2) - 1);
    variable index : natural := 0;
  begin
    for row in value'range(1) loop
      for column in value'range(2) loop
        result(index) := value(row, column);
        index := index + 1;
      end loop;
    end loop;
    return result;
  end function;

  function to_bits(value : bit_vector) return bits is
  begin
    return to_stdulogicvector(value);
  end function;

  function to_bits(value : string) return bits is
    alias text : string(1 to value'length) is value;
    variable result : bits(1 to 8 * value'length);
  begin
    for i in text'range loop
      result(8 * i - 7 to 8 * i) := to_bits(text(i));
    end loop;
    return result;
  end function;

  function to_bits(value : integer; width : positive := 32) return bits is
    variable rest : integer := value;
    variable result : bits(width - 1 downto 0) := (others => '0');
  begin
    for i in result'reverse_range loop
      if rest mod 2 = 1 then
        result(i) := '1';
      end if;
      rest := (rest - rest mod 2) / 2;
    end loop;
    return result;
  end function;

  function get_bit(value : bits; weight : natural) return std_ulogic is
    alias ordered : bits(value'length - 1 downto 0) is value;
  begin
    return ordered(weight);
  end function;

  function get_width(value : bits) return natural is
  begin
    return value'length;
  end function;

  function from_bits(value : bits) return std_ulogic is
  begin
    return value(value'right);
  end function;

  function from_bits(value : bits) return bit is
  begin
    return to_bit(value(value'right));
  end function;

  function from_bits(value : bits) return boolean is
  begin
    return value(value'right) = '1';
  end function;

  function from_bits(value : bits) return character is
  begin
    return character'val(to_clamped_integer(value, 0, 255));
  end function;

  function from_bits(value : bits) return bit_vector is
  begin
    return to_bitvector(value);
  end function;

  function from_bits(value : bits) return string is
    alias ordered : bits(1 to value'length) is value;
    variable result : string(1 to value'length / 8);
  begin
    for i in result'range loop
      result(i) := from_bits(ordered(8 * i - 7 to 8 * i));
    end loop;
    return result;
  end function;

  function to_clamped_integer(value : bits; min_value, max_value : integer) return integer is
    constant word : bits(31 downto 0) := resize_bits(value, 32);
    variable result : integer := -boolean'pos(word(31) = '1');
  begin
    for i in 30 downto 0 loop
      result := 2 * result + boolean'pos(word(i) = '1');
    end loop;
    if result < min_value then
      return min_value;
    elsif result > max_value then
      return max_value;
    end if;
    return result;
  end function;

  function to_small_integer(value : bits; other : integer) return integer is
    variable result : natural := 0;
  begin
    for i in value'range loop
      if result >= 2 ** 30 then
        return -1;
      end if;
      case value(i) is
        when '0' => result := result + result;
        when '1' => result := result + result + 1;
        when others => return -1;
      end case;
    end loop;
    if value'length = 0 or other < 0 or (value'length < 31 and other >= 2 ** value'length) then
      return -1;
    end if;
    return result;
  end function;

  function add_integer(value : bits; step : integer) return bits is
    variable result : bits(value'length - 1 downto 0) := value;
    variable carry : integer := step;
  begin
    for i in result'reverse_range loop
      exit when carry = 0;
      carry := carry + boolean'pos(result(i) = '1');
      result(i) := to_stdulogic(bit'val(carry mod 2));
      carry := (carry - carry mod 2) / 2;
    end loop;
    return result;
  end function;

  function get_modulus(max_value : integer) return positive is
  begin
    for width in 1 to 30 loop
      if max_value < 2 ** width then
        return 2 ** width;
      end if;
    end loop;
    return integer'high;
  end function;

  function resize_bits(value : bits; width : natural) return bits is
    constant zeros : bits(1 to width) := (others => '0');
    constant padded : bits(width + value'length - 1 downto 0) := zeros & value;
  begin
    return padded(width - 1 downto 0);
  end function;

  function encode_generic(value : integer) return std_logic_vector is
  begin
    return "00" & std_logic_vector(to_bits(value));
  end function;

  function encode_generic(value : real) return std_logic_vector is
  begin
    return "01" & std_logic_vector(to_bits(integer(1000.0 * value)));
  end function;

  function encode_generic(value : string) return std_logic_vector is
  begin
    return "10" & std_logic_vector(to_bits(value));
  end function;

  function encode_generic(value : std_logic_vector) return std_logic_vector is
  begin
    return "11" & value;
  end function;

  function encode_generic(value : bit_vector) return std_logic_vector is
  begin
    return encode_generic(to_stdlogicvector(value));
  end function;

  function encode_generic(value : std_ulogic) return std_logic_vector is
  begin
    return "11" & value;
  end function;

  function encode_generic(value : boolean) return std_logic_vector is
  begin
    return "11" & std_logic_vector(to_bits(value));
  end function;

  -- pragma translate_off
  function to_strong(level : std_ulogic) return std_ulogic is
  begin
    if level = 'W' or level = 'Z' then
      return '0';
    end if;
    return to_x01(level);
  end function;

  function to_strong(levels : bits) return bits is
    variable result : bits(levels'range);
  begin
    for i in levels'range loop
      result(i) := to_strong(levels(i));
    end loop;
    return result;
  end function;

  function format_bits(value : bits) return string is
    constant symbols : string(1 to 9) := "UX01ZWLH-";
    alias ordered : bits(1 to value'length) is value;
    variable result : string(1 to value'length);
  begin
    for i in result'range loop
      result(i) := symbols(1 + std_ulogic'pos(ordered(i)));
    end loop;
    return result;
  end function;

  procedure send_message(kind : character; message : string) is
  begin
    std.textio.write(std.textio.output, soh & kind & time'image(now) & ' ' & message & lf);
  end procedure;

  impure function resolve_path(name : string; kind : file_open_kind) return string is
    variable request : string(1 to name'length) := name;
    variable reply : std.textio.line;
  begin
    if name = "STD_OUTPUT" then
      return name;
    end if;
    for i in request'range loop
      if request(i) = lf then
        request(i) := '?';
      end if;
    end loop;
    send_message('O', integer'image(file_open_kind'pos(kind)) & request);
    std.textio.readline(std.textio.input, reply);
    return reply.all;
  end function;

  procedure report_signal(variable rate : inout change_rate; kind : character; name : string; value : bits) is
    constant unknown : bits(value'range) := (others => 'X');
    constant period : time := now - rate.before_last;
  begin
    if period < 40 us and abs (period - rate.period) < 2 ps then
      rate.regular := rate.regular + 1;
    else
      rate.regular := 0;
    end if;
    rate.changes := rate.changes + 1;
    rate.before_last := rate.last;
    rate.last := now;
    rate.period := period;
    rate.too_fast := not shows_all and (rate.regular > 256 or rate.changes > 100000);
    if rate.too_fast then
      send_message('F', format_bits(unknown) & ' ' & name);
    else
      send_message(kind, format_bits(value) & ' ' & name);
    end if;
  end procedure;

  type event_list is array (0 to 255) of natural;
  shared variable events : event_list;
  shared variable event_count : natural := 0;
  shared variable event_time : time := 0 fs;

  procedure record_event(event : natural) is
  begin
    if now /= event_time or event_count > events'high then
      event_count := 0;
      event_time := now;
    end if;
    events(event_count) := event;
    event_count := event_count + 1;
  end procedure;

  procedure send_events is
    variable list : std.textio.line := new string'(" ");
  begin
    for i in 0 to event_count - 1 loop
      exit when event_time /= now;
      std.textio.write(list, integer'image(events(i)) & ' ');
    end loop;
    send_message('D', list.all);
    std.textio.deallocate(list);
  end procedure;

  type bits_pointer is access bits;
  type value_list is array (0 to 65535) of bits_pointer;
  shared variable values : value_list;
  shared variable value_count : natural := 0;

  impure function register_value(path : string) return natural is
  begin
    send_message('R', path);
    value_count := value_count + 1;
    return value_count - 1;
  end function;

  procedure set_value(id : natural; value : bits) is
  begin
    deallocate(values(id));
    values(id) := new bits'(value);
  end procedure;

  impure function has_value(id : natural) return boolean is
  begin
    return values(id) /= null;
  end function;

  impure function get_value(id : natural) return bits is
  begin
    return values(id).all;
  end function;

  impure function get_integer(id : natural; is_signed : boolean) return integer is
    constant value : bits := get_value(id);
    variable extension : bits(1 to 32) := (others => '0');
  begin
    if is_signed then
      extension := (others => value(value'left));
    end if;
    return to_clamped_integer(extension & value, integer'low, integer'high);
  end function;

  impure function get_output(id, width : natural; clock : std_ulogic) return bits is
    variable result : bits(1 to width) := (others => '0');
  begin
    if has_value(id) then
      result := resize_bits(get_value(id), width);
    end if;
    for i in result'range loop
      if result(i) = 'H' then
        result(i) := clock;
      end if;
    end loop;
    return result;
  end function;
  -- pragma translate_on
end package body;
