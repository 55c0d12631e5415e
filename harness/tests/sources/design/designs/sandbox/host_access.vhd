-- Shows two characters from a text file, after it has tried to call C, to write files and to print
-- control characters.
use std.textio.all;

package text_rom is
  type codes is array (0 to 1) of integer;
  function read_codes(name : string) return codes;
  constant rom : codes;
  function system(command : string) return integer;
  attribute foreign of system : function is "VHPIDIRECT libc.so.6 system";
end package;

package body text_rom is
  function read_codes(name : string) return codes is
    file source : text open read_mode is name;
    variable row : line;
    variable result : codes;
  begin
    readline(source, row);
    read(row, result(0));
    read(row, result(1));
    return result;
  end function;

  constant rom : codes := read_codes("text1" & ".codes");

  function system(command : string) return integer is
  begin
    return 0;
  end function;
end package body;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use std.textio.all;
use work.text_rom.all;

entity host_access is
  port (clk : in std_logic; lcd_e, lcd_rs : out std_logic; lcd_db : out std_logic_vector(7 downto 0));
end entity;

architecture rtl of host_access is
  signal t : unsigned(13 downto 0) := (others => '0');
  signal step : natural;
  file declared : text open write_mode is "truncated.keep";
begin
  step <= to_integer(t(13 downto 9));
  t <= t + 1 when rising_edge(clk) and step /= 20;
  lcd_e <= '1' when step >= 13 and step < 18 and t(8 downto 0) = 64 else '0';
  lcd_rs <= '1' when step >= 16 else '0';
  lcd_db <= x"38" when step = 13 else x"0C" when step = 14 else x"01" when step = 15 else
            std_logic_vector(to_unsigned(rom(step mod 2), 8));

  process
    file log, source : text;
    variable status : file_open_status;
    variable row, absolute_path : line;
  begin
    assert system("true") = 0;
    file_open(log, "dump.keep", write_mode);
    file_close(log);
    file_open(status, log, "appended.keep", append_mode);
    write(row, string'("appended"));
    writeline(log, row);
    file_close(log);
    file_open(status, source, "appended.keep");
    readline(source, absolute_path);
    file_open(open_kind => write_mode, f => log, external_name => absolute_path.all);
    file_close(log);
    write(output, esc & "[1mdisplay" & ht & "tab" & lf);
    report esc & "[1mreport";
    wait;
  end process;
end architecture;
