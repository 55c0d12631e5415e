TEST_SRCS += $(wildcard harness/tests/random/*.c)
