/* stuck-line and rs-lost: detects lines that do not carry the levels that the host intends.
 *
 * A constant line proves nothing, because a correct program may not need it. There must be evidence
 * that the host tried to change it: an initialization that is wrong only on that line, too many
 * distinct characters for chance, or text that ran as instructions. */
#include "constant_line.h"
#include "heuristics.h"

enum { RS_INDEX = 8, RW_INDEX = 9 }; /* bit numbers in lcd_pins */

void lcd_stuck_add_pins(lcd_stuck *stuck, uint16_t pins, uint16_t levels, unsigned evidence,
                        lcd_ps since) {
    if (pins == 0)
        return;
    stuck->pins |= pins;
    stuck->levels |= levels & pins;
    stuck->evidence |= evidence;
    stuck->since = since < stuck->since ? since : stuck->since;
}

/* Returns whether RS rose after the previous strobe and fell again as `strobe` began. */
static bool has_late_rs_fall(const lcd_model *model, const lcd_strobe *strobe) {
    const lcd_bus_state *bus = &model->bus;
    if (bus->rs_rise < bus->fall || bus->rs_fall <= bus->rs_rise)
        return false;
    lcd_ps lead = strobe->rise - bus->rs_fall;
    return lead <= model->config.source.sample_period ||
           (lead <= (bus->rs_fall - bus->rs_rise) / 4 && lead <= model->now - strobe->rise);
}

static void record_first_strobe(lcd_model *model, const lcd_strobe *strobe) {
    lcd_line_state *lines = &model->diagnostics.lines;
    if (lines->first_strobe_count == 0) {
        lines->first_write = model->now;
        lines->last_instruction = -LCD_TIME_MAX;
        for (size_t group = 0; group < LCD_LENGTH(lines->change_times); group++)
            for (size_t set = 0; set < LCD_LENGTH(*lines->change_times); set++)
                lines->change_times[group][set] = model->now;
        for (size_t code = 0; code < LCD_LENGTH(lines->code_times); code++)
            lines->code_times[code] = -LCD_TIME_MAX;
    }
    lines->first_strobes[lines->first_strobe_count++] = strobe->address | strobe->db;
}

/* Returns the pins that changed since the latest write. DB is excluded after a read, in which the
 * module drove it. */
static unsigned get_changed_pins(const lcd_model *model) {
    unsigned changed = model->bus.changed_pins;
    return changed & LCD_RW ? changed & LCD_ADDRESS_PINS : changed;
}

void lcd_lines_record_strobe(lcd_model *model, const lcd_strobe *strobe) {
    lcd_line_state *lines = &model->diagnostics.lines;
    unsigned changed = get_changed_pins(model) | (strobe->db ^ lines->last_db);
    if (lines->first_strobe_count < LCD_FIRST_STROBES)
        record_first_strobe(model, strobe);
    lines->change_times[0][changed & 0xF] = lines->change_times[1][changed >> 4 & 0xF] =
        lines->change_times[2][changed >> 8 & 0x3] = model->now;
    model->bus.changed_pins = 0;
    lines->last_db = strobe->db;
    lines->rs_was_high |= model->bus.rs_fall > model->bus.fall || (strobe->address & LCD_RS);
    if (strobe->address == 0 && has_late_rs_fall(model, strobe))
        lines->rs_dropped = true;
}

/* Returns whether `instruction`, a printable code, is none that hosts send: they set the CGRAM
 * address to a glyph's start, and clear the unused bits of a Function Set but for 0x32 and 0x33. */
static bool is_text_like(const lcd_transaction *instruction) {
    if (instruction->op == LCD_OP_SET_CGRAM)
        return instruction->byte % LCD_GLYPH_ROWS != 0;
    return (instruction->byte & 0x03) != 0 && (instruction->byte | 1) != 0x33;
}

