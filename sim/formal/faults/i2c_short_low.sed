# Each half of SCL's low time is one clock.
# parameters: CLK_HZ=12000000 SCL_HZ=100000
# breaks: scl_low sda_setup sda_hold
s/scl_oe ? LAST_OF_HALF_LOW/scl_oe ? 0/
