library ieee;
use ieee.std_logic_1164.all;

entity Gate is
  port (Pulse : in std_logic; Enable : in std_logic := '1'; Strobe : out std_logic);
end entity;

architecture rtl of Gate is
begin
  Strobe <= Pulse and Enable;
end architecture;
