// The black-box declaration that the IP generator writes next to the implementation.
module clock_wizard (input in, output out, output locked);
endmodule
