/* The design-independent part of model.h. It is compiled once, with Verilator's library. */
#include "prelude.h"

#ifdef LCDSIM_SIGNALS
#include "verilated_syms.h"
#endif

#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <string>

const model_host *lcdsim_host;
VerilatedContext *lcdsim_context;
model_marks lcdsim_marks;

void lcdsim_create_context(const model_host *host) {
    lcdsim_host = host;
    lcdsim_marks = model_marks{};
    lcdsim_context = new VerilatedContext;
    lcdsim_context->threads(1);
    const char *arguments[] = {"lcdsim"};
    lcdsim_context->commandArgs(1, arguments);
}

/* Reads Verilator's internal table, since VPI is too slow to call on every clock edge. */
int lcdsim_list_signals(model_signal_visitor *list, void *context) {
#ifdef LCDSIM_SIGNALS
    for (const auto &scope : *lcdsim_context->scopeNameMap()) {
        if (!scope.second->varsp())
            continue;
        for (const auto &named : *scope.second->varsp()) {
            const VerilatedVar &variable = named.second;
            bool is_bits = variable.vltype() >= VLVT_UINT8 && variable.vltype() <= VLVT_WDATA;
            if (is_bits && variable.udims() == 0 && !variable.isParam())
                list(context, scope.first, named.first, variable.datap(), variable.elements(0));
        }
    }
    return 1;
#else
    (void)list, (void)context;
    return 0;
#endif
}

int lcdsim_print(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    lcdsim_host->print(format, arguments);
    va_end(arguments);
    return 0;
}

void vl_warn(const char *filename, int linenum, const char *, const char *msg) {
    lcdsim_host->report_event(MODEL_WARNING, filename, linenum, msg);
}

void vl_finish(const char *filename, int linenum, const char *) {
    lcdsim_host->report_event(MODEL_FINISHED, filename, linenum, "");
}

void vl_stop(const char *filename, int linenum, const char *) {
    lcdsim_host->report_event(MODEL_STOPPED, filename, linenum, "");
}

void vl_fatal(const char *filename, int linenum, const char *, const char *msg) {
    lcdsim_host->report_event(MODEL_FATAL, filename, linenum, msg);
}

// Verilator's library follows this text in the same translation unit. It offers no hook for
// $system, for opening files or for $fwrite to the terminal, so its calls of libc are redirected.
namespace lcdsim {

int ignore_command(const char *) {
    return 0;
}

FILE *open_file(const char *name, const char *mode, const char *caller) {
    return lcdsim_host->open_file(name, mode, std::strcmp(caller, "VlReadMem") == 0);
}

size_t write_bytes(const void *bytes, size_t size, size_t count, FILE *stream) {
    if (stream != stdout && stream != stderr)
        return std::fwrite(bytes, size, count, stream);
    lcdsim_print("%.*s", static_cast<int>(size * count), static_cast<const char *>(bytes));
    return count;
}

} // namespace lcdsim

/* The library also uses qualified names such as std::fopen. */
// NOLINTBEGIN(cert-dcl58-cpp,bugprone-std-namespace-modification,misc-unused-alias-decls)
namespace std {
namespace lcdsim = ::lcdsim;
}
// NOLINTEND(cert-dcl58-cpp,bugprone-std-namespace-modification,misc-unused-alias-decls)

#define system(command) lcdsim::ignore_command(command)
#define fopen(name, mode) lcdsim::open_file(name, mode, __func__)
#define fwrite(bytes, size, count, stream) lcdsim::write_bytes(bytes, size, count, stream)
