-- Registers that vendors' tools infer, and that GHDL 2.0 does not.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity irregular_registers is
  port (
    clk_1mhz, rst : in std_logic;
    data : in unsigned(7 downto 0);
    lcd_e, lcd_rs : out std_logic := '0';
    lcd_db, decade : out unsigned(7 downto 0));
end;

architecture rtl of irregular_registers is
  type byte_array is array (0 to 3) of unsigned(7 downto 0);
  signal partly_reset : byte_array;
  signal late_edge, two_conditions, edge_in_case, falling : unsigned(7 downto 0);
begin
  lcd_db <= partly_reset(to_integer(two_conditions(2 downto 1)));

  two_conditions <= x"00" when rst = '1' else
                    x"00" when rising_edge(clk_1mhz) and two_conditions = 30 else
                    two_conditions + 1 when rising_edge(clk_1mhz);

  process (clk_1mhz, rst) begin
    if rst = '1' then
      partly_reset(0) <= x"11";
    elsif clk_1mhz'event and clk_1mhz = '1'then
      partly_reset(to_integer(two_conditions(1 downto 0))) <= two_conditions + data;
    end if;
  end process;

  process (clk_1mhz, rst) begin
    if rst = '1' then
      late_edge <= x"05";
    end if;
    if rising_edge(clk_1mhz) and rst = '0' then
      late_edge <= late_edge + 3;
    end if;
    if falling_edge(clk_1mhz) then
      falling <= late_edge;
    end if;
  end process;

  process (clk_1mhz, data) begin
    case data(0) is
      when '0' => if rising_edge(clk_1mhz) then edge_in_case <= edge_in_case + 1; end if;
      when others => if rising_edge(clk_1mhz) then edge_in_case <= edge_in_case - 1; end if;
    end case;
  end process;

  process (clk_1mhz)
    variable count : integer range 0 to 15;
  begin
    if rising_edge(clk_1mhz) then
      count := count + 1;
    end if;
    if count = 10 then
      count := 0;
    end if;
    decade <= to_unsigned(count, 8);
  end process;
end;
