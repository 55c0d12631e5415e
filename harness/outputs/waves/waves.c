#include "outputs/waves/waves.h"

#include "base/escape.h"
#include "base/memory.h"
#include "base/output_file.h"
#include "base/process.h"
#include "base/temp_file.h"
#include "outputs/waves/recording.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    lcd_output output;
    char *path;
    char *requested_fst_path; /* Set if a VCD is written because FST is unavailable. */
    lcd_output_file file;
    lcd_output_file view; /* not declared if the waveform goes to a device or a pipe */
    recording run;
} waves;

static recording *get_recording(lcd_output *output) {
    return &((waves *)output)->run;
}

static bool has_suffix(const char *path, const char *suffix) {
    size_t length = strlen(path);
    return length >= strlen(suffix) && strcasecmp(path + length - strlen(suffix), suffix) == 0;
}

/* Returns `path` with `suffix` in place of .fst or .vcd. The caller frees it. */
static char *replace_suffix(const char *path, const char *suffix) {
    size_t suffix_length =
        has_suffix(path, ".fst") || has_suffix(path, ".vcd") ? strlen(".fst") : 0;
    return lcd_format("%.*s%s", (int)(strlen(path) - suffix_length), path, suffix);
}

/* Returns whether `path` is absent, empty or starts with `signature`. An output that the user did
 * not name replaces nothing else. */
static bool may_replace(const char *path, const char *signature) {
    struct stat status;
    if (stat(path, &status) != 0 || (S_ISREG(status.st_mode) && status.st_size == 0))
        return true;
    char line[sizeof VIEW_SIGNATURE];
    FILE *old = S_ISREG(status.st_mode) ? fopen(path, "r") : nullptr;
    bool is_generated =
        old && fgets(line, sizeof line, old) && strncmp(line, signature, strlen(signature)) == 0;
    if (old)
        (void)fclose(old);
    return is_generated;
}

static void print_notice(const char *before, const char *path, const char *after) {
    (void)fprintf(stderr, "lcdsim: %s", before);
    lcd_print_escaped(stderr, path);
    (void)fprintf(stderr, "%s\n", after);
}

const char *get_waves_suffix(void) {
    LCD_AUTO_FREE char *converter = has_fst_dump ? nullptr : lcd_find_program("vcd2fst");
    bool has_converter = converter != nullptr;
    return has_fst_dump || has_converter ? ".fst" : ".vcd";
}

static void declare_view(waves *self) {
    if (!self->file.target || self->view.path)
        return;
    LCD_AUTO_FREE char *path = replace_suffix(self->file.target, ".gtkw");
    lcd_output_file_init(&self->view, path, LCD_FILE_WAVEFORM_VIEW);
}

static bool begin_waves(lcd_output *output, const lcd_session *session, lcd_problem *error) {
    waves *self = (waves *)output;
    if (has_suffix(self->requested_fst_path ? self->requested_fst_path : self->path, ".gtkw"))
        return LCD_FAIL(error, "%s: the waveform is FST or VCD; end its name with .fst or .vcd",
                        self->path);
    if (self->requested_fst_path && !may_replace(self->path, VCD_SIGNATURE))
        return LCD_FAIL(error,
                        "%s: nothing here writes FST, and %s is not lcdsim's to replace; "
                        "install GTKWave, or give --waves another name",
                        self->requested_fst_path, self->path);
    recording_begin(&self->run, session);
    if (!lcd_output_file_open(&self->file, error))
        return false;
    declare_view(self); /* if the directory did not exist in create_waves_output */
    return true;
}

static void on_step(lcd_output *output, const lcd_session *session) {
    recording_add_step(get_recording(output), session);
}

static void on_transaction(lcd_output *output, const lcd_session *session,
                           const lcd_transaction *transaction) {
    recording_add_transaction(get_recording(output), session, transaction);
}

static void on_finding(lcd_output *output, const lcd_session *, const lcd_finding *finding) {
    recording_add_finding(get_recording(output), finding);
}

static void on_stimulus(lcd_output *output, const lcd_stimulus_event *event) {
    recording_add_stimulus_event(get_recording(output), event);
}

static void on_i2c(lcd_output *output, const lcd_session *, const lcd_i2c_event *event) {
    recording_add_i2c_event(get_recording(output), event);
}

/* Writing */

