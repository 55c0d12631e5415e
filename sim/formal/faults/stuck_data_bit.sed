# Bit 2 of the data register cannot be set.
# parameters: BUS_WIDTH=8
# breaks: start_up sent_unchanged read_result
s/^    rsp_valid <= /    data[2] <= 1'b0; &/
