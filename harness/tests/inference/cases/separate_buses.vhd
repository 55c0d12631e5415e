-- Two displays with separate buses, beside a clock output. No name identifies the second one's pins.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity separate_buses is
  generic (second : boolean := true);
  port (
    clk : in std_logic;
    lcd_e, lcd_rs, j1, j2, clk_out : out std_logic;
    lcd_db, j3 : out std_logic_vector(7 downto 0);
    progress : out natural range 0 to 48);
end entity;

architecture rtl of separate_buses is
  type words is array (0 to 7) of natural;
  constant first_words : words := (16#38#, 16#0C#, 16#01#, 16#06#, 16#4F#, 16#6E#, 16#65#, 16#21#);
  constant second_words : words := (16#38#, 16#0C#, 16#01#, 16#06#, 16#54#, 16#77#, 16#6F#, 16#21#);
  signal cycle : natural range 0 to 2047 := 0;
  signal step : natural range 0 to 48 := 0;
begin
  process (clk)
  begin
    if rising_edge(clk) and step < 48 then
      cycle <= (cycle + 1) mod 2048;
      if cycle = 2047 then
        step <= step + 1;
      end if;
    end if;
  end process;

  lcd_db <= std_logic_vector(to_unsigned(first_words(step mod 8), 8)) when step < 32 else x"00";
  j3 <= std_logic_vector(to_unsigned(second_words(step mod 8), 8));
  lcd_rs <= '1' when step mod 8 >= 4 else '0';
  j2 <= '1' when step mod 8 >= 4 else '0';
  lcd_e <= '1' when cycle = 64 and step / 8 = 3 else '0';
  j1 <= '1' when cycle = 64 and step / 8 = 4 and second else '0';
  clk_out <= clk;
  progress <= step;
end architecture;
