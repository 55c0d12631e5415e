# Reset drives DB immediately, even during a read.
# parameters: BUS_WIDTH=8
# breaks: contention turnaround
s/^    rsp_valid <= /    if (rst) lcd_rw <= 1'b0; &/
