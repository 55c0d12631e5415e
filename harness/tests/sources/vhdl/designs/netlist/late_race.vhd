-- Writes "A". Its second process is on a gated clock, so in simulation, but not in hardware,
-- it sees the first process's new values. That first matters after 50000 clock cycles.
library ieee;
use ieee.std_logic_1164.all;

entity late_race is
  port (clk_1mhz : in std_logic; lcd_e, lcd_rs : out std_logic; lcd_db : out std_logic_vector(7 downto 0));
end;

architecture rtl of late_race is
  type words is array (0 to 2) of std_logic_vector(8 downto 0);
  constant program : words := ('0' & x"38", '0' & x"0C", '1' & x"41");
  signal clock_copy, strobe : std_logic;
  signal timer : natural := 50000;
  signal step : natural range 0 to 3;
begin
  process (clk_1mhz) begin
    if rising_edge(clk_1mhz) and step < 3 then
      lcd_rs <= program(step)(8);
      lcd_db <= program(step)(7 downto 0);
      if timer = 10 then strobe <= '1'; else strobe <= '0'; end if;
      if timer = 0 then timer <= 100; step <= step + 1; else timer <= timer - 1; end if;
    end if;
  end process;
  clock_copy <= clk_1mhz and '1';
  process (clock_copy) begin
    if rising_edge(clock_copy) then lcd_e <= strobe; end if;
  end process;
end;
