-- Initializes the LCD, writes a greeting and then each input character, and polls the busy flag.
library ieee;
use ieee.std_logic_1164.all;

package codes is
  subtype byte is std_logic_vector(7 downto 0);
  constant star : byte := x"2A";
end;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.codes.all;

entity writer is
  generic (
    greeting : string := ">";
    phase_clocks : positive := 30;
    display_mode : byte := x"0C";
    lets_go : boolean := true;
    first_wait : time := 45 ms);
  port (
    clk, restart, valid : in std_logic;
    data : in byte;
    ready, e, rs, rw : out std_logic;
    db : inout byte);
end;

architecture rtl of writer is
  type states is (idle, writing, written, before_poll, polling, polled);
  type bytes is array (natural range <>) of byte;
  constant setup : bytes := (x"38", display_mode, x"06", x"01");
  signal state : states;
  signal step, pause : natural;
  signal code : byte;
  signal reading, busy : std_logic;
begin
  rw <= reading;
  db <= (others => 'Z') when reading = '1' and lets_go else code;
  ready <= '1' when state = idle and pause = 0 and step = setup'length + greeting'length else '0';

  process (clk)
  begin
    if rising_edge(clk) then
      if restart = '1' then
        state <= idle;
        step <= 0;
        pause <= first_wait / 1 us;
      elsif pause > 0 then
        pause <= pause - 1;
      else
        pause <= phase_clocks - 1;
        case state is
          when idle =>
            rs <= '1';
            state <= writing;
            if step < setup'length then
              rs <= '0';
              code <= setup(step);
              step <= step + 1;
            elsif step < setup'length + greeting'length then
              code <= byte(to_unsigned(character'pos(greeting(step - setup'length + 1)), 8));
              step <= step + 1;
            elsif valid = '1' then
              code <= data;
            else
              state <= idle;
              pause <= 0;
            end if;
          when writing => e <= '1'; state <= written;
          when written => e <= '0'; pause <= 2 * phase_clocks; state <= before_poll;
          when before_poll =>
            rs <= '0';
            reading <= '1';
            busy <= '1';
            state <= polling;
          when polling =>
            if busy = '1' then
              e <= '1';
              state <= polled;
            else
              reading <= '0';
              state <= idle;
            end if;
          when polled => e <= '0'; busy <= db(7); state <= polling;
        end case;
      end if;
    end if;
  end process;
end;
