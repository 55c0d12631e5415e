#include "sources/cosim/scoreboard.h"

#include "base/memory.h"
#include "base/units.h"

#include <stdio.h>
#include <string.h>

#define REPORT_MISMATCH(board, format, ...)                                                        \
    lcd_add_note(&(board)->session->failures, "scoreboard at %s: " format,                         \
                 lcd_describe_time(lcd_session_get_time((board)->session)).text, __VA_ARGS__)

static bus_command peek_command(const command_queue *queue) {
    return queue->items[queue->first];
}

static bus_command pop_command(command_queue *queue) {
    bus_command command = peek_command(queue);
    queue->first = (queue->first + 1) % LCD_COUNT_OF(queue->items);
    queue->count--;
    return command;
}

static lcd_op decode_command(bus_command command) {
    return lcd_decode(command.rs, command.read, command.byte);
}

static lcd_short_text describe_command(bus_command command) {
    if (!command.read)
        return lcd_describe_transaction(
            &(lcd_transaction){.op = decode_command(command), .byte = command.byte});
    return lcd_format_short_text("%s", lcd_op_get_name(decode_command(command)));
}

static lcd_message append_hex_byte(lcd_short_text description, uint8_t byte) {
    char hex[sizeof "0x00"];
    (void)snprintf(hex, sizeof hex, "0x%02X", byte);
    lcd_message message;
    (void)snprintf(message.text, sizeof message.text,
                   strstr(description.text, hex) ? "%s" : "%s (%s)", description.text, hex);
    return message;
}

/* Names the differing bit if exactly one differs, which indicates a stuck data line. */
static lcd_short_text describe_single_bit_error(uint8_t sent, uint8_t received) {
    for (unsigned bit = 0; bit < 8; bit++)
        if ((unsigned)(sent ^ received) == 1U << bit)
            return lcd_format_short_text("; data bit %u is %s", bit,
                                         received >> bit & 1 ? "high" : "low");
    return (lcd_short_text){};
}

static void push_command(scoreboard *board, command_queue *queue, bus_command command) {
    if (queue->count == LCD_COUNT_OF(queue->items))
        REPORT_MISMATCH(board, "%s was lost", describe_command(pop_command(queue)).text);
    queue->items[(queue->first + queue->count++) % LCD_COUNT_OF(queue->items)] = command;
}

static void on_transaction(lcd_output *output, const lcd_session *,
                           const lcd_transaction *transaction) {
    scoreboard *board = (scoreboard *)output;
    bool has_command = board->commands.count > 0;
    bool is_poll =
        board->parameters.poll_busy && transaction->op == LCD_OP_READ_STATUS &&
        !(has_command && decode_command(peek_command(&board->commands)) == LCD_OP_READ_STATUS);
    if (is_poll || board->checks_suspended || (!has_command && board->phase != RUNNING))
        return;
    if (!has_command) {
        REPORT_MISMATCH(board, "the module got %s, which nobody sent",
                        lcd_describe_transaction(transaction).text);
        return;
    }
    bus_command sent = pop_command(&board->commands);
    if (decode_command(sent) != transaction->op || (!sent.read && sent.byte != transaction->byte))
        REPORT_MISMATCH(
            board, "%s was sent, but the module got %s%s",
            append_hex_byte(describe_command(sent), sent.byte).text,
            append_hex_byte(lcd_describe_transaction(transaction), transaction->byte).text,
            sent.read ? "" : describe_single_bit_error(sent.byte, transaction->byte).text);
    if (sent.read)
        push_command(board, &board->responses, (bus_command){sent.rs, true, transaction->byte});
    if (board->has_early_response) {
        board->has_early_response = false;
        scoreboard_check_response(board, board->early_response);
    }
}

scoreboard *scoreboard_attach(lcd_session *session, const controller_parameters *parameters) {
    scoreboard *board = lcd_allocate(1, sizeof *board);
    *board = (scoreboard){.output = {.transaction = on_transaction, .destroy = lcd_output_free},
                          .session = session,
                          .parameters = *parameters};
    lcd_session_add_output(session, &board->output);
    return board;
}

void scoreboard_record_command(scoreboard *board, bus_command command) {
    if (!board->checks_suspended)
        push_command(board, &board->commands, command);
}

void scoreboard_check_response(scoreboard *board, uint8_t byte) {
    if (board->checks_suspended)
        return;
    if (board->responses.count == 0 && board->commands.count > 0 &&
        peek_command(&board->commands).read && !board->has_early_response) {
        board->has_early_response = true;
        board->early_response = byte;
        return;
    }
    if (board->responses.count == 0) {
        REPORT_MISMATCH(board, "rsp_valid gave 0x%02X with no read to answer", byte);
        return;
    }
    bus_command read = pop_command(&board->responses);
    if (apply_held_pins(board->held_in_reads, read.byte) != byte)
        REPORT_MISMATCH(board, "the module drove 0x%02X for %s, but rsp_data was 0x%02X", read.byte,
                        describe_command(read).text, byte);
}

void scoreboard_record_reset(scoreboard *board) {
    board->phase = STARTING_UP;
    board->commands.count = board->responses.count = 0;
    board->has_early_response = false;
}

void scoreboard_suspend_checks(scoreboard *board) {
    board->checks_suspended = true;
}

void scoreboard_record_resync(scoreboard *board) {
    if (board->phase == RUNNING)
        board->phase = RESYNCING;
}

static bool is_cleared(const lcd_core *core) {
    for (size_t i = 0; i < sizeof core->ddram; i++)
        if (core->ddram[i] != LCD_SPACE)
            return false;
    return core->address == 0 && !core->in_cgram && core->shift == 0;
}

static const char *find_state_error(const scoreboard *board, const lcd_core *core) {
    if (core->eight_bit != (board->parameters.bus_width == 8))
        return "on the wrong bus width";
    if (core->two_lines != (board->parameters.lines == 2) || core->tall_font)
        return "with the wrong lines or font";
    if (board->phase == RESYNCING)
        return nullptr;
    if (!core->display_on || core->cursor_on || core->blink_on)
        return "off, or with a cursor";
    if (!core->increment || core->shift_on_write)
        return "in the wrong entry mode";
    return is_cleared(core) ? nullptr : "not cleared";
}

void scoreboard_record_ready(scoreboard *board) {
    if (board->phase == RUNNING)
        return;
    const char *fault = find_state_error(board, lcd_session_get_core(board->session, 0));
    if (fault)
        REPORT_MISMATCH(board, "%s left the module %s",
                        board->phase == RESYNCING ? "resync" : "start-up", fault);
    board->phase = RUNNING;
    board->checks_suspended = false;
}

bool scoreboard_is_settled(const scoreboard *board) {
    return board->phase == RUNNING && board->commands.count == 0 && board->responses.count == 0;
}

lcd_message scoreboard_describe_outstanding(const scoreboard *board) {
    lcd_message message = {"cmd_ready stays low"};
    if (board->commands.count > 0)
        (void)snprintf(message.text, sizeof message.text, "%s never reaches the module",
                       describe_command(peek_command(&board->commands)).text);
    else if (board->responses.count > 0)
        message = (lcd_message){"rsp_valid never comes for a read"};
    else if (board->phase == STARTING_UP)
        message = (lcd_message){"start-up never raises cmd_ready"};
    return message;
}
