-- Calls the IEEE functions that GHDL 2.0 cannot synthesise, on pseudo-random operands.
library ieee; use ieee.std_logic_1164.all; use ieee.std_logic_misc.all; use ieee.numeric_bit.all;

entity ieee_functions is
  port (clk_1mhz : in std_logic; lcd_e, lcd_rs : out std_logic; lcd_db : out std_logic_vector(7 downto 0);
        reductions : out std_logic_vector(1 to 5); sum, product, gates : out bit_vector(7 downto 0);
        number : out integer; is_less : out boolean);
end;

architecture rtl of ieee_functions is
  signal random : std_logic_vector(15 downto 0) := x"ACE1";
  signal a, b : bit_vector(7 downto 0);
begin
  random <= random(14 downto 0) & (random(15) xor random(13) xor random(12) xor random(10))
            when rising_edge(clk_1mhz);
  a <= to_bitvector(random(7 downto 0));
  b <= to_bitvector(random(15 downto 8));
  lcd_e <= to_ux01(random(0));
  lcd_rs <= to_x01z(random(1));
  lcd_db <= to_stdlogicvector(to_stdulogicvector(to_ux01(random(7 downto 0))));
  reductions <= and_reduce(random(2 downto 0)) & nand_reduce(random(2 downto 0)) & or_reduce(random(2 downto 0)) &
                nor_reduce(random(2 downto 0)) & xnor_reduce(random(2 downto 0));
  gates <= (a nand b) xnor (a nor x"0F");
  sum <= bit_vector(unsigned(a) + resize(unsigned(b(3 downto 0)), 8) - to_unsigned(5, 8));
  product <= bit_vector(signed(a(3 downto 0)) * (signed(b(3 downto 0)) + to_signed(-1, 4)));
  number <= to_integer(signed(a)) + to_integer(unsigned(b)) + boolean'pos(a = b) + std_logic'pos(random(3));
  is_less <= unsigned(a) < unsigned(b);
end;