void lcd_lines_record_instruction(lcd_model *model, const lcd_transaction *instruction) {
    lcd_line_state *lines = &model->diagnostics.lines;
    lines->has_null_instruction |= instruction->op == LCD_OP_NONE;
    lines->all_high_run = instruction->byte == 0xFF ? lines->all_high_run + 1 : 0;
    if (instruction->op != LCD_OP_FUNCTION_SET)
        lines->last_instruction = instruction->start;
    /* A host that restarts in mid-byte joins half a character to a reset nibble, 0x3. */
    bool is_restart = instruction->four_bit && (instruction->byte & 0x0F) == 0x3 &&
                      model->diagnostics.lost_text.is_misaligned;
    if (instruction->op == LCD_OP_SET_CGRAM && !is_restart) {
        lcd_candidate_add(&lines->unused_addresses, instruction);
        lines->has_text_like_address |= is_text_like(instruction);
    }
    if (lines->rs_dropped && lcd_is_printable(instruction->byte)) {
        lcd_candidate_add(&lines->rs_drops, instruction);
        lines->has_text_like_drop |= is_text_like(instruction);
    }
    /* The first strobe has no gap before it in which RS could have been raised. */
    lines->has_steady_rs |= !lines->rs_was_high && model->results.transactions > 1;
    lines->rs_dropped = lines->rs_was_high = false;
}

void lcd_lines_record_data(lcd_model *model, const lcd_transaction *write) {
    lcd_line_state *lines = &model->diagnostics.lines;
    /* A host whose RS idles high also lowers RS before each instruction, but its text arrives. */
    if (lines->rs_drops.count >= MIN_PATTERN_CODES &&
        lines->unused_addresses.count >= MIN_UNUSED_ADDRESSES_BEFORE_TEXT &&
        lines->has_text_like_drop)
        lcd_candidate_move(&lines->rs_drops, &lines->rs_lost);
    lines->rs_drops.count = lines->unused_addresses.count = 0;
    lines->rs_dropped = lines->rs_was_high = false;
    lines->has_text_like_address = lines->has_text_like_drop = false;
    lines->has_glyph_rows |= write->in_cgram && !lcd_is_printable(write->byte);
    lines->cgram_write_count += write->in_cgram;
    if (write->in_cgram)
        return;
    /* The rows and columns of a font table keep lines constant by design. */
    uint8_t stride = write->byte - lines->last_code;
    if (model->diagnostics.text.increment_count == 0 &&
        (stride != 0x10 || stride != lines->last_stride))
        lines->code_times[write->byte] = write->start;
    lines->has_4bit_text |= write->four_bit;
    lines->last_code = write->byte;
    lines->last_stride = stride;
    lcd_ps previous = lines->recent_writes[(lines->write_count - 1) % LCD_RECENT_WRITES].time;
    lines->recent_writes[lines->write_count++ % LCD_RECENT_WRITES] =
        (lcd_recent_write){write->start, write->byte, lines->last_instruction > previous};
}

/* Returns whether `count` characters, at most LCD_RECENT_WRITES, began at or after `since`. */
static bool has_writes_since(const lcd_line_state *lines, lcd_ps since, unsigned count) {
    return lines->write_count >= count &&
           lines->recent_writes[(lines->write_count - count) % LCD_RECENT_WRITES].time >= since;
}

/* Returns the time of the latest write before which `line` changed, or else of the first write. */
static lcd_ps get_last_change(const lcd_line_state *lines, unsigned line) {
    lcd_ps last = lines->first_write;
    for (unsigned set = 0; set < LCD_LENGTH(*lines->change_times); set++)
        if ((set >> line % 4 & 1) && lines->change_times[line / 4][set] > last)
            last = lines->change_times[line / 4][set];
    return last;
}

/* Returns the number of distinct characters written since `since`, with control codes weighted
 * more. */
static unsigned score_distinct_codes(const lcd_model *model, lcd_ps since) {
    bool has_glyphs =
        model->diagnostics.text.slots_defined || model->config.start != LCD_START_COLD;
    unsigned score = 0;
    for (unsigned code = 0; code < LCD_LENGTH(model->diagnostics.lines.code_times); code++) {
        if (model->diagnostics.lines.code_times[code] < since ||
            (code < LCD_CUSTOM_CODES && has_glyphs))
            continue;
        bool is_ending = code == '\0' || code == '\n' || code == '\r';
        score += code < LCD_SPACE && !is_ending && model->config.glass.rom == LCD_ROM_A00
                     ? CONTROL_CODE_WEIGHT
                     : 1;
    }
    return score;
}

static unsigned count_codes(const lcd_line_state *lines, lcd_ps since, unsigned from, unsigned to) {
    unsigned count = 0;
    for (unsigned code = from; code <= to; code++)
        count += lines->code_times[code] >= since && code != '\n' && code != '\r';
    return count;
}

/* Returns whether the input ends during what may be one glyph of a font that sets the ignored bits.
 */
