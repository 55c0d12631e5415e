#include "base/intel_hex.h"

#include <stdlib.h>
#include <string.h>

/* A record is a count, an address, a type, the data and a checksum. */
enum { DATA_RECORD, END_RECORD, SEGMENT_RECORD, LINEAR_RECORD = 4, RECORD_FRAME = 5 };

bool lcd_is_hex_record(const char *line, size_t length) {
    return length > 1 && *line == ':' && strspn(line + 1, "0123456789abcdefABCDEF") == length - 1;
}

bool lcd_parse_hex_record(const char *line, size_t length, lcd_hex_record *record,
                          lcd_problem *error) {
    if (!lcd_is_hex_record(line, length))
        return LCD_FAIL(error, "this line is not an Intel HEX record");
    uint8_t bytes[UINT8_MAX + RECORD_FRAME] = {};
    uint8_t sum = 0;
    for (size_t i = 0; i < (length - 1) / 2 && i < sizeof bytes; i++)
        sum += bytes[i] =
            (uint8_t)strtol((char[]){line[2 * i + 1], line[2 * i + 2], '\0'}, nullptr, 16);
    if (length - 1 != 2 * ((size_t)bytes[0] + RECORD_FRAME) || sum != 0)
        return LCD_FAIL(error,
                        "the line's length or checksum is wrong; build or copy the file again");
    uint8_t type = bytes[3];
    if (type == SEGMENT_RECORD || type == LINEAR_RECORD)
        record->base = (uint64_t)(bytes[4] << 8 | bytes[5]) << (type == LINEAR_RECORD ? 16 : 4);
    record->address = record->base + (unsigned)(bytes[1] << 8 | bytes[2]);
    record->size = type == DATA_RECORD ? bytes[0] : 0;
    record->is_end = type == END_RECORD;
    memcpy(record->data, bytes + 4, record->size);
    return true;
}
