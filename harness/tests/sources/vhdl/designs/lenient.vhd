-- Constructs that synthesis accepts, and that a simulator rejects or runs differently.
package moods is
  type mood is (settled, cross);
end;

library ieee;
use ieee.std_logic_1164.all;
use work.moods.all;

package settings is
  type pair is record
    low, high : std_logic;
  end record;
  type pairs is array (0 to 1) of pair;
  type setting is record
    bits : pairs;
    temper : mood;
    count : integer range 3 to 9;
    done : boolean;
  end record;
end;

library ieee;
use work.settings.all;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity lenient is
  generic (rise : natural := 100);
  port (clk_100khz, rst : in std_logic; e, rs : out std_logic; db : out std_logic_vector(7 downto 0));
end;

architecture rtl of lenient is
  signal ticks : unsigned(12 downto 0);
  signal step : std_logic_vector(1 downto 0);
  signal started : std_logic;
  signal untouched : setting;
begin
  assert untouched.bits(1).high = '0' and untouched.count = 3 and not untouched.done
    report "a record does not start as in an FPGA" severity error;

  -- The reset is last in its process, and its name does not indicate that it is active low.
  process (clk_100khz)
  begin
    if rising_edge(clk_100khz) then
      if ticks(12) = '0' or ticks(10) = '0' then
        ticks <= ticks + 1;
      end if;
      if rst = '0' then
        ticks <= (others => '0');
      end if;
    end if;
  end process;

  started <= ticks(12);
  step <= std_logic_vector(ticks(9 downto 8));

  -- These two selections omit the choices 'U' and 'X'.
  with step select rs <= '0' when "00" | "01", '1' when "10" | "11";

  -- The sensitivity list lacks two signals, and the inner choices depend on a generic.
  process (started)
  begin
    e <= '0';
    case step is
      when"00"=>db <= x"38";
      when "01" => db <= x"0C";
      when "10" | "11" =>
        db <= x"4B" when step(0) = '1' else x"4F";
    end case;
    outer : case started is
      when '0' =>
      when others =>
        case to_integer(ticks(7 downto 0)) is
          when rise + 2 downto rise => e <= '1';
          when others => null;
        end case;
    end case outer;
  end process;
end;
