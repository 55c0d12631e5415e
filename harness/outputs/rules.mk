# The text reports are in the public library, because the drop-in module and the firmware API use
# them.
TEXT_REPORT_SRCS := $(addprefix harness/outputs/report/,findings.c terminal.c screen.c log.c embedded.c)
LIB_SRCS += $(TEXT_REPORT_SRCS)
TOOL_SRCS += $(filter-out $(TEXT_REPORT_SRCS),$(wildcard harness/outputs/*/*.c))
TOOL_LIBS += -ljansson -lpng -lgif -lm
