# RS drops on the clock edge that drops E.
# breaks: addr_hold nibbles_match
s/^    rsp_valid <= /    if (strobe_ends) lcd_rs <= 1'b0; &/
