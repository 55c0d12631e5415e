-- Compares lcdsim's optimized operators with the IEEE operators that they hide.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use ieee.std_logic_unsigned.all;

entity sums is
  port (e, rs : out std_logic; db : out std_logic_vector(7 downto 0));
end;

architecture sim of sums is
begin
  process
    variable u : unsigned(3 downto 0);
    variable v : std_logic_vector(2 to 5);
    variable w : std_logic_vector(5 downto 0);
  begin
    for a in 0 to 16 loop
      u := to_unsigned(a mod 16, 4);
      if a = 16 then
        u(2) := 'H';
      end if;
      v := std_logic_vector(u);
      for b in 0 to 40 loop
        w := std_logic_vector(to_unsigned(b, 6));
        assert std_match(u + b, ieee.numeric_std."+"(u, b));
        assert std_match(u - b, ieee.numeric_std."-"(u, b));
        assert (u < b) = ieee.numeric_std."<"(u, b);
        assert (u /= unsigned(w)) = ieee.numeric_std."/="(u, unsigned(w));
        assert std_match(v + (b - 20), ieee.std_logic_unsigned."+"(v, b - 20));
        assert std_match(v - b, ieee.std_logic_unsigned."-"(v, b));
        assert (v = b) = ieee.std_logic_unsigned."="(v, b);
        assert (v >= b - 20) = ieee.std_logic_unsigned.">="(v, b - 20);
        assert (v <= w) = ieee.std_logic_unsigned."<="(v, w);
        assert (v > w) = ieee.std_logic_unsigned.">"(v, w);
      end loop;
    end loop;
    report "all agree";
    wait for 1 sec;
  end process;
end;
