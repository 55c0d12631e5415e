# Where the examples find lcdsim in a checkout, after `make` at its top. `make install` writes its
# own version of this file. An example that is copied out alone uses pkg-config instead.
TOP := ../../..
OUT ?= $(TOP)/build/examples/$(EXAMPLE)
LCDSIM ?= $(TOP)/build/lcdsim
LCDSIM_CFLAGS ?= -I$(TOP)/harness/firmware
LCDSIM_LIBRARY ?= $(TOP)/build/liblcdsim.a
LCDSIM_RTL ?= $(TOP)/rtl
LCDSIM_DROPIN ?= $(TOP)/sim/dropin/lcdsim_lcm.v
LCDSIM_VPI ?= $(TOP)/build/lcdsim.vpi
