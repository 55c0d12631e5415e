# Runs an ordinary C driver as a unit test on a PC. `make backpack` runs one for an I²C backpack.
EXAMPLE := firmware
-include ../paths.mk
OUT ?= build
LCDSIM_CFLAGS ?= $(shell pkg-config --cflags lcdsim)
LCDSIM_LIBRARY ?= $(shell pkg-config --libs lcdsim)

.PHONY: check backpack
check:
	@mkdir -p $(OUT)
	$(CC) $(CFLAGS) $(LCDSIM_CFLAGS) lcd.c lcd_test.c $(LCDSIM_LIBRARY) -o $(OUT)/lcd_test
	$(OUT)/lcd_test

# lcdsim_open_with_files needs these additional libraries.
backpack:
	@mkdir -p $(OUT)
	$(CC) $(CFLAGS) $(LCDSIM_CFLAGS) backpack_test.c $(LCDSIM_LIBRARY) -ljansson -lpng -lgif -lz -lm \
	    -o $(OUT)/backpack_test
	cd $(OUT) && ./backpack_test
