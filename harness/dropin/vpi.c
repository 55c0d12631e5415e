/* Exposes lcm.h to Icarus Verilog as system functions. Each returns an integer, the type that
 * Icarus assumes for a function whose VPI module it has not loaded. */
#include "base/memory.h"
#include "base/problem.h"
#include "lcm.h"

#include <stdlib.h>
#include <string.h>
#include <vpi_user.h>

enum { MAX_ARGUMENTS = 12 };

/* The context of an instance's callbacks. */
typedef struct {
    int id;
    vpiHandle wake;      /* a reg whose change triggers a step of the module */
    long long wake_time; /* the time of the most recently registered callback */
} instance;

static instance **instances;

static long long get_time(void) {
    s_vpi_time time = {.type = vpiSimTime};
    vpi_get_time(nullptr, &time);
    return (long long)((unsigned long long)time.high << 32 | time.low);
}

static s_vpi_value get_value(vpiHandle handle, int format) {
    s_vpi_value value = {.format = format};
    vpi_get_value(handle, &value);
    return value;
}

static int get_integer(vpiHandle handle) {
    return get_value(handle, vpiIntVal).value.integer;
}

/* Returns the string in `handle`, decoded from its bits because Icarus converts zero padding to
 * spaces. The caller frees it. */
static char *get_string(vpiHandle handle) {
    const char *bits = get_value(handle, vpiBinStrVal).value.str;
    size_t count = strlen(bits);
    char *text = lcd_allocate(count / 8 + 2, 1);
    size_t length = 0;
    for (size_t i = 0; i < count; i++) {
        text[length] = (char)((unsigned char)text[length] << 1 | (bits[i] == '1'));
        length += (count - i) % 8 == 1 && text[length] != '\0';
    }
    return text;
}

static void set_integer(vpiHandle handle, int integer) {
    s_vpi_value value = {.format = vpiIntVal, .value.integer = integer};
    vpi_put_value(handle, &value, nullptr, vpiNoDelay);
}

static void register_callback(int reason, long long delay, PLI_INT32 (*function)(p_cb_data),
                              instance *self) {
    s_vpi_time time = {
        .type = vpiSimTime, .high = (PLI_UINT32)(delay >> 32), .low = (PLI_UINT32)delay};
    s_cb_data data = {
        .reason = reason, .cb_rtn = function, .time = &time, .user_data = (char *)self};
    vpi_free_object(vpi_register_cb(&data));
}

static PLI_INT32 on_wake_timer(p_cb_data data) {
    const instance *self = (instance *)(void *)data->user_data;
    set_integer(self->wake, get_integer(self->wake) + 1);
    return 0;
}

static PLI_INT32 on_simulation_end(p_cb_data data) {
    if (lcdsim_lcm_close(((instance *)(void *)data->user_data)->id, get_time()) != 0)
        vpip_set_return_value(EXIT_FAILURE);
    return 0;
}

static int call_set(const vpiHandle *arguments) {
    LCD_AUTO_FREE char *name = get_string(arguments[0]);
    LCD_AUTO_FREE char *text = get_string(arguments[1]);
    lcdsim_lcm_set_option(name, text, get_value(arguments[2], vpiRealVal).value.real);
    return 0;
}

static int call_open(const vpiHandle *arguments) {
    enum { WAKE, MODULE, IC, SIZE, ON_BUSY, WAIVE, FOSC, BUS_WIDTH, POWER_ON, STRICT, LOG };
    char *texts[WAIVE + 1];
    texts[WAKE] = lcd_format("%s", vpi_get_str(vpiFullName, vpi_handle(vpiScope, arguments[WAKE])));
    for (int i = MODULE; i <= WAIVE; i++)
        texts[i] = get_string(arguments[i]);
    int id = lcdsim_lcm_open(
        texts[WAKE], LCM_FOUR_STATE | LCM_WAKES, vpi_get(vpiTimePrecision, nullptr), texts[MODULE],
        texts[IC], texts[SIZE], get_integer(arguments[FOSC]), get_integer(arguments[BUS_WIDTH]),
        get_value(arguments[POWER_ON], vpiRealVal).value.real, texts[ON_BUSY], texts[WAIVE],
        get_integer(arguments[STRICT]), get_integer(arguments[LOG]));
    for (int i = 0; i <= WAIVE; i++)
        free(texts[i]);

    instances = lcd_reallocate(instances, (size_t)id + 1, sizeof(instance *));
    instances[id] = lcd_allocate(1, sizeof(instance));
    *instances[id] = (instance){.id = id, .wake = arguments[WAKE]};
    register_callback(cbEndOfSimulation, 0, on_simulation_end, instances[id]);
    return id;
}

