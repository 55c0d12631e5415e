LIB_SRCS += $(call find_sources,harness/base)
