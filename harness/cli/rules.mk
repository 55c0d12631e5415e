TOOL_SRCS += $(filter-out %/main.c,$(wildcard harness/cli/*.c))
