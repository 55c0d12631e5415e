# The bus-free time and the START hold time are half of SCL's low time.
# parameters: CLK_HZ=12000000 SCL_HZ=100000
# breaks: bus_free start_hold
s/scl_oe ? LAST_OF_HALF_LOW/state != HIGH ? LAST_OF_HALF_LOW/