static bool save_view(waves *self, const char *dump_path, const lcd_session *session,
                      lcd_problem *error) {
    lcd_output_file *view = &self->view;
    if (!may_replace(view->path, VIEW_SIGNATURE)) {
        print_notice("kept your own ", view->path,
                     "; remove it to get this run's zoom and markers");
        return true;
    }
    if (!lcd_output_file_open(view, error))
        return false;
    write_view(view->stream, dump_path, view->path, &self->run, session);
    return lcd_output_file_commit(view, error);
}

static bool write_dump(recording *run, dump *file, lcd_problem *error) {
    int errno_value = file ? write_recording(run, file) : errno;
    if (run->changes.has_failed)
        return LCD_FAIL(error, "%s", run->changes.error.text);
    return errno_value == 0 ||
           LCD_FAIL(error, "cannot write it: %s; free some space, or set another path with --waves",
                    strerror(errno_value));
}

static bool write_through_vcd2fst(waves *self, const dump_header *header, lcd_problem *error) {
    FILE *vcd = lcd_temp_file_open();
    if (!vcd)
        return lcd_temp_file_fail(errno, error);
    bool ok = write_dump(&self->run, open_vcd_dump(vcd, header), error);
    char *const argv[] = {"vcd2fst", "-v", "-", "-f", self->file.temporary_path, nullptr};
    if (ok && !(lseek(fileno(vcd), 0, SEEK_SET) == 0 &&
                lcd_process_run(&(lcd_command){.argv = argv, .input = vcd}, nullptr, error)))
        ok = LCD_FAIL(error, "GTKWave's vcd2fst could not write it; end its name with .vcd");
    (void)fclose(vcd);
    return ok;
}

static bool write_file(waves *self, const lcd_source *source, lcd_problem *error) {
    /* sigrok's wording marks the file as a capture when it is read back. It goes in $version, as
     * GTKWave's converters drop comments. */
    lcd_ps period = source->sample_period;
    LCD_AUTO_FREE char *version = lcd_format(
        period > 0 ? "lcdsim %s, Acquisition with 11/11 channels at %" PRId64 " Hz" : "lcdsim %s",
        LCDSIM_VERSION, period > 0 && period < LCD_S ? LCD_S / period : 1);
    dump_header header = {self->run.origin, version};
    bool ok;
    if (has_suffix(self->path, ".vcd"))
        ok = write_dump(&self->run, open_vcd_dump(self->file.stream, &header), error);
    else if (has_fst_dump)
        ok = write_dump(&self->run, open_fst_dump(self->file.temporary_path, &header), error);
    else
        ok = write_through_vcd2fst(self, &header, error);
    return ok;
}

static bool finish_waves(lcd_output *output, const lcd_session *session, lcd_problem *error) {
    waves *self = (waves *)output;
    recording_end(&self->run, session);
    if (!write_file(self, &lcd_session_get_config(session)->source, error))
        return LCD_FAIL_IN(error, "%s: ", self->path);
    /* fstapi recreates the file, so restore its permissions. */
    struct stat status;
    if (fstat(fileno(self->file.stream), &status) == 0)
        (void)chmod(self->file.temporary_path, status.st_mode & 0777);
    LCD_AUTO_FREE char *target = self->view.path ? lcd_format("%s", self->file.target) : nullptr;
    bool ok = lcd_output_file_commit(&self->file, error) &&
              (!target || save_view(self, target, session, error));
    if (ok && self->requested_fst_path)
        print_notice("the waveform is ", self->path, ", as FST needs GTKWave's vcd2fst");
    return ok;
}

static void destroy_waves(lcd_output *output) {
    lcd_output_file_discard(&((waves *)output)->file);
    lcd_output_file_discard(&((waves *)output)->view);
    recording_free(get_recording(output));
    free(((waves *)output)->path);
    free(((waves *)output)->requested_fst_path);
    free(output);
}

lcd_output *create_waves_output(const char *path) {
    waves *self = lcd_allocate(1, sizeof *self);
    self->output = (lcd_output){.begin = begin_waves,
                                .step = on_step,
                                .transaction = on_transaction,
                                .finding = on_finding,
                                .i2c = on_i2c,
                                .stimulus = on_stimulus,
                                .finish = finish_waves,
                                .destroy = destroy_waves};
    self->path = lcd_format("%s", path);
    /* Viewers select their reader by the suffix, so a fallback to VCD needs another name. */
    if (!has_suffix(path, ".vcd") && strcmp(get_waves_suffix(), ".vcd") == 0) {
        self->requested_fst_path = self->path;
        self->path = replace_suffix(path, ".vcd");
    }
    lcd_output_file_init(&self->file, self->path, LCD_FILE_WAVEFORM);
    declare_view(self);
    return &self->output;
}
