-- A test bench, which must not be chosen as the top and need not compile.
entity terminal_tb is
end;

architecture bench of terminal_tb is
begin
  dut : entity work.terminal port map (no_such_signal);
end;
