#include "base/memory.h"
#include "base/output_file.h"
#include "base/temp_file.h"
#include "outputs/html/internal.h"
#include "outputs/waves/waves.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    lcd_output output;
    lcd_output_file file;
    html_records records;
    pin_sample last;
    int spool_error;
} html;

static bool begin_html(lcd_output *output, const lcd_session *, lcd_problem *error) {
    html *self = (html *)output;
    self->records.samples = lcd_temp_file_open();
    if (!self->records.samples)
        return lcd_temp_file_fail(errno, error);
    return lcd_output_file_open(&self->file, error);
}

static void on_step(lcd_output *output, const lcd_session *session) {
    html *self = (html *)output;
    lcd_pins pins = get_displayed_pins(session);
    if (self->records.sample_count > 0 && memcmp(&pins, &self->last.pins, sizeof pins) == 0)
        return;
    self->last.time = lcd_session_get_time(session);
    self->last.pins = pins;
    self->records.sample_count++;
    if (fwrite(&self->last, sizeof self->last, 1, self->records.samples) != 1)
        self->spool_error = errno;
}

static bool add_row(html_records *records, list_row row) {
    if (records->row_count == HTML_MAX_ROWS)
        return false;
    row.order = records->row_count;
    records->rows[records->row_count++] = row;
    return true;
}

static bool is_same_poll(const list_row *row, const lcd_transaction *transaction) {
    return row->repeats > 0 && row->transaction.op == LCD_OP_READ_STATUS &&
           transaction->op == LCD_OP_READ_STATUS && transaction->byte == row->transaction.byte &&
           transaction->chip == row->transaction.chip;
}

static void on_transaction(lcd_output *output, const lcd_session *,
                           const lcd_transaction *transaction) {
    html_records *records = &((html *)output)->records;
    if (records->row_count > 0 && records->omitted_transaction_count == 0 &&
        is_same_poll(&records->rows[records->row_count - 1], transaction))
        records->rows[records->row_count - 1].repeats++;
    else if (!add_row(records, (list_row){.repeats = 1, .transaction = *transaction}))
        records->omitted_transaction_count++;
}

static void on_finding(lcd_output *output, const lcd_session *, const lcd_finding *finding) {
    html_records *records = &((html *)output)->records;
    size_t *count = &records->finding_counts[finding->rule];
    if (*count < HTML_MAX_DIAGRAMS)
        records->findings[finding->rule][(*count)++] = *finding;
    if (!add_row(records, (list_row){.finding = *finding}))
        records->omitted_finding_count++;
}

static bool finish_html(lcd_output *output, const lcd_session *session, lcd_problem *error) {
    html *self = (html *)output;
    if (fflush(self->records.samples) != 0)
        self->spool_error = errno;
    bool ok = self->spool_error == 0 ? write_page(self->file.stream, &self->records, session, error)
                                     : lcd_temp_file_fail(self->spool_error, error);
    if (!ok)
        return LCD_FAIL_IN(error, "%s: ", self->file.path);
    if (ftell(self->file.stream) > HTML_MAX_BYTES)
        return LCD_FAIL(error,
                        "%s: the page would pass its limit of %d MiB; give the input and its "
                        "signals shorter names, or use --json",
                        self->file.path, HTML_MAX_BYTES >> 20);
    return lcd_output_file_commit(&self->file, error);
}

static void destroy_html(lcd_output *output) {
    html *self = (html *)output;
    lcd_output_file_discard(&self->file);
    if (self->records.samples)
        (void)fclose(self->records.samples);
    free(self);
}

lcd_output *create_html_output(const char *path) {
    html *self = lcd_allocate(1, sizeof *self);
    self->output = (lcd_output){.begin = begin_html,
                                .step = on_step,
                                .transaction = on_transaction,
                                .finding = on_finding,
                                .finish = finish_html,
                                .destroy = destroy_html};
    lcd_output_file_init(&self->file, path, LCD_FILE_HTML);
    return &self->output;
}
