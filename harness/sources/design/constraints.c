#include "sources/design/constraints.h"

#include "base/array.h"
#include "base/memory.h"
#include "base/path.h"
#include "base/strings.h"
#include "sources/design/source_text.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct {
    char *code;    /* with continuation lines joined, and UCF's <n> written as [n] */
    char *comment; /* or "" */
    unsigned line;
} statement;

struct constraint_file {
    const char *path;
    LCD_ARRAY(statement) statements;
};

/* The oscillators of well-known boards, from their makers' pin tables. */
static const struct {
    const char *extension;
    const char *pin;
    const char *devices; /* prefixes of part numbers */
    int mhz;
    const char *name;
} boards[] = {
    {"ucf", "C9", "xc3s500e xc3s1600e", 50, "Spartan-3E Starter Kit"},
    {"ucf", "E12", "xc3s700a", 50, "Spartan-3A Starter Kit"},
    {"ucf", "B8", "xc3s500e xc3s1200e", 50, "Nexys 2"},
    {"ucf", "V10", "xc6slx16", 100, "Nexys 3"},
    {"ucf", "L15", "xc6slx45", 100, "Atlys"},
    {"ucf", "AH15", "xc5v", 100, "ML505"},
    {"ucf xdc", "E3", "xc7a100t xc7a50t xc7a35t", 100, "Nexys 4, Nexys A7 or Arty A7"},
    {"ucf xdc", "Y9", "xc7z020clg484", 100, "ZedBoard"},
    {"xdc", "W5", "xc7a35tcpg236", 100, "Basys 3"},
    {"xdc", "L17", "xc7a35tcpg236 xc7a15tcpg236", 12, "Cmod A7"},
    {"qsf", "PIN_N2", "EP2C35F672", 50, "DE2"},
    {"qsf", "PIN_D13", "EP2C35F672", 27, "DE2"},
    {"qsf", "PIN_AD15", "EP2C70F896", 50, "DE2-70"},
    {"qsf", "PIN_Y2", "EP4CE115F29", 50, "DE2-115"},
    {"qsf", "PIN_AG14", "EP4CE115F29", 50, "DE2-115"},
    {"qsf", "PIN_L1", "EP2C20F484", 50, "DE1"},
    {"qsf", "PIN_AF14", "5CSEMA5F31", 50, "DE1-SoC"},
    {"qsf", "PIN_G21", "EP3C16F484", 50, "DE0"},
    {"qsf", "PIN_R8", "EP4CE22F17", 50, "DE0-Nano"},
    {"qsf", "PIN_M9", "5CEBA4F23", 50, "DE0-CV"},
    {"qsf", "PIN_P11", "10M50DAF484", 50, "DE10-Lite"},
    {"lpf", "G2", "LFE5U", 25, "ULX3S"},
    {"cst", "52", "GW1NR-LV9QN88", 27, "Tang Nano 9K"},
};

constraint_file *constraint_file_read(const char *path) {
    constraint_file *file = lcd_allocate(1, sizeof *file);
    file->path = path;
    LCD_CLEANUP(lcd_string_list_free) lcd_string_list lines = read_text_lines(path);
    bool is_continuation = false;
    for (size_t i = 0; i < lines.count; i++) {
        char *line = lines.items[i];
        size_t length = strcspn(line, "#");
        const char *slashes = strstr(line, "//");
        length = slashes && slashes < line + length ? (size_t)(slashes - line) : length;
        for (char *bracket = line; (bracket = strpbrk(bracket, "<>")) && bracket < line + length;)
            *bracket = *bracket == '<' ? '[' : ']';
        if (!is_continuation)
            *LCD_ARRAY_APPEND(file->statements) = (statement){.line = (unsigned)i + 1};
        statement *last = &file->statements.items[file->statements.count - 1];
        is_continuation = length > 0 && !line[length] && line[length - 1] == '\\';
        char *code = lcd_format("%s %.*s", last->code ? last->code : "",
                                (int)length - is_continuation, line);
        free(last->code);
        free(last->comment);
        *last = (statement){code, lcd_format("%s", line + length), last->line};
    }
    return file;
}

void constraint_file_free(constraint_file *file) {
    FOR_EACH (statement, item, file->statements) {
        free(item->code);
        free(item->comment);
    }
    free(file->statements.items);
    free(file);
}

/* Returns whether `code` applies to `port`. One bit is also matched by its bus, or by NAME[*]. */
static bool has_port_name(const char *code, const char *port) {
    const char *operand = find_after_identifier(code, "get_ports");
    operand = operand ? operand : find_after_identifier(code, "-to");
    size_t name_length = strcspn(port, "[");
    LCD_AUTO_FREE char *name = lcd_format("%.*s", (int)name_length, port);
    for (const char *after = operand ? operand : code;
         (after = find_after_identifier(after, name));)
        if (*after != '[' || lcd_starts_with(after, "[*]") ||
            lcd_starts_with(after, port + name_length))
            return true;
    return false;
}

