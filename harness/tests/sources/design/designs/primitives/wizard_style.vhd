-- Instantiates primitives as vendors' tools do: with no component declaration, with generics that are
-- not literals, and with unused ports. It shows Hi, from a 20 MHz clock.
library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
library altera_mf; use altera_mf.altera_mf_components.all;
library unisim; use unisim.vcomponents.all;
entity top is generic (word_width : natural := 10; rom_file : string := "text.mif"; multiplier : real := 20.0);
 port (clk_50mhz : in std_logic; lcd_e, lcd_rs : out std_logic; lcd_db : inout std_logic_vector(7 downto 0)); end;
architecture a of top is
  signal count : unsigned(24 downto 0); signal q : std_logic_vector(word_width-1 downto 0);
  signal feedback, unbuffered, clk, locked, drdy_unused : std_logic; signal do_unused : std_logic_vector(15 downto 0);
begin
  pll : MMCME2_ADV generic map (BANDWIDTH => "OPTIMIZED", CLKOUT4_CASCADE => FALSE, STARTUP_WAIT => FALSE, CLKFBOUT_MULT_F => multiplier,
    CLKOUT0_DIVIDE_F => 50.000, CLKOUT0_DUTY_CYCLE => 0.500, CLKIN1_PERIOD => 20.0, CLKOUT0_PHASE => -90.0)
   port map (CLKFBOUT => feedback, CLKFBIN => feedback, CLKOUT0 => unbuffered, CLKOUT1 => open, CLKIN1 => clk_50mhz, CLKIN2 => '0',
    CLKINSEL => '1', DADDR => (others => '0'), DEN => '0', DO => do_unused, DRDY => drdy_unused, PSEN => '0',
    LOCKED => locked, PWRDWN => '0', RST => '0');
  clock_buffer : BUFG port map (clk, unbuffered);
  rom : altsyncram generic map (clock_enable_input_a => "BYPASS", init_file => rom_file, intended_device_family => "Cyclone II", lpm_hint => "ENABLE_RUNTIME_MOD=NO",
    numwords_a => 32, operation_mode => "ROM", outdata_aclr_a => "NONE", outdata_reg_a => "CLOCK0", widthad_a => 5, width_a => word_width, width_byteena_a => 1)
    port map (address_a => std_logic_vector(count(24 downto 20)), clock0 => clk, q_a => q);
  lcd_rs <= q(8);
  pads : for i in 0 to 7 generate
    pad : IOBUF port map (IO => lcd_db(i), I => q(i), T => '0', O => open);
  end generate;
  process (clk, locked) begin
    if locked = '0' then count <= (others => '0'); lcd_e <= '0';
    elsif rising_edge(clk) then count <= count + 1;
      if count(19 downto 5) = 1 then lcd_e <= q(9); else lcd_e <= '0'; end if;
    end if;
  end process;
end;
