library ieee;
use ieee.std_logic_1164.all, ieee.numeric_std.all;

entity counter is
    generic (width : natural := 2);
    port (clk : in std_logic; pad : inout std_logic; level : out std_logic_vector(1 downto 0));
end;

architecture rtl of counter is
    signal count : unsigned(width - 1 downto 0) := "01";
begin
    count <= count + 1 when rising_edge(clk);
    pad <= count(0) when count = 2 else 'Z';
    level <= pad & count(1);
end;
