# SCL's high time is measured from its release instead of its rising edge.
# parameters: SCL_HZ=100000
# breaks: scl_high stop_setup scl_period
s/(!scl_oe && !scl) || //