static int call_step(const vpiHandle *arguments) {
    int id = get_integer(arguments[0]);
    s_vpi_vecval pins = *get_value(arguments[1], vpiVectorVal).value.vector;
    int drive = lcdsim_lcm_step(id, get_time(), pins.aval, pins.bval, get_integer(arguments[2]));
    long long wait = lcdsim_lcm_get_wake_delay(id);
    instance *self = instances[id];
    if (wait > 0 && self->wake_time != get_time() + wait) {
        self->wake_time = get_time() + wait;
        register_callback(cbAfterDelay, wait, on_wake_timer, self);
    }
    return drive;
}

static int call_count(const vpiHandle *arguments) {
    LCD_AUTO_FREE char *name = get_string(arguments[1]);
    return lcdsim_lcm_count_findings(get_integer(arguments[0]), get_time(), name);
}

static int call_get_code(const vpiHandle *arguments) {
    return lcdsim_lcm_get_code(get_integer(arguments[0]), get_time(), get_integer(arguments[1]),
                               get_integer(arguments[2]));
}

/* Returns one byte of a row's text, or 0 past its end. */
static int call_get_row_byte(const vpiHandle *arguments) {
    const char *text =
        lcdsim_lcm_get_row(get_integer(arguments[0]), get_time(), get_integer(arguments[1]));
    size_t index = (size_t)get_integer(arguments[2]);
    return index < strlen(text) ? (unsigned char)text[index] : 0;
}

static int call_row_equals(const vpiHandle *arguments) {
    LCD_AUTO_FREE char *text = get_string(arguments[2]);
    return lcdsim_lcm_row_equals(get_integer(arguments[0]), get_time(), get_integer(arguments[1]),
                                 text);
}

static int call_get_cursor(const vpiHandle *arguments) {
    LCD_AUTO_FREE char *field = get_string(arguments[1]);
    return lcdsim_lcm_get_cursor(get_integer(arguments[0]), get_time(), field);
}

static int call_get_glyph_row(const vpiHandle *arguments) {
    return lcdsim_lcm_get_glyph_row(get_integer(arguments[0]), get_time(),
                                    get_integer(arguments[1]), get_integer(arguments[2]));
}

static int call_report(const vpiHandle *arguments) {
    return lcdsim_lcm_print_report(get_integer(arguments[0]), get_time());
}

static int call_finish(const vpiHandle *arguments) {
    return lcdsim_lcm_finish(get_integer(arguments[0]), get_time());
}

typedef struct {
    const char *name;
    int (*call)(const vpiHandle *arguments);
} function;

static PLI_INT32 dispatch_call(PLI_BYTE8 *data) {
    vpiHandle call = vpi_handle(vpiSysTfCall, nullptr);
    vpiHandle iterator = vpi_iterate(vpiArgument, call);
    vpiHandle arguments[MAX_ARGUMENTS] = {0};
    for (size_t i = 0; i < MAX_ARGUMENTS && (arguments[i] = vpi_scan(iterator)); i++)
        continue;
    set_integer(call, ((const function *)(void *)data)->call(arguments));
    return 0;
}

static void register_functions(void) {
    static function functions[] = {
        {"$lcdsim_open", call_open},
        {"$lcdsim_step", call_step},
        {"$lcdsim_count", call_count},
        {"$lcdsim_code", call_get_code},
        {"$lcdsim_row_byte", call_get_row_byte},
        {"$lcdsim_report", call_report},
        {"$lcdsim_set", call_set},
        {"$lcdsim_finish", call_finish},
        {"$lcdsim_row_equals", call_row_equals},
        {"$lcdsim_cursor", call_get_cursor},
        {"$lcdsim_glyph_row", call_get_glyph_row},
    };
    for (size_t i = 0; i < LCD_COUNT_OF(functions); i++)
        vpi_register_systf(&(s_vpi_systf_data){.type = vpiSysFunc,
                                               .sysfunctype = vpiIntFunc,
                                               .tfname = functions[i].name,
                                               .calltf = dispatch_call,
                                               .user_data = (char *)&functions[i]});
}

void (*vlog_startup_routines[])(void) = {register_functions, nullptr};