static int64_t parse_constraint_rate(const char *line, const char *port) {
    const char *cursor = nullptr;
    if ((cursor = find_after_identifier(line, "set_frequency")) ||
        (cursor = find_after_identifier(line, "frequency")))
        return (cursor = find_after_identifier(cursor, port)) ? parse_rate(cursor, "MHz") : 0;
    if (!(cursor = find_after_identifier(line, "period")) || !has_port_name(line, port))
        return 0;
    /* UCF syntax: TIMESPEC TS = PERIOD "group" 20 ns */
    const char *group =
        find_after_identifier(line, "timespec") ? find_after_identifier(cursor, port) : nullptr;
    return parse_rate(group ? group : cursor, "ns");
}

static int64_t find_constraint_rate(const constraint_file *file, const char *port) {
    LCD_AUTO_FREE char *group = nullptr;
    FOR_EACH (statement, item, file->statements) {
        const char *name = find_after_identifier(item->code, "tnm_net");
        if (name && !group && has_port_name(item->code, port)) {
            name += strspn(name, " \t=\"");
            group = lcd_format("%.*s", (int)strcspn(name, " \t\";|"), name);
        }
    }
    FOR_EACH (statement, item, file->statements) {
        int64_t hz = parse_constraint_rate(item->code, port);
        if (hz == 0 && group && *group)
            hz = parse_constraint_rate(item->code, group);
        if (hz != 0)
            return hz;
    }
    return 0;
}

static bool has_any_identifier(const char *text, const char *identifiers) {
    LCD_CLEANUP(lcd_string_list_free) lcd_string_list list = {};
    lcd_string_list_split(&list, identifiers);
    for (size_t i = 0; i < list.count; i++)
        if (find_after_identifier(text, list.items[i]))
            return true;
    return false;
}

/* Returns whether `text` assigns a package pin. */
static bool is_pin_assignment(const char *text) {
    return has_any_identifier(text, "set_io LOC PACKAGE_PIN set_location_assignment LOCATE IO_LOC "
                                    "ldc_set_location");
}

/* Reads the comment of the pin assignment `item`, or else a comment on the line above it. */
static void read_comment_rate(const constraint_file *file, const statement *item,
                              port_constraints *found) {
    if (parse_comment_rate(item->comment) == 0 && item > file->statements.items &&
        !item[-1].code[strspn(item[-1].code, " \t")] && !is_pin_assignment(item[-1].comment))
        item--;
    found->comment_hz = parse_comment_rate(item->comment);
    found->comment_line = item->line;
}

static bool has_device_prefix(const char *device, const char *prefixes) {
    for (size_t length = 1; length <= strlen(device); length++)
        if (lcd_is_in_token_list(device, length, prefixes))
            return true;
    return false;
}

static void read_board_rate(const constraint_file *file, const statement *item, const char *device,
                            port_constraints *found) {
    /* ISE names a device without its package, so only the part before the package is compared. */
    bool lacks_package = device && lcd_has_extension(file->path, "ucf");
    for (size_t i = 0; i < LCD_COUNT_OF(boards); i++) {
        if (lcd_has_extension(file->path, boards[i].extension) &&
            find_after_identifier(item->code, boards[i].pin) &&
            (!device || has_device_prefix(device, boards[i].devices) ||
             (lacks_package && strncasecmp(boards[i].devices, device, strlen(device)) == 0))) {
            found->board_hz = boards[i].mhz * INT64_C(1'000'000);
            found->board = boards[i].name;
        }
    }
}

static pull_resistor parse_pull(const char *code) {
    static const struct {
        const char *keyword;
        pull_resistor pull;
    } flags[] = {{"PULLUP", PULL_UP}, {"WEAK_PULL_UP_RESISTOR", PULL_UP}, {"PULLDOWN", PULL_DOWN}};
    const char *value = find_after_identifier(code, "PULLMODE");
    value = value ? value : find_after_identifier(code, "PULL_MODE");
    if (value) {
        value += strspn(value, " \t=\"");
        return strncasecmp(value, "UP", 2) == 0     ? PULL_UP
               : strncasecmp(value, "DOWN", 4) == 0 ? PULL_DOWN
                                                    : PULL_NONE;
    }
    for (size_t i = 0; i < LCD_COUNT_OF(flags); i++) {
        if (!(value = find_after_identifier(code, flags[i].keyword)))
            continue;
        value += strspn(value, " \t=\"");
        if (!lcd_is_in_token_list(value, strcspn(value, " \t\";|}"), "false no off 0"))
            return flags[i].pull;
    }
    return PULL_NONE;
}

port_constraints constraint_file_find_port(const constraint_file *file, const char *port,
                                           const char *device) {
    port_constraints found = {.hz = find_constraint_rate(file, port)};
    FOR_EACH (statement, item, file->statements) {
        if (!has_port_name(item->code, port))
            continue;
        if (is_pin_assignment(item->code)) {
            read_comment_rate(file, item, &found);
            read_board_rate(file, item, device, &found);
        }
        if (parse_pull(item->code) != PULL_NONE) {
            found.pull = parse_pull(item->code);
            found.pull_line = item->line;
        }
    }
    return found;
}

bool constraint_file_has_pin(const constraint_file *file, const char *port, const char *pin) {
    FOR_EACH (statement, item, file->statements)
        if (find_after_identifier(item->code, pin) && is_pin_assignment(item->code) &&
            has_port_name(item->code, port))
            return true;
    return false;
}
