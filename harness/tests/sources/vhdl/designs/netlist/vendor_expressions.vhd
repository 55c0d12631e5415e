-- Expressions that vendors' synthesis tools accept, in a design that needs VHDL-2008.
library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all; use ieee.math_real.all;

entity vendor_expressions is
  port (clk_1mhz, clear : in std_logic; data : in std_logic_vector(7 downto 0);
        lcd_e, lcd_rs, is_zero, is_first, is_late : out std_logic;
        lcd_db, negated, held, computed : out std_logic_vector(7 downto 0));
end;

architecture rtl of vendor_expressions is
  type line_type is array (0 to 1) of std_logic_vector(7 downto 0);
  signal line : line_type;
  signal elapsed : time := 0 ns;
  function "compute"(x : real) return natural is
  begin
    return natural(10.0 * (log(x) + log10(x) + sqrt(x)) + trunc(x) + realmax(x, 1.0) + realmin(x, 1.0));
  end;
begin
  line <= (std_logic_vector(to_unsigned(character'pos('°'), 8)), x"3" & data(3 downto 0));
  is_zero <= '1' when data = (others => '0') else '0';
  is_first <= '1' when data(7 downto 6) < data(3 downto 0) else '0';
  negated <= std_logic_vector(to_signed(to_integer(unsigned(data(3 downto 0))) * -3, 8));
  held <= data when clear = '1' else unaffected;
  computed <= std_logic_vector(to_unsigned(compute(20.5), 8));
  elapsed <= elapsed + 1 us when rising_edge(clk_1mhz) and elapsed < 9 us;
  is_late <= '1' when elapsed > 5 us else '0';

  process (all) begin
    case data(7) & data(0) is
      when "01" => lcd_db <= line(0);
      when others => lcd_db <= line(1);
    end case;
  end process;

  -- The sensitivity list lacks the clock.
  process (clear) begin
    if clk_1mhz'event and clk_1mhz = '1' and clk_1mhz'last_value = '0' then
      lcd_e <= data(1);
      lcd_rs <= not lcd_rs;
    end if;
  end process;
end;
