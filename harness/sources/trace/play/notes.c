#include "sources/trace/play/notes.h"

#include <inttypes.h>

void add_phase_note(const trace_player *player, lcd_start_inference inferred) {
    lcd_notes *notes = &player->session->assumptions;
    if (inferred.may_be_cold)
        lcd_add_note(
            notes,
            "the nibble phase is uncertain: the file opens with a Function Set, but a module "
            "that had just got power may pair the nibbles after it the other way; if it "
            "had, add --power-on TIME to see what it shows");
    else if (inferred.uncertain && inferred.start == LCD_START_8BIT)
        lcd_add_note(
            notes, "the nibble phase is uncertain: DB3-DB0 never change, so this may be the 4-bit "
                   "bus; if it is, name DB7-DB4 alone with --pin");
    else if (inferred.uncertain && !player->has_phase_note)
        lcd_add_note(
            notes,
            "the nibble phase is uncertain from %s: nothing in the strobes settles which is "
            "the high nibble, so the text may be wrong; record a change of RS or a pause too",
            lcd_describe_time(player->evidence.begin).text);
}

void add_start_note(const trace_player *player, lcd_start_inference inferred) {
    static const char *const buses[] = {
        [LCD_START_8BIT] = "in 8-bit mode",
        [LCD_START_4BIT] = "on the 4-bit bus with a high nibble first",
        [LCD_START_4BIT_LOW_NIBBLE] = "on the 4-bit bus with a low nibble first, which is skipped",
    };
    lcd_notes *notes = &player->session->assumptions;
    if (inferred.start == LCD_START_COLD)
        lcd_add_note(notes, "the file opens with a start-up sequence: the module is taken as fresh "
                            "from power-on");
    else
        lcd_add_note(
            notes,
            "the file starts in mid-stream: the module is taken as initialised and on, and is "
            "inferred to be %s; until an address is set, text goes from the first cell",
            buses[inferred.start]);
    add_phase_note(player, inferred);
}

static const char *get_plural_suffix(uint64_t count) {
    return count == 1 ? "" : "s";
}

static void add_gap_note(const trace_player *player) {
    const trace_omissions *omitted = &player->omitted;
    lcd_notes *notes = &player->session->assumptions;
    if (player->metadata->is_embedded_analyser)
        lcd_add_note(
            notes,
            "the analyser stopped storing %" PRIu64 " time%s, first at %s, for a time that it "
            "does not give: each break is shown as %s, and what was sent in it is neither "
            "judged nor on the screen",
            omitted->gaps, get_plural_suffix(omitted->gaps),
            lcd_describe_time(omitted->first_gap).text, lcd_describe_time(PLAYER_GAP_PS).text);
    else
        lcd_add_note(notes,
                     "dumping is turned off %" PRIu64
                     " time%s ($dumpoff), first at %s: what was sent "
                     "meanwhile is neither judged nor on the screen",
                     omitted->gaps, get_plural_suffix(omitted->gaps),
                     lcd_describe_time(omitted->first_gap).text);
}

static void add_window_note(const trace_player *player, lcd_ps end) {
    lcd_session *session = player->session;
    lcd_short_text length = lcd_describe_time(end - player->first_time);
    bool has_waits = lcd_session_get_results(session)->rules[LCD_RULE_BUSY].measured;
    uint64_t strobes = lcd_session_get_results(session)->strobes;
    if (strobes == 0)
        lcd_session_reject(session,
                           "no strobe falls within the analyser's window of %s, so there is "
                           "nothing to check; trigger it on a rise of E, with a deeper buffer or a "
                           "slower clock",
                           length.text);
    if (!has_waits)
        lcd_session_set_undecided(session, LCD_RULE_BUSY,
                                  "the analyser's window is too short to hold a wait");
    lcd_add_note(
        &session->assumptions,
        "the samples are taken as the design's own clock, so times are exact. The window of %s "
        "decides the bus timing of its %" PRIu64 " strobe%s%s; it cannot decide %sthe power-on "
        "wait%s, or anything else outside it",
        length.text, strobes, get_plural_suffix(strobes),
        has_waits ? " and the waits between them" : "", has_waits ? "" : "the wait after a byte, ",
        player->start == LCD_START_COLD ? "" : ", the start-up");
}

/* Without R/W, polls are decoded as writes that violate the busy time. */
static void add_missing_rw_note(const trace_player *player) {
    const lcd_results *results = lcd_session_get_results(player->session);
    if (!(player->wired & LCD_RW) &&
        2 * results->rules[LCD_RULE_BUSY].count > results->transactions)
        lcd_add_note(
            &player->session->assumptions,
            "most writes come too early, but if the host polls the busy flag, these are its "
            "reads, which only R/W tells apart; record R/W too");
}

void add_omission_notes(const trace_player *player, lcd_ps end) {
    lcd_session *session = player->session;
    uint64_t early = player->omitted.early_strobes;
    if (early > 0)
        lcd_add_note(&session->assumptions,
                     "what the file has before power-on at %s is left out: %" PRIu64
                     " pulse%s of %s",
                     lcd_describe_time(player->power_on).text, early, get_plural_suffix(early),
                     player->strobe == LCD_E ? "E" : "SCL");
    if (player->omitted.gaps > 0)
        add_gap_note(player);
    if (session->backpack)
        return;
    if (player->metadata->is_embedded_analyser)
        add_window_note(player, end);
    add_missing_rw_note(player);
    if (lcd_session_get_core(session, 0)->eight_bit && !(player->wired & LCD_DB_LOW))
        lcd_add_note(&session->assumptions,
                     "the chip ends in 8-bit mode, but DB3-DB0 are not in the file and read as 1; "
                     "record all eight lines, or select the 4-bit bus with the nibble 0x2");
}
