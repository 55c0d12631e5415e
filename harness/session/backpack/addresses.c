/* Diagnoses a host that does not reach the backpack, and reports the other devices on the bus. */
#include "base/memory.h"
#include "base/string_builder.h"
#include "session/backpack/internal.h"

/* A bus scan tries each address at most twice; a driver makes more attempts. */
enum { MIN_DRIVER_ATTEMPTS = 3 };

const lcd_device *lcd_backpack_get_device(const lcd_backpack *backpack) {
    static const lcd_device none;
    return backpack->address == LCD_NO_ADDRESS ? &none : &backpack->log.devices[backpack->address];
}

typedef bool device_test(const lcd_bus_log *log, unsigned address);

static bool is_acknowledged(const lcd_bus_log *log, unsigned address) {
    return log->devices[address].acknowledged_count > 0;
}

static bool is_unanswered(const lcd_bus_log *log, unsigned address) {
    return log->devices[address].nack_count > 0 && !is_acknowledged(log, address);
}

/* Sets `text` to the addresses that satisfy `test`, as " 0x27, 0x3C". Returns their count. */
static unsigned list_devices(const lcd_bus_log *log, device_test *test, lcd_string_builder *text) {
    enum { MAX_LISTED = 6 };
    unsigned count = 0;
    lcd_string_free(text);
    for (unsigned address = 0; address < LCD_I2C_ADDRESSES; address++)
        if (test(log, address) && count++ < MAX_LISTED)
            lcd_string_append(text, "%s 0x%02X", count > 1 ? "," : "", address);
    if (count > MAX_LISTED)
        lcd_string_append(text, " and %u more", count - MAX_LISTED);
    return count;
}

static bool is_expander_address(unsigned address) {
    return lcd_expander_has_address(LCD_PCF8574, address);
}

/* Returns the unacknowledged address that the host most likely intended for a backpack, or
 * LCD_NO_ADDRESS. Libraries differ on whether an address includes the R/W bit, so shifted addresses
 * count. */
static int find_unacknowledged_address(const lcd_backpack *backpack) {
    const lcd_bus_log *log = &backpack->log;
    bool has_expander = false;
    for (unsigned address = 0; address < LCD_I2C_ADDRESSES; address++)
        has_expander |= is_expander_address(address) && is_acknowledged(log, address);
    int missed = LCD_NO_ADDRESS;
    uint64_t max_attempts = 0;
    for (unsigned address = 0; address < LCD_I2C_ADDRESSES; address++) {
        uint64_t attempts = log->devices[address].nack_count;
        bool is_shifted = is_expander_address(address << 1) ||
                          (address % 2 == 0 && is_expander_address(address >> 1));
        bool needs_one_attempt =
            (is_expander_address(address) && !has_expander) || (int)address == backpack->address;
        if (is_unanswered(log, address) && attempts > max_attempts &&
            (needs_one_attempt ||
             (attempts >= MIN_DRIVER_ATTEMPTS && (is_expander_address(address) || is_shifted)))) {
            missed = (int)address;
            max_attempts = attempts;
        }
    }
    return missed;
}

static void append_address_suggestion(const lcd_backpack *backpack, unsigned missed,
                                      lcd_string_builder *suggestion) {
    LCD_CLEANUP(lcd_string_free) lcd_string_builder others = {};
    if (!is_expander_address(missed))
        lcd_string_append(suggestion,
                          "That is 0x%02X shifted by a bit: see whether the I²C library "
                          "takes 7-bit or 8-bit addresses",
                          is_expander_address(missed << 1) ? missed << 1 : missed >> 1);
    else if (!backpack->source.recorded && backpack->address == LCD_NO_ADDRESS)
        lcd_string_append(suggestion, "The %s has the addresses 0x20 to 0x27: change the driver's",
                          lcd_expander_get_name(backpack->board.map.expander));
    else if (!backpack->source.recorded)
        lcd_string_append(
            suggestion,
            "The backpack is at 0x%02X%s: change the driver's address, or give "
            "the backpack the address 0x%02X",
            backpack->address,
            backpack->session->settings.address ? "" : ", the first that was written to", missed);
    else if (list_devices(&backpack->log, is_acknowledged, &others) > 0)
        lcd_string_append(suggestion, "There are answers from%s: change the driver's address",
                          others.text);
    else if (backpack->source.capture)
        lcd_string_append(suggestion,
                          "Check the backpack's power and wires, and its address: with no "
                          "straps, a PCF8574 is at 0x27 and a PCF8574A at 0x3F");
    else
        lcd_string_append(suggestion,
                          "If the bench has no backpack, add lcdsim_lcm to it, or give the "
                          "design to `lcdsim run`");
}

