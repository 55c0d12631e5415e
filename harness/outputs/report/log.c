/* The --log output: each transaction and finding as it occurs. */
#include "base/memory.h"
#include "outputs/report/terminal.h"

#include <inttypes.h>

typedef struct {
    lcd_output output;
    FILE *out;
} log_output;

/* Prints the time, always in milliseconds so that lines align and sort. Returns the stream. */
static FILE *start_line(lcd_output *output, lcd_ps time, unsigned chip) {
    FILE *out = ((log_output *)output)->out;
    char milliseconds[32];
    (void)snprintf(milliseconds, sizeof milliseconds, "%s%" PRId64, time < 0 ? "-" : "",
                   imaxabs(time) / LCD_MS);
    (void)fprintf(out, "%6s.%06" PRId64 " ms  ", milliseconds, imaxabs(time) % LCD_MS / LCD_NS);
    if (chip != 0)
        (void)fprintf(out, "chip %u  ", chip);
    return out;
}

static void on_transaction(lcd_output *output, const lcd_session *,
                           const lcd_transaction *transaction) {
    lcd_op op = transaction->op;
    (void)fprintf(start_line(output, transaction->end, transaction->chip),
                  "RS=%d R/W=%d 0x%02X  %s\n", op == LCD_OP_WRITE_DATA || op == LCD_OP_READ_DATA,
                  op == LCD_OP_READ_STATUS || op == LCD_OP_READ_DATA, transaction->byte,
                  lcd_describe_transaction(transaction).text);
}

/* Logs address and data bytes; START and STOP are implied by them. */
static void on_i2c(lcd_output *output, const lcd_session *, const lcd_i2c_event *event) {
    if (event->kind == LCD_I2C_ADDRESS || event->kind == LCD_I2C_DATA)
        (void)fprintf(start_line(output, event->end, 0), "I²C %s%s\n",
                      event->kind == LCD_I2C_DATA ? "  " : "", lcd_i2c_describe(event).text);
}

static void on_finding(lcd_output *output, const lcd_session *, const lcd_finding *finding) {
    const lcd_rule_info *about = lcd_rule_get_info(finding->rule);
    FILE *out = start_line(output, finding->time, finding->chip);
    (void)fprintf(out, "! %s %s", lcd_severity_get_name(about->severity), about->name);
    if (about->limit != LCD_UNMEASURED)
        (void)fprintf(out, ": %s against %s", lcd_describe_time(finding->measured).text,
                      lcd_describe_time(finding->limit).text);
    (void)fputc('\n', out);
}

static bool finish_log(lcd_output *output, const lcd_session *, lcd_problem *) {
    (void)fputc('\n', ((log_output *)output)->out);
    return true;
}

lcd_output *lcd_create_log_output(FILE *out) {
    log_output *log = lcd_allocate(1, sizeof *log);
    *log = (log_output){{.transaction = on_transaction,
                         .finding = on_finding,
                         .i2c = on_i2c,
                         .finish = finish_log,
                         .destroy = lcd_output_free},
                        out};
    return &log->output;
}
