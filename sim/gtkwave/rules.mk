.PHONY: waves pictures

# A failed simulation still has a useful waveform, so its exit status is ignored. If the plan file
# exists, `make sim` already ran, and running it again with other options would show the wrong
# waveform.
waves: $(filter sim,$(MAKECMDGOALS)) ## open the last run of `make sim` in GTKWave
	@[ -f $(SIM_DIR)/lcd.fst ] || [ -f $(SIM_DIR)/lcd.vcd ] || [ -e $(SIM_DIR)/plan ] || $(MAKE) sim || true
	@sh sim/gtkwave/open.sh $(SIM_DIR)/lcd

pictures: $(LCDSIM) ## regenerate docs/images
	@LCDSIM=$(LCDSIM) sh sim/gtkwave/pictures.sh $(BUILD)/pictures docs/images
