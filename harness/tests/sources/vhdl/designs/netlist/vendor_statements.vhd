-- Statements that vendors' tools synthesise, and that GHDL 2.0 rejects.
library ieee;
use ieee.std_logic_1164.all;

package digits is
  function encode_digit(signal digit : std_logic_vector) return std_logic_vector;
end;

package body digits is
  function encode_digit(signal digit : in std_logic_vector(3 downto 0)) return std_logic_vector is
  begin
    return x"3" & digit;
  end;
end;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use ieee.digits.all;

entity vendor_statements is
  port (
    clk_1mhz : in std_logic;
    lcd_e, lcd_rs : out std_logic := '0';
    lcd_db, tens_digit, flipped, letter : out std_logic_vector(7 downto 0));
end;

architecture rtl of vendor_statements is
  constant greeting : std_logic_vector(0 to 39) := x"48656C6C6F";
  signal row : std_logic_vector(39 downto 0) := x"4865792121";
  signal column : integer range 0 to 3;
  signal target : integer range 0 to 4 := 2;
  signal count : unsigned(6 downto 0);

  function flip_count(mask : std_logic_vector) return std_logic_vector is
  begin
    return mask xor std_logic_vector('0' & count);
  end;
begin
  lcd_db <= row((column + 1) * 8 - 1 downto column * 8);
  flipped <= flip_count(x"55") when column = 1 else x"00";

  process (clk_1mhz) begin
    if rising_edge(clk_1mhz) then
      count <= count + 1;
      target <= column;
      column <= to_integer(count(1 downto 0));
      if count = 50 then
        row(target * 8 + 7 downto target * 8) <= x"3D";
      end if;
    end if;
  end process;

  process (clk_1mhz) begin
    if clk_1mhz'event and count(0) = '1' and (clk_1mhz = '1') then
      case column is
        when 0 => letter <= greeting(0 to 7);
        when 4 => letter <= x"00";
        when others => letter <= greeting(8 * column to 8 * column + 7);
      end case;
    end if;
  end process;

  process (count)
    variable rest, tens : integer range 0 to 127;
  begin
    rest := to_integer(count);
    tens := 0;
    while rest >= 10 loop
      rest := rest - 10;
      tens := tens + 1;
    end loop;
    tens_digit <= encode_digit(std_logic_vector(to_unsigned(tens, 4)));
  end process;
end;
