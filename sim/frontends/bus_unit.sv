// Test unit for lcd_axil or lcd_wishbone. For Wishbone, CYC is read_valid, STB is data_valid, WE is
// write_valid, the address is write_address and ACK is r_valid.
module bus_unit #(
    parameter int AXI = 0, BUS_WIDTH = 4, POLL_BUSY = 0, ROWS = 2
) (`UNIT_PORTS);

  localparam int CLK_HZ = 1000000;
  wire [11:0] pins;
  wire [31:0] data;
  wire [ 3:0] response;
  wire irq, stall, write_ready, data_ready, read_ready, b_valid, r_valid;

  if (AXI != 0) begin : axi
    assign stall = 1'b0;
    lcd_axil #(.CLK_HZ(CLK_HZ), .BUS_WIDTH(BUS_WIDTH), .POLL_BUSY(POLL_BUSY), .LINES(ROWS)) dut (
        .aclk(clk), .aresetn(!in.rst[0]), .irq,
        .s_axi_awvalid(in.write_valid[0]), .s_axi_awready(write_ready),
        .s_axi_awaddr(in.write_address[4:0]),
        .s_axi_wvalid(in.data_valid[0]), .s_axi_wready(data_ready),
        .s_axi_wdata(in.data), .s_axi_wstrb(in.lanes[3:0]),
        .s_axi_bvalid(b_valid), .s_axi_bready(in.b_ready[0]), .s_axi_bresp(response[1:0]),
        .s_axi_arvalid(in.read_valid[0]), .s_axi_arready(read_ready),
        .s_axi_araddr(in.read_address[4:0]),
        .s_axi_rvalid(r_valid), .s_axi_rready(in.r_ready[0]), .s_axi_rdata(data),
        .s_axi_rresp(response[3:2]), `LCD_PINS
    );
  end else begin : wishbone
    assign {response, write_ready, data_ready, read_ready, b_valid} = 0;
    lcd_wishbone #(
        .CLK_HZ(CLK_HZ), .BUS_WIDTH(BUS_WIDTH), .POLL_BUSY(POLL_BUSY), .LINES(ROWS)
    ) dut (
        .clk, .rst(in.rst[0]), .irq,
        .wb_cyc_i(in.read_valid[0]), .wb_stb_i(in.data_valid[0]), .wb_we_i(in.write_valid[0]),
        .wb_adr_i(in.write_address[4:2]), .wb_sel_i(in.lanes[3:0]), .wb_dat_i(in.data),
        .wb_dat_o(data), .wb_ack_o(r_valid), .wb_stall_o(stall), `LCD_PINS
    );
  end

  assign parameters = '{
      axi: 32'(AXI), clk_hz: 32'(CLK_HZ), bus_width: 32'(BUS_WIDTH),
      poll_busy: 32'(POLL_BUSY), columns: 20, rows: 32'(ROWS), default: 0};
  assign out = '{
      pins: 32'(pins), irq: 32'(irq), data: data, stall: 32'(stall),
      write_ready: 32'(write_ready), data_ready: 32'(data_ready), read_ready: 32'(read_ready),
      b_valid: 32'(b_valid), r_valid: 32'(r_valid), response: 32'(response), default: 0};

endmodule
