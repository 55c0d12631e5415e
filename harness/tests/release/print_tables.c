/* Prints the values of the IC and module files named on the command line. It is C11 and uses only
 * the documented API, as a user's program does. */
#include <lcdsim/tables.h>

#include <stdio.h>
#include <string.h>

#define LENGTH(array) (sizeof(array) / sizeof *(array))

static void print_values(const char *name, const int64_t *values, size_t count) {
    printf("%s", name);
    for (size_t i = 0; i < count; i++)
        printf(" %lld", (long long)values[i]);
    printf("\n");
}

static bool print_ic(const char *path, lcd_problem *error) {
    lcd_ic ic;
    if (!lcd_load_ic(path, &ic, error))
        return false;
    const int64_t bus[] = {ic.e_cycle,         ic.e_width,   ic.e_edge,     ic.addr_setup,
                           ic.addr_setup_4bit, ic.addr_hold, ic.data_setup, ic.data_hold,
                           ic.read_delay,      ic.read_hold};
    const int64_t oscillator[] = {ic.fosc_hz,           ic.fosc_min_hz, ic.fosc_max_hz,
                                  ic.exec_long,         ic.exec_short,  ic.address_lag_milliperiods,
                                  ic.blink_milliperiods};
    const int64_t waits[] = {ic.bf_holdoff,     ic.warns_e_held, ic.power_on,
                             ic.reset_power_on, ic.reset_wait_1, ic.reset_wait_2};
    print_values(ic.name, bus, LENGTH(bus));
    print_values(ic.name, oscillator, LENGTH(oscillator));
    print_values(ic.name, waits, LENGTH(waits));
    return true;
}

static bool print_module(const char *path, lcd_problem *error) {
    lcd_module module;
    if (!lcd_load_module(path, &module, error))
        return false;
    const int64_t appearance[] = {module.ic.e_width,  module.glass.columns, module.glass.rows,
                                  module.glass.split, module.glass.rom,     module.negative,
                                  module.backlight,   module.rise,          module.fall};
    const lcd_size sizes[] = {module.outline,   module.viewing_area,    module.active_area,
                              module.character, module.character_pitch, module.dot,
                              module.dot_pitch};
    int64_t lengths[2 * LENGTH(sizes)];
    for (size_t i = 0; i < LENGTH(sizes); i++) {
        lengths[2 * i] = sizes[i].width_um;
        lengths[2 * i + 1] = sizes[i].height_um;
    }
    print_values(module.name, appearance, LENGTH(appearance));
    print_values(module.name, lengths, LENGTH(lengths));
    return true;
}

int main(int argc, char **argv) {
    static lcd_problem error;
    for (int i = 1; i < argc; i++) {
        if (!(strstr(argv[i], ".module") ? print_module : print_ic)(argv[i], &error)) {
            puts(error.text);
            return 1;
        }
    }
    return 0;
}
