-- Displays the characters from a 10000-baud UART, and a * for each key press. The file sorts first
-- but compiles last, and its integer counters rely on wraparound.
library ieee, xil_defaultlib;
use ieee.std_logic_1164.all;
use ieee.std_logic_unsigned.all;
use xil_defaultlib.codes.all;

entity terminal is
  port (
    clock_1mhz, key0, button, serial : in std_logic;
    lcd_e, lcd_rs, lcd_rw : out std_logic;
    lcd_db : inout byte);
end;

architecture rtl of terminal is
  signal restart, valid, ready, was_down : std_logic;
  signal data, shifted : byte;
  signal bit_number : std_logic_vector(3 downto 0);
  signal timer, next_timer : integer range 0 to 150;
begin
  restart <= not key0;
  next_timer <= timer + 1;

  core : entity xil_defaultlib.writer
    port map (clock_1mhz, restart, valid, data, ready, lcd_e, lcd_rs, lcd_rw, lcd_db);

  process (clock_1mhz)
  begin
    if clock_1mhz'event and clock_1mhz = '1' then
      if ready = '1' then
        valid <= '0';
      end if;
      was_down <= button;
      if button = '1' and was_down = '0' then
        data <= star;
        valid <= '1';
      end if;
      timer <= next_timer;
      if bit_number = 0 and serial = '1' then
        timer <= 0;
      elsif bit_number = 0 then
        bit_number <= bit_number + 1;
      elsif timer = 150 then
        timer <= 51;
        shifted <= serial & shifted(7 downto 1);
        bit_number <= bit_number + 1;
        if bit_number = 9 then
          bit_number <= x"0";
          data <= shifted;
          valid <= '1';
        end if;
      end if;
    end if;
  end process;
end;
