test-tutorial: $(DEMO_SETTINGS)
test-tutorial: export DEMO_SETTINGS := $(DEMO_SETTINGS)
test-first_commands: $(OPTIONAL_AVR)
HEAVY_TESTS += test-tutorial test-first_commands
