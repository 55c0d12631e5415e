-- Top entities that wrap the writer with vendor primitives.
library ieee, unisim, altera_mf;
use ieee.std_logic_1164.all;
use unisim.vcomponents.all;
use altera_mf.altera_mf_components.all;

-- Both ICs of a 40x4 module get the same writes. The PLL divides the input clock by 4.
entity with_pll is
  port (
    osc : in std_logic;
    e1, e2, rs, rw : out std_logic;
    db : out std_logic_vector(7 downto 0));
end;

architecture rtl of with_pll is
  signal buffered, locked, restart, strobe, reading : std_logic;
  signal inputs : std_logic_vector(1 downto 0);
  signal outputs : std_logic_vector(4 downto 0);
  signal lines : std_logic_vector(7 downto 0);
begin
  pad : IBUFG port map (I => osc, O => buffered);
  inputs <= '0' & buffered;
  pll : altpll
    generic map (clk0_divide_by => 8, clk0_multiply_by => 2, operation_mode => "NORMAL")
    port map (inclk => inputs, clk => outputs, locked => locked);
  restart <= not locked;
  core : entity work.writer generic map (greeting => "PLL", phase_clocks => 600)
    port map (outputs(0), restart, '0', x"00", open, strobe, rs, reading, lines);
  lines <= x"00" when reading = '1' else (others => 'Z');
  db <= lines;
  rw <= '0';
  e1 <= strobe and not reading;
  e2 <= strobe and not reading;
end;

library ieee;
use ieee.std_logic_1164.all;

-- The clock core has no source file, and the port names do not identify the pins.
entity with_core is
  port (
    osc : in std_logic;
    gpio : inout std_logic_vector(0 to 10));
end;

architecture rtl of with_core is
  component clock_core is
    port (clk_in : in std_logic; clk_out, locked : out std_logic);
  end component;
  signal slow, locked : std_logic;
  signal restart : std_logic := '1';
begin
  maker : clock_core port map (clk_in => osc, clk_out => slow, locked => locked);
  restart <= not locked when rising_edge(slow);
  core : entity work.writer generic map (greeting => "Inner net")
    port map (slow, restart, '0', x"00", open, gpio(0), gpio(1), gpio(2), gpio(3 to 10));
end;
