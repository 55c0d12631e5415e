/* The formats of IEEE 1364-2005, 17.1.1, for values with no x. */
#include "sources/design/netlist/tasks.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

constexpr int DEFAULT_WIDTH = -1;
constexpr int MAX_FIELD_WIDTH = 1024;
constexpr int TIME_FIELD_WIDTH = 20;
constexpr unsigned MAX_VALUE_BITS = 64 * TASK_VALUE_WORDS;

typedef struct {
    FILE *output;
    const system_task *task;
    const task_value *values;
    const char *scope;
    int64_t now_ps;
    size_t next_argument;
} task_printer;

static unsigned get_bits(const task_value *value, unsigned offset, unsigned count) {
    unsigned bits = 0;
    for (unsigned i = offset; i < offset + count && i < value->width && i < MAX_VALUE_BITS; i++)
        bits |= (unsigned)(value->words[i / 64] >> i % 64 & 1) << (i - offset);
    return bits;
}

/* Prints `value` in base 2^digit_bits; with 8 bits, as characters. */
static void print_digits(FILE *output, const task_value *value, unsigned digit_bits,
                         int field_width) {
    unsigned width = value->width < MAX_VALUE_BITS ? value->width : MAX_VALUE_BITS;
    unsigned count = (width + digit_bits - 1) / digit_bits;
    field_width = field_width == DEFAULT_WIDTH ? (int)count : field_width;
    while (count > (digit_bits < 8) && get_bits(value, (count - 1) * digit_bits, digit_bits) == 0)
        count--;
    for (int i = (int)count; i < field_width; i++)
        (void)fputc(digit_bits == 8 ? ' ' : '0', output);
    while (count-- > 0) {
        unsigned digit = get_bits(value, count * digit_bits, digit_bits);
        (void)fputc(digit_bits < 8 ? "0123456789abcdef"[digit] : digit ? (int)digit : ' ', output);
    }
}

static void print_decimal(FILE *output, const task_value *value, int field_width, bool pads_zeros) {
    unsigned shift = value->width > 0 && value->width < 64 ? 64 - value->width : 0;
    if (field_width == DEFAULT_WIDTH)
        field_width = snprintf(nullptr, 0, "%" PRIu64, UINT64_MAX >> shift >> value->is_signed) +
                      value->is_signed;
    if (value->is_signed)
        (void)fprintf(output, pads_zeros ? "%0*" PRId64 : "%*" PRId64, field_width,
                      (int64_t)(value->words[0] << shift) >> shift);
    else
        (void)fprintf(output, pads_zeros ? "%0*" PRIu64 : "%*" PRIu64, field_width,
                      value->words[0]);
}

static void print_argument(task_printer *self, char conversion, int field_width, bool pads_zeros) {
    if (self->next_argument == self->task->arguments.count)
        return;
    const task_argument *argument = &self->task->arguments.items[self->next_argument];
    task_value value = self->values[self->next_argument++];
    if (argument->string) {
        (void)fputs(argument->string, self->output);
        return;
    }
    if (argument->is_time)
        value = (task_value){
            {(uint64_t)((self->now_ps + self->task->time_unit_ps / 2) / self->task->time_unit_ps)},
            64,
            false};
    if (conversion == 't') {
        value.words[0] *= (uint64_t)self->task->time_unit_ps;
        field_width = field_width == DEFAULT_WIDTH ? TIME_FIELD_WIDTH : field_width;
    }
    if (conversion == 'c')
        value.width = 8;
    unsigned digit_bits = strchr("sc", conversion)   ? 8
                          : strchr("hx", conversion) ? 4
                          : conversion == 'o'        ? 3
                                                     : conversion == 'b';
    if (digit_bits > 0)
        print_digits(self->output, &value, digit_bits, field_width);
    else
        print_decimal(self->output, &value, field_width, pads_zeros);
}

/* Returns the text after the escape sequence whose backslash is just before `text`. */
static const char *print_escape(FILE *output, const char *text) {
    int code = 0, length = 0;
    for (; length < 3 && text[length] >= '0' && text[length] <= '7'; length++)
        code = 8 * code + text[length] - '0';
    (void)fputc(length > 0 ? code : *text == 'n' ? '\n' : *text == 't' ? '\t' : *text, output);
    return text + (length > 0 ? length : 1);
}

static void print_format(task_printer *self, const char *format) {
    while (*format) {
        char character = *format++;
        if (character == '\\' && *format) {
            format = print_escape(self->output, format);
            continue;
        }
        size_t length = character == '%' ? strspn(format, "0123456789.-") : 0;
        char conversion = (char)tolower((unsigned char)format[length]);
        if (character != '%' || !conversion) {
            (void)fputc(character, self->output);
            continue;
        }
        long width = labs(strtol(format, nullptr, 10) % MAX_FIELD_WIDTH);
        if (conversion == '%' || conversion == 'm')
            (void)fputs(conversion == 'm' ? self->scope : "%", self->output);
        else
            print_argument(self, conversion, length > 0 ? (int)width : DEFAULT_WIDTH,
                           *format == '0');
        format += length + 1;
    }
}

void print_task(FILE *output, const system_task *task, const task_value *values, const char *scope,
                int64_t now_ps) {
    task_printer self = {output, task, values, scope, now_ps, 0};
    while (self.next_argument < task->arguments.count) {
        const char *format = task->arguments.items[self.next_argument].string;
        self.next_argument += format != nullptr;
        if (format)
            print_format(&self, format);
        else
            print_argument(&self, 'd', DEFAULT_WIDTH, false);
    }
    if (task->kind != TASK_WRITE && (task->kind == TASK_DISPLAY || task->arguments.count > 0))
        (void)fputc('\n', output);
}

void free_tasks(task_list *tasks) {
    FOR_EACH (system_task, task, *tasks) {
        FOR_EACH (task_argument, argument, task->arguments)
            free(argument->string);
        free(task->arguments.items);
        free(task->location);
    }
    free(tasks->items);
    *tasks = (task_list){};
}
