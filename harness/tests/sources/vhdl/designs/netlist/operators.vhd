-- Uses each kind of gate in GHDL's netlist on pseudo-random operands. It passes the comparison with
-- GHDL's simulation only if each gate is converted correctly.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity operators is
  port (clk_1mhz : in std_logic; lcd_e, lcd_rs : out std_logic; lcd_db : out std_logic_vector(0 to 7));
end;

architecture rtl of operators is
  type bytes is array (natural range <>) of unsigned(7 downto 0);
  type pair is record
    high, low : unsigned(3 downto 0);
  end record;
  constant table : bytes(0 to 3) := (x"12", x"34", x"56", x"78");
  signal memory : bytes(0 to 15) := (3 => x"A5", others => x"01");
  signal random : unsigned(39 downto 0) := x"123456789A";
  signal a, b, stored, rotated, shifted, product, selected, latched, checksum : unsigned(7 downto 0);
  signal y : signed(7 downto 0) := x"01";
  signal x, quotient, remainder, modulus, magnitude, halved : signed(7 downto 0);
  signal halves : pair;
  signal is_less : boolean;
  signal offset : integer range -8 to 7;
begin
  a <= random(7 downto 0);
  b <= random(23 downto 16);
  x <= signed(a);
  y <= signed(b(6 downto 0) & '1');
  quotient <= x / y;
  remainder <= x rem y;
  modulus <= x mod y;
  magnitude <= abs x;
  halved <= shift_right(x, to_integer(b(2 downto 0)));
  shifted <= shift_left(a, to_integer(b(3 downto 0)));
  rotated <= rotate_left(a, to_integer(b(2 downto 0)));
  product <= resize(a * b, 8);
  is_less <= x < y;
  halves <= (a(7 downto 4), b(3 downto 0));
  with a(1 downto 0) select selected <= b when "00", not b when "01", table(to_integer(b(1 downto 0))) when others;

  process (random) begin
    if random(30) = '1' then
      latched <= random(15 downto 8);
    end if;
  end process;

  process (clk_1mhz) begin
    if falling_edge(clk_1mhz) then
      memory(to_integer(a(3 downto 0))) <= b;
      stored <= memory(to_integer(b(3 downto 0)));
    end if;
  end process;

  process (clk_1mhz) begin
    if rising_edge(clk_1mhz) then
      random <= random(38 downto 0) & (random(39) xor random(37) xor random(20) xor random(18));
      offset <= to_integer(x(3 downto 0));
      if is_less or offset < -3 then
        checksum <= checksum + stored + rotated + shifted + product + selected + latched + (halves.high & halves.low) +
                    unsigned(quotient + remainder + modulus + magnitude + halved);
      end if;
    end if;
  end process;
  lcd_e <= '0';
  lcd_rs <= '0';
  lcd_db <= std_logic_vector(checksum);
end;
