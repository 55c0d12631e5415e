/* Formats pin names, and error messages with --pin options that can be pasted into a shell. */
#include "base/memory.h"
#include "base/string_builder.h"
#include "inference/pins/internal.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Leaves space for a prefix within an lcd_problem. */
constexpr size_t MAX_LISTED_BYTES = 6000;

char *format_bit_name(signal_bit bit) {
    const candidate *signal = bit.signal;
    if (get_range_width(signal->range) == 1)
        return lcd_format("%s", signal->path);
    return lcd_format("%.*s[%d]", (int)signal->bare_length, signal->path, (int)bit.index);
}

char *format_bus_name(const pin_group *group) {
    const candidate *signal = group->pins[7].signal;
    int lowest = group->pins[0].signal ? 0 : 4;
    if (!signal || (int)get_range_width(signal->range) != 8 - lowest)
        return nullptr;
    for (int line = 0; line < 7; line++) {
        signal_bit bit = group->pins[line];
        if (line < lowest ? bit.signal != nullptr
                          : bit.signal != signal || bit.index != group->pins[7].index - 7 + line)
            return nullptr;
    }
    return lcd_format("%s", signal->path);
}

void append_option(lcd_string_builder *text, lcd_role role, const char *name) {
    bool is_shell_safe = true;
    for (const char *c = name; *c; c++)
        is_shell_safe &= isalnum((unsigned char)*c) || strchr("_./-", *c);
    const char *quote = is_shell_safe ? "" : "'";
    lcd_string_append(text, " --pin %s%s=", quote, lcd_get_role_name(role));
    while (*name) {
        int length = (int)strcspn(name, "'");
        lcd_string_append(text, "%.*s%s", length, name, name[length] ? "'\\''" : "");
        name += length + (name[length] != '\0');
    }
    lcd_string_append(text, "%s", quote);
}

static void append_pin(lcd_string_builder *text, const pin_group *group, unsigned pin) {
    if (!group->pins[pin].signal)
        return;
    LCD_AUTO_FREE char *name = format_bit_name(group->pins[pin]);
    append_option(text, lcd_get_pin_role(pin), name);
}

static void append_bus(lcd_string_builder *text, const pin_group *group) {
    LCD_AUTO_FREE char *bus = format_bus_name(group);
    if (bus)
        append_option(text, LCD_ROLE_DB, bus);
    for (unsigned pin = 0; pin < 8 && !bus; pin++)
        append_pin(text, group, pin);
}

void append_group(lcd_string_builder *text, const pin_group *group) {
    append_pin(text, group, PIN_E);
    append_pin(text, group, PIN_E2);
    append_pin(text, group, PIN_RS);
    append_pin(text, group, PIN_RW);
    append_bus(text, group);
    append_pin(text, group, PIN_SCL);
    append_pin(text, group, PIN_SDA);
}

static bool is_listed(const lcd_finder *finder, const char *path) {
    for (size_t i = 0; i < finder->listed_count; i++)
        if (strcmp(finder->listed[i], path) == 0)
            return true;
    return false;
}

void append_signals(const lcd_finder *finder, lcd_string_builder *text) {
    uint64_t shown = 0;
    lcd_string_append(text, "\nThe signals are:%s", finder->signal_count ? "" : " none");
    for (; shown < finder->listed_count && text->length < MAX_LISTED_BYTES; shown++)
        lcd_string_append(text, "\n  %.200s", finder->listed[shown]);
    for (size_t i = 0; i < finder->candidates.count && shown < 2 * (uint64_t)MAX_LISTED; i++) {
        const candidate *signal = &finder->candidates.items[i];
        if (text->length < MAX_LISTED_BYTES && !is_listed(finder, signal->path)) {
            lcd_string_append(text, "\n  %.200s", signal->path);
            shown++;
        }
    }
    if (shown < finder->signal_count)
        lcd_string_append(text, "\n  and %" PRIu64 " more", finder->signal_count - shown);
}

