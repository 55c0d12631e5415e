-- Writes a greeting on an 8-bit bus. One clock is one microsecond.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity hello is
  generic (CLEAR_US : positive := 2200);
  port (
    clk    : in  std_logic;
    rst    : in  std_logic;
    lcd_e  : out std_logic;
    lcd_rs : out std_logic;
    lcd_rw : out std_logic;
    lcd_db : out std_logic_vector(7 downto 0));
end entity;

architecture rtl of hello is
  constant POWER_ON_US : positive := 45000;
  constant SHORT_US    : positive := 60;
  constant CLEAR       : natural  := 16#01#;

  type bytes is array (natural range <>) of natural range 0 to 255;
  constant SETUP    : bytes  := (16#38#, 16#0C#, 16#06#, CLEAR);
  constant GREETING : string := "Hello, VHDL";
  constant STEPS    : natural := SETUP'length + GREETING'length;

  type phases is (resting, raising_e, dropping_e);
  signal phase : phases;
  signal step  : natural range 0 to STEPS;
  signal rest  : natural;
begin
  lcd_rw <= '0';

  process (clk, rst)
    variable code : natural range 0 to 255;
  begin
    if rst = '1' then
      phase  <= resting;
      step   <= 0;
      rest   <= POWER_ON_US;
      lcd_e  <= '0';
      lcd_rs <= '0';
      lcd_db <= x"00";
    elsif rising_edge(clk) then
      case phase is
        when resting =>
          if rest > 0 then
            rest <= rest - 1;
          elsif step < STEPS then
            if step < SETUP'length then
              code := SETUP(step);
            else
              code := character'pos(GREETING(step - SETUP'length + 1));
              lcd_rs <= '1';
            end if;
            lcd_db <= std_logic_vector(to_unsigned(code, 8));
            rest   <= CLEAR_US when code = CLEAR else SHORT_US;
            phase  <= raising_e;
          end if;
        when raising_e =>
          lcd_e <= '1';
          phase <= dropping_e;
        when dropping_e =>
          lcd_e <= '0';
          step  <= step + 1;
          phase <= resting;
      end case;
    end if;
  end process;
end architecture;
