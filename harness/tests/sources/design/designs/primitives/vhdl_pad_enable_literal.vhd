-- A pad whose enable is tied to a literal. It shows A.
library ieee; use ieee.std_logic_1164.all;
entity top is port (clk_12mhz : in std_logic; lcd_e : inout std_logic; lcd_rs : out std_logic; lcd_db : out std_logic_vector(7 downto 0)); end;
architecture a of top is
  component SB_IO generic (PIN_TYPE : std_logic_vector(5 downto 0)); port (PACKAGE_PIN : inout std_logic; D_OUT_0, OUTPUT_ENABLE : in std_logic); end component;
  type rom is array (0 to 4) of std_logic_vector(8 downto 0);
  constant steps : rom := ('0' & x"38", '0' & x"0C", '0' & x"01", '0' & x"06", '1' & x"41");
  signal c : std_logic; signal e : std_logic := '0';
  signal n : integer := -500000; signal i : integer := 0;
begin
  c <= clk_12mhz;
  pad : SB_IO generic map (PIN_TYPE => "011001") port map (PACKAGE_PIN => lcd_e, D_OUT_0 => e, OUTPUT_ENABLE => '1');
  process (c) begin if rising_edge(c) and i < 5 then  -- written for 12 MHz: E is high for 1000 ns
    n <= n + 1; lcd_rs <= steps(i)(8); lcd_db <= steps(i)(7 downto 0);
    if n = 12 then e <= '1'; elsif n = 24 then e <= '0'; elsif n = 30000 then n <= 0; i <= i + 1; end if;
  end if; end process;
end;
