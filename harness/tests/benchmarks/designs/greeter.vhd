-- Writes "Hello" at 50 MHz, and spends nearly all its time waiting on one counter.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity greeter is
  port (clk : in std_logic; lcd_e, lcd_rs : out std_logic; lcd_db : out std_logic_vector(7 downto 0));
end;

architecture rtl of greeter is
  type states is (waiting, setup, strobe, done);
  type words is array (0 to 8) of std_logic_vector(8 downto 0);
  constant program : words := ('0' & x"38", '0' & x"0C", '0' & x"01", '0' & x"06",
                               '1' & x"48", '1' & x"65", '1' & x"6C", '1' & x"6C", '1' & x"6F");
  signal state : states;
  signal step : natural range 0 to words'length;
  signal timer : unsigned(21 downto 0) := to_unsigned(2500000, 22);
begin
  process (clk) begin
    if rising_edge(clk) then
      if timer /= 0 then
        timer <= timer - 1;
      else
        timer <= to_unsigned(50, timer'length);
        case state is
          when waiting =>
            lcd_rs <= program(step)(8);
            lcd_db <= program(step)(7 downto 0);
            state <= setup;
          when setup =>
            lcd_e <= '1';
            step <= step + 1;
            state <= strobe;
          when strobe =>
            lcd_e <= '0';
            timer <= to_unsigned(125000, timer'length);
            if step = words'length then state <= done; else state <= waiting; end if;
          when done => null;
        end case;
      end if;
    end if;
  end process;
end;
