#include "sources/avr/source_locations.h"

#include "base/memory.h"
#include "base/process.h"
#include "base/string_list.h"
#include "base/strings.h"
#include "base/temp_file.h"

#include <stdlib.h>
#include <string.h>

enum {
    EDGE_CAPACITY = 1 << 12,
    MAX_SITES = 48,
    MAX_CALL_DEPTH = 5,
    MAX_FRAMES = 16,
    MAX_NAMED_CALLERS = 3
};

/* The program counter, followed by the addresses of the enclosing calls. */
typedef struct {
    uint32_t addresses[MAX_CALL_DEPTH];
    size_t count;
} call_chain;

typedef struct {
    lcd_ps time;
    cpu_snapshot snapshot;
} edge;

typedef struct {
    lcd_rule rule;
    call_chain chain;
    uint64_t count;
} finding_site;

struct edge_log {
    lcd_output output;
    lcd_session *session;
    const board *mcu;
    edge edges[EDGE_CAPACITY];
    uint64_t edge_count;
    finding_site sites[MAX_SITES];
    size_t site_count;
};

/* AVR code has no frame pointers, so any stack value that points just past a call instruction is
 * taken as a return address. */
static call_chain unwind_stack(const board *mcu, const cpu_snapshot *snapshot) {
    call_chain chain = {{snapshot->pc}, snapshot->pc != 0};
    size_t size = mcu->avr->address_size;
    for (size_t i = 0; i + size <= sizeof snapshot->stack && chain.count < MAX_CALL_DEPTH; i++) {
        uint32_t next = 0;
        for (size_t byte = 0; byte < size; byte++)
            next = next << 8 | snapshot->stack[i + byte];
        next *= 2;
        uint16_t before = board_read_flash_word(mcu, next - 2);
        /* After a jump to 0, the first value may be an interrupt's return address. */
        if (chain.count == 0 || before >> 12 == 0xD || (before & 0xFFEF) == 0x9509 ||
            (board_read_flash_word(mcu, next - 4) & 0xFE0E) == 0x940E) {
            chain.addresses[chain.count++] = next - 2;
            i += size - 1;
        }
    }
    return chain;
}

typedef struct {
    lcd_string_list functions; /* innermost first, inlined ones too */
    lcd_string_list positions; /* "FILE:LINE", or "" */
    size_t user_frame;         /* the index of the first frame outside the Arduino core */
} frame_list;

/* Newer assemblers keep labels such as .Loc.12, which addr2line mistakes for C++ function names.
 * Returns a copy of the file without them, or nullptr. */
static FILE *copy_without_labels(const avr_image *image) {
    LCD_AUTO_FREE char *program = lcd_find_program("avr-objcopy");
    FILE *copy = program ? lcd_temp_file_open() : nullptr;
    if (copy) {
        LCD_AUTO_FREE char *path = lcd_format("/dev/fd/%d", fileno(copy));
        char *const argv[] = {program,
                              "--wildcard",
                              "--strip-symbol=.L*",
                              "--strip-symbol=L0\001*",
                              "--",
                              (char *)image->path,
                              path,
                              nullptr};
        lcd_problem ignored;
        if (!lcd_process_run(&(lcd_command){.argv = argv}, nullptr, &ignored)) {
            (void)fclose(copy);
            copy = nullptr;
        }
    }
    return copy;
}

static void run_addr2line(const avr_image *image, const call_chain *chain, frame_list *found) {
    char *program = lcd_find_program("avr-addr2line");
    program = program ? program : lcd_find_program("addr2line");
    if (!program)
        return;
    LCD_CLEANUP(lcd_string_list_free) lcd_string_list argv = {};
    lcd_string_list_append(&argv, program);
    lcd_string_list_split(&argv, "--functions --inlines --demangle");
    FILE *copy = copy_without_labels(image);
    if (copy)
        LCD_STRING_LIST_ADD(&argv, "--exe=/dev/fd/%d", fileno(copy));
    else
        LCD_STRING_LIST_ADD(&argv, "--exe=%s", image->path);
    for (size_t i = 0; i < chain->count; i++)
        LCD_STRING_LIST_ADD(&argv, "0x%x", chain->addresses[i]);
    lcd_problem ignored;
    lcd_process *tool = lcd_process_start(&(lcd_command){.argv = argv.items}, &ignored);
    if (tool) {
        for (char *line; found->positions.count < MAX_FRAMES &&
                         lcd_process_read_line(tool, &line) == LCD_PROCESS_LINE;) {
            char *note = strstr(line, " (discriminator");
            if (strstr(line, "addr2line: "))
                continue;
            if (found->functions.count == found->positions.count)
                LCD_STRING_LIST_ADD(&found->functions, "%.*s", (int)strcspn(line, "(."), line);
            else
                LCD_STRING_LIST_ADD(&found->positions, "%.*s",
                                    strstr(line, ":?") || *line == '?' ? 0
                                    : note                             ? (int)(note - line)
                                                                       : (int)strlen(line),
                                    line);
        }
        lcd_process_close(tool);
    }
    if (copy)
        (void)fclose(copy);
}

static bool is_library_frame(const frame_list *found, size_t frame) {
    static const char *const prefixes[] = {"digitalWrite", "digitalRead",
                                           "pinMode",      "twi_",
                                           "TwoWire::",    "delay",
                                           "_delay_",      "micros",
                                           "__",           "?"};
    for (size_t i = 0; i < LCD_COUNT_OF(prefixes); i++)
        if (lcd_starts_with(found->functions.items[frame], prefixes[i]))
            return true;
    return !*found->functions.items[frame] || strstr(found->positions.items[frame], "/util/delay");
}

