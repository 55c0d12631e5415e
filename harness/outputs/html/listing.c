/* Writes the table of transactions, interleaved with the findings. */
#include "base/escape.h"
#include "outputs/html/internal.h"
#include "outputs/waves/waves.h"

#include <inttypes.h>
#include <stdlib.h>

static lcd_ps get_row_time(const list_row *row) {
    return row->repeats > 0 ? row->transaction.start : row->finding.time;
}

static int compare_row_times(const void *a, const void *b) {
    const list_row *first = a;
    const list_row *second = b;
    if (get_row_time(first) != get_row_time(second))
        return get_row_time(first) < get_row_time(second) ? -1 : 1;
    return first->order < second->order ? -1 : 1;
}

static void write_time(FILE *out, lcd_ps time) {
    (void)fprintf(out, "<td class=\"n\">%s%" PRId64 ".%06" PRId64 "</td>", time < 0 ? "-" : "",
                  imaxabs(time) / LCD_MS, imaxabs(time) % LCD_MS / LCD_NS);
}

static void write_transaction(FILE *out, const list_row *row) {
    lcd_op op = row->transaction.op;
    (void)fputs("<tr>", out);
    write_time(out, get_row_time(row));
    (void)fprintf(out, "<td>%d</td><td>%d</td><td>0x%02X</td><td>",
                  op == LCD_OP_WRITE_DATA || op == LCD_OP_READ_DATA,
                  op == LCD_OP_READ_STATUS || op == LCD_OP_READ_DATA, row->transaction.byte);
    if (row->transaction.chip != 0)
        (void)fprintf(out, "chip %u: ", row->transaction.chip);
    lcd_print_markup(out, lcd_describe_transaction(&row->transaction).text);
    if (row->repeats > 1)
        (void)fprintf(out, ", %" PRIu64 " times", row->repeats);
    (void)fputs("</td></tr>\n", out);
}

static void write_finding(FILE *out, const lcd_finding *finding) {
    const lcd_rule_info *about = lcd_rule_get_info(finding->rule);
    (void)fprintf(out, "<tr class=\"%s\">", lcd_severity_get_name(about->severity));
    write_time(out, finding->time);
    (void)fprintf(out, "<td colspan=\"3\"></td><td><a href=\"#%s\">%s</a></td></tr>\n", about->name,
                  format_finding_label(finding).text);
}

void write_listing(FILE *out, html_records *records) {
    qsort(records->rows, records->row_count, sizeof *records->rows, compare_row_times);
    if (records->omitted_transaction_count > 0 || records->omitted_finding_count > 0)
        (void)fprintf(out,
                      "<p>The list is truncated at its limit of %d rows: %" PRIu64
                      " later transactions and %" PRIu64 " findings are left out. The verdict "
                      "covers them all, and <code>--log</code> lists them.</p>\n",
                      HTML_MAX_ROWS, records->omitted_transaction_count,
                      records->omitted_finding_count);
    (void)fputs("<div class=\"list\"><table>\n<tr><th class=\"n\">start (ms)</th><th>RS</th>"
                "<th>R/W</th><th>byte</th><th>meaning</th></tr>\n",
                out);
    for (size_t i = 0; i < records->row_count; i++) {
        if (records->rows[i].repeats > 0)
            write_transaction(out, &records->rows[i]);
        else
            write_finding(out, &records->rows[i].finding);
    }
    (void)fputs("</table></div>\n", out);
}
