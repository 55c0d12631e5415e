-- Writes "OK" with code that vendors' synthesis tools accept, and GHDL alone does not.
entity text_rom is
  port (is_data : buffer bit; code : out bit_vector(7 downto 0); index : in natural range 0 to 63);
end;

architecture rtl of text_rom is
begin
  with index select code <= x"38" when 14, x"0C" when 15, x"01" when 16, x"06" when 17, x"4F" when 18, x"4B" when others;
  is_data <= '1' when index >= 18 else '0';
end;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use ieee.std_logic_arith.all;
use ieee.std_logic_unsigned.all;
use work.deleted_package.all;

entity vendor_dialect is
  port (clk_1mhz : in std_logic; switches : in std_logic_vector(7 downto 0);
        lcd_e, lcd_rs, lcd_rw : out std_logic; lcd_db : out std_logic_vector(7 downto 0));
end;

architecture rtl of vendor_dialect is
  -- The order, the types and a mode differ from the entity's.
  component text_rom is
    port (index : in natural range 0 to 63; code : out std_logic_vector(7 downto 0); is_data : out std_logic);
  end component;
  signal ticks : unsigned(17 downto 0);
  signal step : std_logic_vector(5 downto 0);
  signal code, copy, held : std_logic_vector(7 downto 0);
  signal offset : std_logic_vector(7 downto 0) := switches;
  type phase_type is (idle, starting, running);
  signal phase : phase_type;
  signal flags : std_logic_vector(1 downto 0); -- bit 1 is unused
  signal strobe : std_logic;
begin
  rom : text_rom port map (conv_integer(step), code, lcd_rs);
  step <= conv_std_logic_vector(to_integer(ticks(17 downto 12)), 6);
  lcd_rw <= '0';
  flags <= not ticks(0) & strobe;
  lcd_db <= held + offset;

  process (clk_1mhz)
    impure function count_until(last_step : natural) return boolean is begin
      if step < last_step then
        ticks <= ticks + 1;
      end if;
      return step = last_step;
    end;
  begin
    if rising_edge(clk_1mhz) then
      lcd_rw <= '0';
      if count_until(20) then
        offset <= null;
      end if;
      strobe <= '0';
      if phase = running and step >= 14 and ticks(11 downto 4) = 1 then
        strobe <= '1';
      end if;
    elsif falling_edge(clk_1mhz) then
      lcd_e <= flags(0);
    end if;
  end process;

  -- Synthesis ignores the delay.
  process (clk_1mhz) begin
    if phase /= running and not clk_1mhz'stable and clk_1mhz = '1' then
      phase <= phase_type'succ(phase) after 1 sec;
    end if;
  end process;

  process (step) begin
    copy <= code;
    held <= copy;
  end process;
end;