static bool may_be_defining_glyph(const lcd_model *model) {
    const lcd_cgram_evidence *cgram = &model->diagnostics.lost_text.cgram;
    return !cgram->has_string && cgram->sequence_length <= LCD_GLYPH_ROWS &&
           model->now - model->transfer.operation.end < MAX_ROW_INTERVAL;
}

/* Returns whether the text since `since` has the pattern of `pin` stuck low. DB7 and DB6 need a
 * pattern, because ordinary text often leaves them low. */
static bool has_stuck_low_pattern(const lcd_model *model, uint16_t pin, lcd_ps since) {
    const lcd_line_state *lines = &model->diagnostics.lines;
    /* With DB7 low, Set DDRAM Address for line 2 becomes Set CGRAM Address, and the text goes to
     * CGRAM. */
    if (pin == LCD_DB7)
        return lines->cgram_write_count >= MIN_PATTERN_CODES && !lines->has_glyph_rows &&
               model->chip.core.in_cgram && !may_be_defining_glyph(model) &&
               count_codes(lines, since, 0x21, 0x7E) >= MIN_PATTERN_CODES;
    /* With DB6 low, upper-case letters become control codes, and lower-case letters punctuation. */
    return pin == LCD_DB7 >> 1 && model->config.start == LCD_START_COLD &&
           !model->diagnostics.text.slots_defined && count_codes(lines, since, 0x01, 0x1A) >= 1 &&
           count_codes(lines, since, 0x21, 0x2F) >= MIN_PATTERN_CODES;
}

/* Returns whether the text has the pattern of DB7 stuck high. Katakana also sets DB7, but uses 0x20
 * and not 0xA0 for a space. */
static bool has_stuck_high_pattern(const lcd_model *model, uint16_t pin, lcd_ps since) {
    const lcd_line_state *lines = &model->diagnostics.lines;
    return pin == LCD_DB7 && model->config.glass.rom == LCD_ROM_A00 &&
           model->diagnostics.text.utf8.count <= model->diagnostics.text.invalid_utf8_count &&
           lines->code_times[LCD_DB7 | LCD_SPACE] >= since &&
           count_codes(lines, since, 0xA1, 0xFF) >= MIN_LETTERS;
}

/* Returns whether the text on the 8-bit bus contains the rare symbols that result from `line` stuck
 * at level `is_high`. */
static bool has_rare_symbols(const lcd_model *model, unsigned line, bool is_high, lcd_ps since) {
    static const struct {
        uint8_t line;
        bool is_high;
        unsigned min_symbols;
        const char *symbols;
        unsigned min_letters; /* the letters that identify the rest as text */
    } patterns[] = {
        {4, false, 2, "\"#$&", MIN_LETTERS},       /* corrupted digits */
        {4, true, 2, "{|}~\x7F", MIN_LETTERS / 2}, /* corrupted 'k' to 'o' */
        {0, false, 1, "`", MIN_LETTERS},           /* corrupted 'a' */
        {0, true, 1, "!", MIN_LETTERS},            /* this and the rest: corrupted spaces */
        {1, true, 1, "\"", MIN_LETTERS},
        {2, true, 1, "$", MIN_LETTERS},
        {3, true, 1, "(", MIN_LETTERS},
        {6, true, 1, "`", MIN_LETTERS},
    };
    const lcd_line_state *lines = &model->diagnostics.lines;
    for (size_t i = 0; i < LCD_LENGTH(patterns); i++) {
        if (patterns[i].line != line || patterns[i].is_high != is_high)
            continue;
        unsigned seen = 0;
        for (const char *symbol = patterns[i].symbols; *symbol; symbol++)
            seen += lines->code_times[(uint8_t)*symbol] >= since;
        return seen >= patterns[i].min_symbols && model->chip.core.eight_bit &&
               has_writes_since(lines, since, MIN_CONSTANT_WRITES_8BIT) &&
               count_codes(lines, since, 'A', 'Z') + count_codes(lines, since, 'a', 'z') >=
                   patterns[i].min_letters;
    }
    return false;
}

/* Returns whether the text since `since` is words with no vowel. The codes of all vowels are odd,
 * so DB0 stuck low leaves none. */
static bool lacks_vowels(const lcd_line_state *lines, lcd_ps since) {
    return has_writes_since(lines, since, MIN_CONSTANT_WRITES_8BIT) &&
           lines->code_times[LCD_SPACE] >= since &&
           count_codes(lines, since, 'a', 'z') >= MIN_LOWER_CASE_LETTERS;
}

