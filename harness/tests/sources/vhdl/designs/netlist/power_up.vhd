-- Registers that a simulation loads before the first clock, with no reset from a pin.
library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;

entity power_up is
  port (clk_1mhz : in std_logic; lcd_e, is_busy, lcd_rs : out std_logic; lcd_db : out std_logic_vector(7 downto 0));
end;

architecture rtl of power_up is
  signal clear, clear_n : std_logic;
  signal first, second, third : unsigned(7 downto 0);
begin
  clear <= '0';
  clear_n <= not clear;
  lcd_db <= std_logic_vector(first xor second xor third);
  lcd_e <= '0';
  lcd_rs <= '0';

  process (clk_1mhz, clear_n) begin
    if clear_n = '0' then
      is_busy <= '1';
      first <= x"12";
    elsif rising_edge(clk_1mhz) then
      is_busy <= first(0);
      first <= first + 1;
    end if;
  end process;

  process (clk_1mhz)
    variable is_starting : boolean := true;
  begin
    if is_starting then
      second <= x"34";
      is_starting := false;
    elsif clk_1mhz'event and clk_1mhz = '1' then
      second <= second + 3;
    end if;
  end process;

  process (clk_1mhz)
    variable has_started : integer := 0;
  begin
    if has_started = 0 then
      third <= x"56";
      has_started := 1;
    end if;
    if rising_edge(clk_1mhz) then
      third <= third + 5;
    end if;
  end process;
end;
