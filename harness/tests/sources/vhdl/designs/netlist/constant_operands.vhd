-- Uses the operators that GHDL 2.0 cannot synthesise, on constants and on pseudo-random operands. It
-- passes the comparison with the IEEE packages only if each replacement is correct.
library ieee;
use ieee.std_logic_1164.all;
use ieee.std_logic_arith.all;
use ieee.std_logic_misc.all;
use ieee.std_logic_unsigned.all;

entity synopsys_operators is
  port (a, b : in std_logic_vector(7 downto 0);
        digits, product, extended, signed_product : out std_logic_vector(11 downto 0);
        sum, difference, mixed : out std_logic_vector(7 downto 0);
        number : out integer; parity : out std_logic; is_above, is_below, is_unknown : out boolean);
end;

architecture rtl of synopsys_operators is
  constant nine : std_logic_vector(3 downto 0) := x"9";
  constant three : unsigned(3 downto 0) := x"3";
  constant minus_two : signed(3 downto 0) := x"E";
begin
  process (a)
    variable shifter : std_logic_vector(19 downto 0);
  begin
    shifter := (others => '0');
    shifter(7 downto 0) := a;
    for i in 1 to 8 loop
      for digit in 2 to 4 loop
        if shifter(4 * digit + 3 downto 4 * digit) > 4 then
          shifter(4 * digit + 3 downto 4 * digit) := shifter(4 * digit + 3 downto 4 * digit) + 3;
        end if;
      end loop;
      shifter := shifter(18 downto 0) & '0';
    end loop;
    digits <= shifter(19 downto 8);
  end process;
  sum <= a + (nine + '1') + b(0);
  difference <= 100 - (b - (nine - 1));
  product <= a * nine;
  mixed <= unsigned(a) + unsigned'(three + 1);
  signed_product <= signed(b) * signed'(minus_two - conv_signed(-5, 4));
  extended <= sxt(a, 12) xor ext(nine, 12) xor conv_std_logic_vector(minus_two, 12);
  number <= conv_integer(minus_two) + conv_integer(signed(a));
  parity <= xor_reduce(a);
  is_above <= a >= b and nine /= 3 and three = 3;
  is_below <= signed(a) < minus_two or b <= nine;
  is_unknown <= a & '0' = "UUUUUUUU";
end;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity constant_operands is
  port (clk_1mhz : in std_logic; lcd_e, lcd_rs : out std_logic; lcd_db : out std_logic_vector(7 downto 0);
        digits, product, extended, signed_product : out std_logic_vector(11 downto 0);
        sum, difference, mixed : out std_logic_vector(7 downto 0);
        number : out integer; parity : out std_logic; is_above, is_below, is_unknown : out boolean;
        shifted, rotated : out bit_vector(0 to 7); quotient : out unsigned(7 downto 0);
        magnitude, power, square : out integer; is_ordered : out boolean);
end;

architecture rtl of constant_operands is
  constant hundred : unsigned(7 downto 0) := x"64";
  signal random : std_logic_vector(39 downto 0) := x"123456789A";
  signal a, b : std_logic_vector(7 downto 0);
  signal pattern : bit_vector(0 to 7);
begin
  random <= random(38 downto 0) & (random(39) xor random(37) xor random(20) xor random(18))
            when rising_edge(clk_1mhz);
  a <= random(7 downto 0);
  b <= random(23 downto 16);
  synopsys : entity work.synopsys_operators
    port map (a, b, digits, product, extended, signed_product, sum, difference, mixed, number, parity,
              is_above, is_below, is_unknown);
  pattern <= to_bitvector(a);
  shifted <= (pattern sll 3) or not (pattern srl 2);
  rotated <= (pattern rol 3) xor (pattern ror 1);
  quotient <= unsigned(a) / 10 + hundred mod 7 + (3 - hundred);
  magnitude <= abs to_integer(signed(a));
  power <= 2 ** to_integer(unsigned(b(3 downto 0)));
  square <= to_integer(unsigned(a)) ** 2;
  is_ordered <= a <= b and a >= x"30";
  lcd_e <= '0';
  lcd_rs <= '0';
  lcd_db <= a;
end;
