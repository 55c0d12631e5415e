LIB_SRCS += $(call find_sources,model)
