LIB_SRCS += $(call find_sources,harness/session harness/inference)
