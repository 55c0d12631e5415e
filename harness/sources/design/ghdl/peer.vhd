-- The bench's side of the pipes to lcdsim, valid in VHDL-93 and VHDL-2008; see link.c.
--
-- lcdsim counts in ps, so the fs within one ps order the events: a scheduled exchange is at 0 fs,
-- its reply 1 fs after the exchange, and a clock edge at 500 fs.

library ieee;
use ieee.std_logic_1164.all;
use std.textio.all;
use work.lcdsim_link.all;

entity lcdsim_peer is
  generic (first_inputs : bits; line_count : positive);
  port (
    lines : in bits(0 to line_count - 1);
    pulls : out bits(0 to line_count - 1) := (others => 'H');
    inputs : out bits(0 to first_inputs'length - 1) := first_inputs);
end entity;

architecture pipes of lcdsim_peer is
  type times is array (lines'range) of time;
  signal rose_at : times := (others => -1 fs);
  -- GHDL cannot wake a postponed process by both a timeout and an event at one time.
  signal alarm : natural := 0;
  -- A change starts an exchange only on the lines that the last reply enabled.
  signal enabled : bits(lines'range) := (others => '1');
  signal enabled_lines : bits(lines'range);
begin
  each_line : for i in lines'range generate
    enabled_lines(i) <= lines(i) when enabled(i) = '1' else '0';
    rose_at(i) <= now when lines(i) = '1';
  end generate;

  -- The process is postponed so that it samples the lines after the last delta cycle.
  postponed process
    variable reply : line;
    variable pulsed : bits(lines'range);
    variable wake_ms, wake_ps : integer;
    variable wake : time;

    procedure read_levels(variable levels : out bits; low, high : std_ulogic) is
      variable digit : character;
    begin
      read(reply, digit);
      for i in levels'range loop
        read(reply, digit);
        levels(i) := low;
        if digit = '1' then
          levels(i) := high;
        end if;
      end loop;
    end procedure;

    -- Reads the lines "V ID BITS", where each digit is a std_ulogic'pos, and then the reply.
    procedure read_reply is
      variable prefix : character;
      variable id : natural;
      variable value : bits(1 to 4096);
    begin
      loop
        readline(input, reply);
        exit when reply(reply'left) /= 'V';
        read(reply, prefix);
        read(reply, id);
        for i in 1 to reply'length - 1 loop
          value(i) := std_ulogic'val(character'pos(reply(reply'left + i)) - character'pos('0'));
        end loop;
        set_value(id, value(1 to reply'length - 1));
        is_loading <= true after 1 fs, false after 2 fs;
      end loop;
    end procedure;

    variable new_pulls, new_enabled : bits(pulls'range);
    variable new_inputs : bits(inputs'range);
  begin
    alarm <= 1 after 1 fs;
    wait on alarm;
    loop
      for i in lines'range loop
        pulsed(i) := from_bits(to_bits(rose_at(i) = now and lines(i) /= '1'));
      end loop;
      send_events;
      send_message('L', format_bits(lines) & ' ' & format_bits(pulsed));
      read_reply;
      read(reply, wake_ms);
      read(reply, wake_ps);
      read_levels(new_pulls, 'L', 'H');
      pulls <= new_pulls after 1 fs;
      read_levels(new_enabled, '0', '1');
      enabled <= new_enabled after 1 fs;
      if reply'length > 0 then
        read_levels(new_inputs, '0', '1');
        inputs <= new_inputs after 1 fs;
      end if;
      wake := wake_ms * 1 ms + wake_ps * 1 ps;
      if wake <= now then
        wake := now + 2 fs;
      end if;
      alarm <= 1 - alarm after wake - now;
      wait on enabled_lines, alarm;
    end loop;
  end process;
end architecture;
