TEST_SRCS += $(call find_test_helpers,inference)