/* Returns whether ASCII text contains the Set DDRAM Address code of a row start, and no other code
 * from 0x80 to 0xDE. */
static bool has_address_as_text(const lcd_model *model, lcd_ps since) {
    const lcd_line_state *lines = &model->diagnostics.lines;
    static const uint8_t rows[] = {0x80, 0xC0, 0x94, 0xD4};
    unsigned addresses = 0;
    for (size_t i = 0; i < LCD_LENGTH(rows); i++)
        addresses += lines->code_times[rows[i]] >= since;
    return model->config.glass.rom == LCD_ROM_A00 && addresses > 0 &&
           addresses == count_codes(lines, since, 0x80, 0xDE) &&
           model->diagnostics.text.utf8.count == 0 &&
           has_writes_since(lines, since, MIN_CONSTANT_WRITES_8BIT) &&
           count_codes(lines, since, 0x21, 0x7E) >= MIN_LETTERS;
}

/* Returns how many distinct characters must keep the lines of `fault` constant to confirm it. */
static unsigned get_start_up_threshold(const lcd_model *model, lcd_initialization_fault fault) {
    /* A plausible initialization may be intentional, unless its text runs off the left edge. */
    if (fault.is_plausible &&
        (model->chip.core.increment || model->diagnostics.visibility.offscreen.count == 0))
        return model->chip.core.eight_bit ? MIN_CODES_AFTER_PLAUSIBLE_INIT_8BIT
                                          : MIN_CODES_AFTER_PLAUSIBLE_INIT_4BIT;
    bool is_harmless = fault.turns_display_on && !model->diagnostics.lines.has_null_instruction;
    return is_harmless || fault.is_plausible ? MIN_CODES_AFTER_WORKING_INIT : 0;
}

static void check_start_up(const lcd_model *model, uint16_t constant, lcd_stuck *stuck) {
    const lcd_line_state *lines = &model->diagnostics.lines;
    uint16_t data_lines = model->config.source.wired & model->bus.lines_driven;
    unsigned data_strobes = 0;
    for (unsigned index = 0; index < lines->first_strobe_count; index++)
        data_strobes += (lines->first_strobes[index] & LCD_RS) != 0;
    bool has_data = data_strobes > 0 || lines->write_count > 0 || lines->cgram_write_count > 0;
    if (has_data && lines->first_strobe_count >= MIN_CONSTANT_STROBES &&
        lines->first_strobe_count - data_strobes >= 2 && (constant & data_lines) == data_lines) {
        uint16_t used = model->chip.core.eight_bit ? data_lines : data_lines & LCD_DB_HIGH;
        lcd_stuck_add_pins(stuck, used, lines->first_strobes[0], LCD_STUCK_IN_TEXT,
                           lines->first_write);
        return;
    }
    lcd_initialization_fault fault =
        lcd_find_initialization_fault(lines, constant, model->config.start == LCD_START_COLD);
    bool is_confirmed = has_data && score_distinct_codes(model, -LCD_TIME_MAX + 1) >=
                                        get_start_up_threshold(model, fault);
    /* In mid-stream, text with custom characters can match if data lines are assumed stuck too. */
    if (fault.pins & LCD_RS)
        is_confirmed = model->config.start == LCD_START_COLD ||
                       (fault.pins == LCD_RS &&
                        has_writes_since(lines, lines->first_write, LCD_GLYPH_ROWS + 1));
    if (is_confirmed)
        lcd_stuck_add_pins(stuck, fault.pins, lines->first_strobes[0], LCD_STUCK_IN_START_UP,
                           lines->first_write);
}

/* Returns the subset of the `constant` lines of the 8-bit bus, unchanged since `since`, that are
 * stuck together. Several stuck lines leave too few codes for the single-line thresholds. */
static uint16_t find_stuck_set_8bit(const lcd_line_state *lines, uint16_t constant, lcd_ps since) {
    /* A random code has each of DB4-DB0 at a given level with probability 1/2. Ordinary text keeps
     * the higher lines constant. */
    constexpr uint16_t varying_lines = 0x1F;
    unsigned code_count = count_codes(lines, since, 0x00, 0xFF);
    unsigned line_count = (unsigned)__builtin_popcount(constant & varying_lines);
    uint16_t high = constant & lines->last_db;
    bool spans_instruction = lines->last_instruction >= since;
    /* A bar of one custom character may have the code of the next instruction. */
    bool may_be_bar =
        lines->has_glyph_rows && lines->last_db > 0 && lines->last_db < LCD_CUSTOM_CODES;
    if (spans_instruction && constant == LCD_DB && !may_be_bar &&
        has_writes_since(lines, since, MIN_CONSTANT_WRITES_4BIT))
        return constant;
    if (!has_writes_since(lines, since, MIN_CONSTANT_WRITES_8BIT))
        return 0;
    uint16_t stuck = 0;
    if (line_count >= 2 && line_count * code_count >= MIN_MATCHING_BITS)
        stuck = constant & varying_lines;
    /* An instruction and varied text never have three high lines in common. */
    if (spans_instruction && __builtin_popcount(high) >= 3 && code_count >= MIN_PATTERN_CODES)
        stuck |= high;
    return stuck;
}