void describe_missing_pins(const lcd_finder *finder, const pin_group *nearest,
                           lcd_string_builder *text) {
    uint16_t wired = get_wired_pins(nearest->pins, LCD_PIN_COUNT);
    bool has_bus = (wired & LCD_DB_HIGH) == LCD_DB_HIGH;
    const char *missing[3];
    size_t count = 0;
    if (!(wired & LCD_E))
        missing[count++] = "E";
    if (!(wired & LCD_RS))
        missing[count++] = "RS";
    if (!has_bus)
        missing[count++] = "the data lines";
    lcd_string_append(text, "cannot find");
    for (size_t i = 0; i < count; i++)
        lcd_string_append(text, "%s %s", i == 0 ? "" : i + 1 < count ? "," : " or", missing[i]);
    lcd_string_append(text, " by name; add\n %s%s%s", wired & LCD_E ? "" : " --pin e=NAME",
                      wired & LCD_RS ? "" : " --pin rs=NAME", has_bus ? "" : " --pin db=NAME");
    if (!has_bus)
        lcd_string_append(text, "\nor, for data lines that are not one bus,\n  --pin db4=NAME "
                                "--pin db5=NAME --pin db6=NAME --pin db7=NAME");
    if (!(wired & LCD_RW))
        lcd_string_append(text, "\nand --pin rw=NAME unless R/W is tied low.");
    if (wired == 0)
        lcd_string_append(text, "\nFor an I²C backpack, add --pin scl=NAME --pin sda=NAME.");
    if (wired != 0) {
        lcd_string_append(text, "\nFound so far:");
        append_group(text, nearest);
    }
    append_signals(finder, text);
}

void describe_ambiguous_groups(const pin_group *const *groups, size_t count,
                               lcd_string_builder *text) {
    lcd_string_append(text, "more than one set of signals could be the module's pins; add the "
                            "options on one of these lines:");
    for (size_t i = 0; i < count && i < MAX_ALTERNATIVES; i++) {
        lcd_string_append(text, "\n ");
        append_group(text, groups[i]);
    }
    if (count > MAX_ALTERNATIVES)
        lcd_string_append(text, "\n  and %zu more", count - MAX_ALTERNATIVES);
}

void describe_i2c_error(const lcd_finder *finder, const pin_group *groups, size_t count,
                        lcd_string_builder *text) {
    const pin_group *alternatives[MAX_ALTERNATIVES];
    for (size_t i = 0; i < count; i++)
        alternatives[i] = &groups[i];
    if (count > 0) {
        describe_ambiguous_groups(alternatives, count, text);
        return;
    }
    const char *missing = finder->named_pins[PIN_SCL].signal ? "sda" : "scl";
    lcd_string_append(text, "cannot find %s by name; add --pin %s=NAME", missing, missing);
    append_signals(finder, text);
}

void append_identical_name_hint(const candidate *a, const candidate *b, lcd_string_builder *text) {
    if (strcmp(a->path, b->path) == 0)
        lcd_string_append(text, "\nTwo signals have the same path; rename one in the file.");
}

void describe_ambiguous_role(const lcd_finder *finder, const pin_group *group,
                             lcd_string_builder *text) {
    lcd_string_append(text, "more than one signal could be %s; add one of these:",
                      lcd_get_role_name(group->ambiguous_role));
    for (size_t i = 0; i < group->alternative_count; i++) {
        const candidate *alternative = group->alternatives[i];
        pin_group bus = {0};
        lcd_string_append(text, "\n ");
        if (group->ambiguous_role == LCD_ROLE_DB && get_range_width(alternative->range) == 1 &&
            assign_bus(finder, alternative, &bus, nullptr))
            append_bus(text, &bus);
        else
            append_option(text, group->ambiguous_role, alternative->path);
    }
    append_identical_name_hint(group->alternatives[0], group->alternatives[1], text);
}

bool set_error(lcd_problem *error, lcd_string_builder *text) {
    lcd_problem_set(error, "%s", lcd_string_get(text));
    lcd_string_free(text);
    return false;
}
