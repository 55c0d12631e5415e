#include "sources/trace/reader.h"

#include "base/memory.h"
#include "sources/trace/csv/internal.h"

#include <stdlib.h>

static bool read_csv(trace_reader *reader) {
    LCD_AUTO_FREE csv_reader *csv = lcd_allocate(1, sizeof *csv);
    csv->reader = reader;
    csv->lines = csv_open_lines(reader);
    csv->time_column = csv->window_column = CSV_NO_COLUMN;
    reader->metadata.is_capture = true;
    bool ok = csv_read_header(csv);
    if (ok)
        csv_find_time_column(csv);
    ok = ok && csv_read_columns(csv) && csv_read_rows(csv);
    free(csv->name_storage);
    return ok;
}

const trace_format csv_format = {is_text_prefix, read_csv, true};