/* The 4-bit counterpart of find_stuck_set_8bit. Few valid instructions have two lines high in both
 * nibbles, and two low lines turn text into undefined characters. */
static uint16_t find_stuck_set_4bit(const lcd_model *model, uint16_t constant, lcd_ps since) {
    const lcd_line_state *lines = &model->diagnostics.lines;
    if (lines->last_instruction < since ||
        !has_writes_since(lines, since, MIN_CONSTANT_WRITES_4BIT))
        return 0;
    bool has_undefined_codes = model->config.start == LCD_START_COLD &&
                               !model->diagnostics.text.slots_defined &&
                               count_codes(lines, since, 0x01, 0x1F) > 0;
    bool is_stuck = __builtin_popcount(constant) >= 2 &&
                    count_codes(lines, since, 0x00, 0xFF) >= 2 &&
                    (__builtin_popcount(constant & lines->last_db) >= 2 || has_undefined_codes);
    return is_stuck || constant == LCD_DB_HIGH ? constant : 0;
}

/* Returns the data lines in use that have not changed since `since`. */
static uint16_t find_constant_lines(const lcd_model *model, lcd_ps since) {
    uint16_t constant = 0;
    for (unsigned line = model->chip.core.eight_bit ? 0 : 4; line < 8; line++)
        if (get_last_change(&model->diagnostics.lines, line) <= since)
            constant |= (uint16_t)(1U << line);
    return (uint16_t)(constant & model->bus.lines_driven & ~get_changed_pins(model));
}

/* Returns whether the characters since `since` show that DB`line` is stuck. */
static bool is_stuck_in_text(const lcd_model *model, unsigned line, lcd_ps since) {
    const lcd_line_state *lines = &model->diagnostics.lines;
    uint16_t pin = (uint16_t)(1 << line);
    bool is_high = lines->last_db & pin;
    bool is_8bit = model->chip.core.eight_bit;
    return (has_writes_since(lines, since,
                             is_8bit ? MIN_CONSTANT_WRITES_8BIT : MIN_CONSTANT_WRITES_4BIT) &&
            score_distinct_codes(model, since) >= MIN_DISTINCT_CODES[is_8bit][is_high][line]) ||
           (is_high ? has_stuck_high_pattern : has_stuck_low_pattern)(model, pin, since) ||
           has_rare_symbols(model, line, is_high, since) ||
           (is_8bit && line == 0 && !is_high && lacks_vowels(lines, since));
}

static void check_data_lines(const lcd_model *model, lcd_stuck *stuck) {
    const lcd_line_state *lines = &model->diagnostics.lines;
    const lcd_rule_result *width = &model->results.rules[LCD_RULE_BUS_WIDTH];
    bool sends_nibbles = width->count > 0 && width->first.detail == 8;
    /* A run may end during a restart, which passes through 8-bit mode. */
    sends_nibbles |= lines->has_4bit_text && model->chip.core.eight_bit;
    uint16_t constant = get_last_change(lines, RS_INDEX) == lines->first_write ? LCD_RS : 0;
    for (unsigned line = 0; line < 8; line++) {
        uint16_t pin = (uint16_t)(1 << line);
        lcd_ps since = get_last_change(lines, line);
        if (!(model->bus.lines_driven & pin))
            continue;
        constant |= since == lines->first_write ? pin : 0;
        if (((pin & LCD_DB_LOW) && sends_nibbles) || (get_changed_pins(model) & pin))
            continue;
        if (is_stuck_in_text(model, line, since))
            lcd_stuck_add_pins(stuck, pin, lines->last_db, LCD_STUCK_IN_TEXT, since);
        uint16_t set = sends_nibbles ? 0 : find_constant_lines(model, since);
        set = model->chip.core.eight_bit ? find_stuck_set_8bit(lines, set, since)
                                         : find_stuck_set_4bit(model, set, since);
        lcd_stuck_add_pins(stuck, set, lines->last_db, LCD_STUCK_IN_TEXT, since);
    }
    check_start_up(model, constant, stuck);
}

