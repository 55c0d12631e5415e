-- The bench needs only a clock and a reset: lcdsim checks the dump.
library ieee;
use ieee.std_logic_1164.all;

entity hello_tb is
  generic (CLEAR_US : positive := 2200);
end entity;

architecture sim of hello_tb is
  signal clk : std_logic := '0';
  signal rst : std_logic := '1';
  signal lcd_e, lcd_rs, lcd_rw : std_logic;
  signal lcd_db : std_logic_vector(7 downto 0);
begin
  clk <= not clk after 500 ns;
  rst <= '0' after 4 us;

  dut : entity work.hello
    generic map (CLEAR_US => CLEAR_US)
    port map (clk, rst, lcd_e, lcd_rs, lcd_rw, lcd_db);
end architecture;
