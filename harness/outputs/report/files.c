#include "outputs/report/files.h"

#include "base/memory.h"
#include <stdlib.h>

typedef struct {
    lcd_output output;
    report_writer *write;
    lcd_output_file file;
} report_file;

static bool open_report(lcd_output *output, const lcd_session *, lcd_problem *error) {
    report_file *report = (report_file *)output;
    return lcd_output_file_open(&report->file, error);
}

static bool write_report(lcd_output *output, const lcd_session *session, lcd_problem *error) {
    report_file *report = (report_file *)output;
    if (!report->write(report->file.stream, session, error))
        return LCD_FAIL_IN(error, "%s: ", report->file.path);
    return lcd_output_file_commit(&report->file, error);
}

static void destroy_report(lcd_output *output) {
    lcd_output_file_discard(&((report_file *)output)->file);
    free(output);
}

lcd_output *create_file_output(const char *path, lcd_file_format format, report_writer *write) {
    report_file *report = lcd_allocate(1, sizeof *report);
    report->output =
        (lcd_output){.begin = open_report, .finish = write_report, .destroy = destroy_report};
    lcd_output_file_init(&report->file, path, format);
    report->write = write;
    return &report->output;
}

lcd_output *create_json_output(const char *path) {
    return create_file_output(path, LCD_FILE_JSON, write_json);
}

lcd_output *create_junit_output(const char *path) {
    return create_file_output(path, LCD_FILE_JUNIT, write_junit);
}