static void check_control_lines(const lcd_model *model, lcd_stuck *stuck) {
    const lcd_line_state *lines = &model->diagnostics.lines;
    lcd_ps rs_since = get_last_change(lines, RS_INDEX);
    /* With RS low, letters run as Set CGRAM Address, which no host repeats without data. */
    if (!(model->bus.changed_pins & LCD_RS) && rs_since <= lines->unused_addresses.first.end &&
        lines->has_text_like_address &&
        lines->unused_addresses.count >= (rs_since == lines->first_write
                                              ? MIN_UNUSED_ADDRESSES
                                              : MIN_UNUSED_ADDRESSES_AFTER_TEXT))
        lcd_stuck_add_pins(stuck, LCD_RS, 0, LCD_STUCK_IN_TEXT, rs_since);
    if (!(model->bus.changed_pins & LCD_RS) && has_address_as_text(model, rs_since))
        lcd_stuck_add_pins(stuck, LCD_RS, LCD_RS, LCD_STUCK_IN_TEXT, rs_since);
    /* A host that polls with R/W stuck low writes 0xFF from the pull-ups, and never reads ready. */
    if (lines->all_high_run >= MIN_ALL_HIGH_RUN && (model->config.source.wired & LCD_RW) &&
        get_last_change(lines, RW_INDEX) < model->transfer.operation.start &&
        !(stuck->pins & LCD_DB))
        lcd_stuck_add_pins(stuck, LCD_RW, 0, LCD_STUCK_IN_TEXT, get_last_change(lines, RW_INDEX));
}

static lcd_finding make_finding(const lcd_stuck *stuck) {
    int64_t detail = stuck->pins | (int64_t)stuck->levels << LCD_STUCK_LEVELS_SHIFT |
                     (int64_t)stuck->evidence << LCD_STUCK_EVIDENCE_SHIFT;
    return (lcd_finding){.rule = LCD_RULE_STUCK_LINE, .time = stuck->since, .detail = detail};
}

lcd_constant_line lcd_model_get_constant_line(const lcd_model *model, unsigned line) {
    const lcd_line_state *lines = &model->diagnostics.lines;
    uint16_t pin = (uint16_t)(1U << line);
    lcd_stuck stuck = {pin, lines->last_db & pin, LCD_STUCK_IN_TEXT, get_last_change(lines, line)};
    lcd_constant_line result = {
        make_finding(&stuck), .bits = (uint8_t)(model->chip.core.eight_bit ? pin : pin | pin >> 4)};
    for (unsigned age = find_constant_lines(model, stuck.since) & pin ? LCD_RECENT_WRITES : 0;
         age > 0; age--)
        if (has_writes_since(lines, stuck.since, age))
            result.writes[result.count++] =
                lines->recent_writes[(lines->write_count - age) % LCD_RECENT_WRITES];
    return result;
}

void lcd_lines_finish(lcd_model *model, lcd_stuck *stuck) {
    lcd_line_state *lines = &model->diagnostics.lines;
    if (lines->first_strobe_count > 0) {
        check_data_lines(model, stuck);
        check_control_lines(model, stuck);
    } else if (model->results.evidence.reads >= MIN_CONSTANT_STROBES &&
               !(model->bus.changed_pins & LCD_RW) && model->config.start == LCD_START_COLD) {
        lcd_stuck_add_pins(stuck, LCD_RW, LCD_RW, LCD_STUCK_IN_TEXT,
                           model->diagnostics.reads.first);
    }
    if (stuck->pins != 0)
        lcd_report_finding(model, make_finding(stuck), 1);

    /* In mid-stream, a few nibbles may be decoded as bytes. */
    bool is_framing_known = !model->config.source.capture || model->config.start == LCD_START_COLD;
    if ((is_framing_known || lines->rs_drops.count >= MIN_PATTERN_CODES) &&
        (lines->has_steady_rs ||
         (lines->has_text_like_drop && lines->unused_addresses.count >= MIN_UNUSED_ADDRESSES)))
        lcd_candidate_move(&lines->rs_drops, &lines->rs_lost);
    lcd_report_candidate(model, LCD_RULE_RS_LOST, &lines->rs_lost, 0);
}
