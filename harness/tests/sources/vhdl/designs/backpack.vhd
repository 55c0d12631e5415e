-- Writes "I2C" to a PCF8574 backpack from a clock of 200 kHz, and stops if it is not acknowledged.
library ieee;
use ieee.std_logic_1164.all;

entity backpack is
  port (clk : in std_logic; scl, sda : inout std_logic := 'Z');
end;

architecture sequence_of_steps of backpack is
begin
  process
    procedure wait_clocks(clocks : positive) is
    begin
      for i in 1 to clocks loop
        wait until rising_edge(clk);
      end loop;
    end;

    procedure drive_line(signal wire : out std_logic; level : std_logic) is
    begin
      wire <= 'Z' when level = '1' else '0';
      wait_clocks(1);
    end;

    procedure write_expander(pins : std_logic_vector) is
      constant frame : std_logic_vector(1 to 18) := x"4E" & '1' & pins & '1';
    begin
      drive_line(sda, '0');
      for i in frame'range loop
        drive_line(scl, '0'); drive_line(sda, frame(i)); drive_line(scl, '1');
        assert i mod 9 /= 0 or sda = '0' report "no acknowledge" severity failure;
      end loop;
      drive_line(scl, '0'); drive_line(sda, '0'); drive_line(scl, '1'); drive_line(sda, '1');
    end;

    procedure send_nibbles(nibbles : std_logic_vector; rs : std_logic; clocks : positive) is
    begin
      for i in 0 to nibbles'length / 4 - 1 loop
        for step in 0 to 2 loop
          write_expander(nibbles(4 * i to 4 * i + 3) & '1' & to_stdulogic(bit'val(step mod 2)) & '0' & rs);
        end loop;
        wait_clocks(clocks);
      end loop;
    end;
  begin
    wait_clocks(9000);
    send_nibbles(x"3332280C0601", '0', 1000);
    send_nibbles(x"493243", '1', 1);
    wait;
  end process;
end;
