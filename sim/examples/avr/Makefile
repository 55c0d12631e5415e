# Builds firmware with avr-gcc, and runs it unchanged. `make CLEAR_US=1000` shows a fault.
EXAMPLE := avr
-include ../paths.mk
OUT ?= build
LCDSIM ?= lcdsim
CLEAR_US ?= 2500

.PHONY: check
check:
	@mkdir -p $(OUT)
	avr-gcc -mmcu=atmega328p -DF_CPU=16000000UL -DCLEAR_US=$(CLEAR_US) -Os -gdwarf-2 -x c++ hello.ino \
	    -o $(OUT)/hello.elf
	$(LCDSIM) run $(OUT)/hello.elf --clock 16MHz --waves $(OUT)/hello.fst
