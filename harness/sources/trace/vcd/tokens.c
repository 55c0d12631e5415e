#include "sources/trace/vcd/internal.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { QUOTED_BYTES = 40 };

bool vcd_read_token(vcd_reader *vcd) {
    trace_input *input = &vcd->reader->input;
    do {
        for (; vcd_is_whitespace(*input->next); input->next++)
            input->line += *input->next == '\n' && input->line > 0;
    } while (input->next == input->end && reader_read_block(vcd->reader));

    size_t length = 0;
    do {
        while (input->next + length < input->end && !vcd_is_whitespace(input->next[length]))
            length++;
        vcd->token_may_be_truncated = input->next + length == input->end;
    } while (vcd->token_may_be_truncated && length > 0 && reader_read_block(vcd->reader));
    vcd->token = input->next;
    vcd->length = length;
    input->next += length;
    return length > 0 && !input->failed;
}

bool vcd_token_equals(const vcd_reader *vcd, const char *keyword) {
    return vcd->length == strlen(keyword) && strncasecmp(vcd->token, keyword, vcd->length) == 0;
}

bool vcd_read_section(vcd_reader *vcd, char *text, size_t size, size_t *length) {
    *length = 0;
    *text = '\0';
    while (vcd_read_token(vcd)) {
        if (vcd_token_equals(vcd, "$end"))
            return true;
        size_t offset = *length + (*length > 0);
        if (offset + vcd->length < size) {
            text[*length] = ' ';
            memcpy(text + offset, vcd->token, vcd->length);
            text[offset + vcd->length] = '\0';
        }
        *length = offset + vcd->length;
    }
    return false;
}

bool vcd_fail_unexpected_token(const vcd_reader *vcd, const char *expected) {
    int shown = vcd->length < QUOTED_BYTES ? (int)vcd->length : QUOTED_BYTES;
    return LCD_FAIL(vcd->reader->error, "'%.*s' is not %s; the file is corrupt, so dump it again",
                    shown, vcd->token, expected);
}

bool vcd_is_past_declarations(vcd_reader *vcd) {
    /* Migen omits $enddefinitions. */
    bool is_change = vcd_token_equals(vcd, "$dumpvars") || vcd->token[0] == '#';
    if (is_change)
        vcd->reader->input.next -= vcd->length;
    return is_change || vcd_token_equals(vcd, "$enddefinitions");
}
