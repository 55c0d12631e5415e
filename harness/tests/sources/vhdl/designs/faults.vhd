-- Strobes once, and then exhibits the fault that KIND selects.
library ieee;
use ieee.std_logic_1164.all;

entity faults is
  generic (kind : string);
  port (e, rs : out std_logic := '0'; db : out std_logic_vector(7 downto 0));
end;

architecture sim of faults is
  signal ring : std_logic;
  signal index : natural;
begin
  ring <= not ring when index = 1;

  process
  begin
    wait for 50 ms;
    db <= x"38";
    e <= '1' after 1 us, '0' after 2 us;
    wait for 1 ms;
    if kind = "ring" then
      index <= 1;
    elsif kind = "glitch" then
      e <= '1';
      wait for 0 ns;
      e <= '0';
    elsif kind = "index" then
      db(index + 8) <= '1';
    end if;
    assert kind /= "assert" report "as asked" severity failure;
    while kind = "hang" loop
    end loop;
    while kind = "flood" and now < 60 ms loop
      report "on and on";
      wait for 1 us;
    end loop;
    wait;
  end process;
end;
