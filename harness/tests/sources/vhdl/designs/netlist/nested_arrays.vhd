-- Reads and writes arrays of two dimensions whose inner length is no power of two. It also has
-- elements that keep their initial value, a selected assignment in a function, and an integer port
-- whose range is not its actual's.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity messages is
  port (row : in integer range 0 to 2; column : in integer range 1 to 5; code : out std_logic_vector(7 downto 0));
end;

architecture rtl of messages is
  type texts is array (0 to 2) of string(1 to 5);
  signal table : texts := ("abcde", "fghij", "klmno");
  function get_code(letter : character) return std_logic_vector is
    variable result : natural;
  begin
    with letter select result := 16#3F# when 'g', character'pos(letter) when others;
    return std_logic_vector(to_unsigned(result, 8));
  end;
begin
  table(1)(4) <= character'val(48 + row);
  code <= get_code(table(row)(column));
end;

library ieee;
use ieee.std_logic_1164.all;

entity nested_arrays is
  port (clk_1mhz : in std_logic; lcd_e, lcd_rs : out std_logic; lcd_db : out std_logic_vector(7 downto 0));
end;

architecture rtl of nested_arrays is
  type screen is array (0 to 2, 1 to 5) of std_logic_vector(7 downto 0);
  type indices is array (0 to 1) of integer range 0 to 9;
  signal cells : screen := (others => (others => x"20"));
  signal position : indices := (0, 1);
  signal code : std_logic_vector(7 downto 0);
begin
  rom : entity work.messages port map (position(0), position(1), code);
  process (clk_1mhz) begin
    if rising_edge(clk_1mhz) then
      position <= ((position(0) + 1) mod 3, position(1) mod 5 + 1);
      cells(position(0), position(1)) <= code;
    end if;
  end process;
  lcd_e <= '0';
  lcd_rs <= '0';
  lcd_db <= cells(2 - position(0), 6 - position(1));
end;
