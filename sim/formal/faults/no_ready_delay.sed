# The delay after a status read covers only the bus turnaround.
# parameters: POLL_BUSY=1 BUS_WIDTH=8 MARGIN_NS=20 OSC_KHZ=50
# breaks: ready_delay
s/subtract_saturating(READY_CLOCKS, TRANSFER)/0/
