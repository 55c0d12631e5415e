/* Checks that apply only when there is a second enable. */
#include "session/chips.h"

/* Both enables may strobe together for a write, but not for a read. */
void lcd_chips_check_shared_read(lcd_chips *chips, const lcd_transaction *transaction) {
    if (transaction->op != LCD_OP_READ_STATUS && transaction->op != LCD_OP_READ_DATA)
        return;
    if (transaction->end == chips->last_read_end)
        lcd_session_add_finding(
            chips->session,
            (lcd_finding){.rule = LCD_RULE_CONTENTION,
                          .time = transaction->end,
                          .has_transaction = true,
                          .transaction = *transaction},
            1,
            "both enables strobed for a read, so the two chips drove DB against "
            "each other. Read one chip at a time.");
    chips->last_read_end = transaction->end;
}

/* A single falling edge may be the pin's initialization. `--pin e=` selects the chip to check. */
void lcd_chips_check_second_enable(const lcd_chips *chips) {
    lcd_session *session = chips->session;
    const char *const *named = session->settings.pins;
    const char *name = session->pin_names[LCD_ROLE_E2] ? session->pin_names[LCD_ROLE_E2] : "E2";
    if (chips->count > 1 || chips->e2_falls < 2)
        return;
    if (named[LCD_ROLE_E] && !named[LCD_ROLE_E2])
        lcd_add_note(
            &session->assumptions,
            "%s strobes too, and what it sends is not checked; --size 40x4 checks both chips",
            name);
    else
        lcd_session_reject(
            session,
            "%s strobes too, so there is a second chip, whose traffic would go unchecked; "
            "add --size 40x4 to check both, or --pin e=%s or --pin e=%s to check one",
            name, session->pin_names[LCD_ROLE_E] ? session->pin_names[LCD_ROLE_E] : "E", name);
}

bool lcd_chips_is_unused(const lcd_chips *chips, unsigned index) {
    const lcd_model *model = chips->models[index];
    return chips->count > 1 && model->results.strobes == 0 &&
           chips->models[!index]->results.strobes > 0 && model->config.start == LCD_START_COLD;
}

void lcd_chips_check_unused_chip(lcd_chips *chips) {
    for (unsigned chip = 0; chip < chips->count; chip++) {
        if (!lcd_chips_is_unused(chips, chip))
            continue;
        lcd_finding finding = {
            .rule = LCD_RULE_NOT_INITIALISED, .time = chips->now, .chip = (uint8_t)(chip + 1)};
        lcd_session_add_finding(chips->session, finding, 1,
                                "its enable never strobes, so a real module shows a row of blocks "
                                "there. Send the start-up to both chips.");
        if (chips->models[chip]->config.source.scripted)
            continue;
        finding.rule = LCD_RULE_LOST_TEXT;
        finding.detail = LCD_RULE_NOT_INITIALISED;
        if (lcd_model_is_bus_idle(chips->models[!chip]))
            lcd_session_add_finding(chips->session, finding, 1, "no text can show.");
        else
            lcd_session_set_undecided(chips->session, LCD_RULE_LOST_TEXT,
                                      "the other chip's start-up may still follow");
    }
}