bool lcd_backpack_report_nack(lcd_backpack *backpack) {
    int missed = find_unacknowledged_address(backpack);
    if (missed == LCD_NO_ADDRESS)
        return false;
    const lcd_device *device = &backpack->log.devices[missed];
    LCD_CLEANUP(lcd_string_free) lcd_string_builder suggestion = {};
    append_address_suggestion(backpack, (unsigned)missed, &suggestion);
    lcd_session_add_finding(
        backpack->session,
        (lcd_finding){.rule = LCD_RULE_I2C_NACK, .time = device->first_nack_time},
        device->nack_count, "the host writes to 0x%02X, and nothing acknowledges. %s.", missed,
        suggestion.text);
    return true;
}

static bool is_addressed(const lcd_bus_log *log, unsigned address) {
    return is_acknowledged(log, address) || is_unanswered(log, address);
}

/* Missed bits produce spurious addresses, so a host that keeps to a few is not considered
 * undersampled. */
bool lcd_backpack_reject_undersampled(lcd_backpack *backpack) {
    enum { MAX_REAL_ADDRESSES = 2 };
    LCD_CLEANUP(lcd_string_free) lcd_string_builder list = {};
    if (!backpack->has_coarse_clock ||
        (find_unacknowledged_address(backpack) != LCD_NO_ADDRESS &&
         list_devices(&backpack->log, is_addressed, &list) <= MAX_REAL_ADDRESSES))
        return false;
    lcd_session_reject(backpack->session,
                       "no module is driven, but SCL's shortest pulse is one sample of %s, so bits "
                       "may be missing; capture again at ten times SCL's rate or more",
                       lcd_describe_time(backpack->source.sample_period).text);
    return true;
}

void lcd_backpack_reject_no_strobe(lcd_backpack *backpack) {
    const lcd_bus_log *log = &backpack->log;
    lcd_session *session = backpack->session;
    LCD_CLEANUP(lcd_string_free) lcd_string_builder list = {};
    if (lcd_backpack_get_device(backpack)->written_count > 0)
        lcd_session_reject(session,
                           "no strobe: the bytes written to 0x%02X never pulse E under the %s pin "
                           "map; check %sthat the run goes on past the host's power-on wait",
                           backpack->address, backpack->board.map.name,
                           backpack->board.map.expander == LCD_MCP23008
                               ? "that the driver makes the pins outputs in IODIR, and "
                               : "the map, and ");
    else if (list_devices(log, lcd_bus_log_is_display, &list) > 0)
        lcd_session_reject(session,
                           "nothing is written to 0x%02X, but a module is driven at%s; "
                           "change --address, or leave it out",
                           backpack->address, list.text);
    else if (list_devices(log, is_acknowledged, &list) > 0 ||
             list_devices(log, is_unanswered, &list) > 0)
        lcd_session_reject(session,
                           "no data is written to a backpack, whose address is 0x20 to "
                           "0x27 or 0x38 to 0x3F; the host calls%s. Check its address, and that "
                           "the run goes on past its power-on wait",
                           list.text);
    else
        lcd_session_reject(
            session,
            "no I²C transfer: no START is followed by a whole address, so "
            "there is nothing to check; check that SCL and SDA both move and are not "
            "crossed, %sand that the run goes on past the host's power-on wait",
            backpack->source.capture ? "that the sample rate is ten times SCL's or more, " : "");
}

void lcd_backpack_check_other_devices(lcd_backpack *backpack) {
    LCD_CLEANUP(lcd_string_free) lcd_string_builder list = {};
    if (!backpack->session->settings.address &&
        list_devices(&backpack->log, lcd_bus_log_is_display, &list) > 1)
        lcd_session_reject(backpack->session, "modules are driven at%s; check each with --address",
                           list.text);
    if (list_devices(&backpack->log, is_unanswered, &list) > 0)
        lcd_add_note(&backpack->session->assumptions,
                     "the host also probes%s, where nothing answers", list.text);
}
