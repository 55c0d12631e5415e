#include "base/memory.h"
#include "sources/trace/vcd/internal.h"

#include <stdlib.h>

static bool read_vcd(trace_reader *reader) {
    vcd_reader vcd = {.reader = reader, .slots = lcd_allocate(1 << VCD_SLOT_BITS, 1)};
    bool ok = vcd_read_header(&vcd) && vcd_resolve_timescale(&vcd) &&
              reader_select_channels(reader) && vcd_read_changes(&vcd);
    free(vcd.slots);
    return ok;
}

/* sigrok-cli may print lines of its own before a VCD. */
static bool is_vcd(trace_prefix head) {
    const char *text = head.bytes;
    head.size = head.size < 16 ? head.size : 16;
    return is_text_prefix(head) && (text[strspn(text, " \t\r\n")] == '$' ||
                                    strstr(text, "\n$timescale") || strstr(text, "\n$var "));
}

const trace_format vcd_format = {is_vcd, read_vcd, true};