static frame_list resolve_frames(const avr_image *image, const call_chain *chain) {
    frame_list found = {0};
    if (image->is_elf && chain->count > 0)
        run_addr2line(image, chain, &found);
    while (found.user_frame < found.positions.count && is_library_frame(&found, found.user_frame))
        found.user_frame++;
    if (found.user_frame < found.positions.count)
        return found;
    found.user_frame = 0;
    if (found.positions.count == 0 || *found.functions.items[0] == '?') {
        lcd_string_list_free(&found.functions);
        lcd_string_list_free(&found.positions);
        LCD_STRING_LIST_ADD(&found.functions, "the code at 0x%04X", chain->addresses[0]);
        LCD_STRING_LIST_ADD(&found.positions, "%s", "");
    }
    return found;
}

/* Returns "the calls setup > send > digitalWrite", or nullptr if there is one function. The caller
 * frees it. */
static char *describe_calls(const frame_list *found) {
    char *const *names = found->functions.items;
    bool shows_innermost = found->user_frame > 0 && !strchr("_?", *names[0]);
    LCD_AUTO_FREE char *text =
        lcd_format("%s%s%s", names[found->user_frame], shows_innermost ? " > " : "",
                   shows_innermost ? names[0] : "");
    const char *last = names[found->user_frame];
    size_t callers = 0;
    for (size_t i = found->user_frame + 1;
         i < found->positions.count && callers < MAX_NAMED_CALLERS; i++) {
        if (is_library_frame(found, i) || strcmp(names[i], last) == 0)
            continue;
        LCD_AUTO_FREE char *callees = text;
        last = names[i];
        text = lcd_format("%s > %s", last, callees);
        callers++;
    }
    return callers > 0 || shows_innermost ? lcd_format("the calls %s", text) : nullptr;
}

static void free_frames(frame_list *found) {
    lcd_string_list_free(&found->functions);
    lcd_string_list_free(&found->positions);
}

lcd_message describe_call_stack(const board *mcu, const avr_image *image,
                                const cpu_snapshot *snapshot) {
    call_chain chain = unwind_stack(mcu, snapshot);
    LCD_CLEANUP(free_frames) frame_list found = resolve_frames(image, &chain);
    const char *position = found.positions.items[found.user_frame];
    LCD_AUTO_FREE char *calls = describe_calls(&found);
    lcd_message message;
    (void)snprintf(message.text, sizeof message.text, "in %s%s%s%s%s%s",
                   found.functions.items[found.user_frame], *position ? " (" : "", position,
                   *position ? ")" : "", calls ? ", by " : "", calls ? calls : "");
    return message;
}

void edge_log_add(edge_log *self, const board *mcu, lcd_ps time) {
    self->mcu = mcu;
    self->edges[self->edge_count++ % EDGE_CAPACITY] = (edge){time, board_capture_snapshot(mcu)};
}

/* Attributes `finding` to the last logged change at or before it, because a backpack's edge follows
 * its TWI operation by several bits. Hints have no edge. */
static void on_finding(lcd_output *output, const lcd_session *, const lcd_finding *finding) {
    edge_log *self = (edge_log *)output;
    if (!self->mcu || lcd_rule_get_info(finding->rule)->severity == LCD_HINT)
        return;
    uint64_t age = 1;
    while (age <= self->edge_count && age <= EDGE_CAPACITY &&
           self->edges[(self->edge_count - age) % EDGE_CAPACITY].time > finding->time)
        age++;
    if (age > self->edge_count || age > EDGE_CAPACITY)
        return;
    call_chain chain =
        unwind_stack(self->mcu, &self->edges[(self->edge_count - age) % EDGE_CAPACITY].snapshot);
    finding_site *match = self->sites;
    while (match < self->sites + self->site_count &&
           (match->rule != finding->rule ||
            memcmp(match->chain.addresses, chain.addresses, sizeof chain.addresses) != 0))
        match++;
    if (match == self->sites + MAX_SITES)
        return;
    self->site_count += match->count == 0;
    *match = (finding_site){finding->rule, chain, match->count + 1};
}

edge_log *edge_log_create(lcd_session *session) {
    edge_log *self = lcd_allocate(1, sizeof *self);
    self->output = (lcd_output){.finding = on_finding, .destroy = lcd_output_free};
    self->session = session;
    lcd_session_add_output(session, &self->output);
    return self;
}

static char *read_source_line(const char *path, unsigned long number) {
    FILE *file = fopen(path, "r");
    char *text = nullptr;
    size_t size = 0;
    while (file && number > 0 && getline(&text, &size, file) >= 0)
        number--;
    const char *start = text && number == 0 ? text + strspn(text, " \t") : nullptr;
    char *line = start ? lcd_format("%.*s", (int)strcspn(start, "\r\n"), start) : nullptr;
    free(text);
    if (file)
        (void)fclose(file);
    return line;
}

void edge_log_report(edge_log *self, const avr_image *image) {
    self->mcu = nullptr;
    for (const finding_site *entry = self->sites; entry < self->sites + self->site_count; entry++) {
        LCD_CLEANUP(free_frames) frame_list found = resolve_frames(image, &entry->chain);
        char *file = found.positions.items[found.user_frame];
        char *colon = strrchr(file, ':');
        unsigned long line = colon ? strtoul(colon + 1, nullptr, 10) : 0;
        if (colon)
            *colon = '\0';
        LCD_AUTO_FREE char *calls = describe_calls(&found);
        LCD_AUTO_FREE char *text = line ? read_source_line(file, line) : nullptr;
        lcd_session_add_location(
            self->session, entry->rule,
            &(lcd_source_location){line ? file : nullptr, (unsigned)line, entry->count,
                                   found.functions.items[found.user_frame], text, calls});
    }
}
