#include "base/output_file.h"

#include "base/memory.h"
#include "base/path.h"
#include "base/temp_file.h"

#include <errno.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

constexpr int MAX_SYMLINK_DEPTH = 40; /* Linux's limit for path resolution */
constexpr size_t HEADER_BYTES = 4096; /* enough for the prolog of an XML file */

static const char *const format_names[] = {
    [LCD_FILE_PNG] = "PNG image",
    [LCD_FILE_GIF] = "GIF image",
    [LCD_FILE_HTML] = "HTML report",
    [LCD_FILE_JSON] = "JSON report",
    [LCD_FILE_JUNIT] = "JUnit report",
    [LCD_FILE_COUNTEREXAMPLE] = "counterexample",
    [LCD_FILE_WAVEFORM] = "waveform",
    [LCD_FILE_WAVEFORM_VIEW] = "waveform's GTKWave view",
    [LCD_FILE_GENERATED_TEXT] = "generated file",
};

/* Inputs are kept by path, because the inode number of a deleted file is reused. */
typedef struct input_file {
    char *name;
    char *resolved_path;
    struct input_file *next;
} input_file;

/* Atomic, because the firmware API may load tables in several threads. */
static input_file *_Atomic inputs;
static lcd_output_file *outputs;

/* Paths */

static bool has_prefix(const char *text, const char *prefix) {
    return strncasecmp(text, prefix, strlen(prefix)) == 0;
}

/* Like realpath, but the last component, or the target of a link there, need not exist. */
static char *resolve_path(const char *path, int link_depth) {
    char *resolved = realpath(path, nullptr);
    if (resolved || link_depth > MAX_SYMLINK_DEPTH)
        return resolved;
    int directory_length = (int)(lcd_get_base_name(path) - path);
    char link[PATH_MAX + 1] = "";
    if (readlink(path, link, PATH_MAX) > 0) {
        LCD_AUTO_FREE char *target =
            lcd_format("%.*s%s", *link == '/' ? 0 : directory_length, path, link);
        return resolve_path(target, link_depth + 1);
    }
    LCD_AUTO_FREE char *directory = lcd_format("%.*s.", directory_length, path);
    LCD_AUTO_FREE char *resolved_directory = realpath(directory, nullptr);
    return resolved_directory ? lcd_format("%s/%s", resolved_directory, path + directory_length)
                              : nullptr;
}

static bool is_same_inode(const struct stat *a, const struct stat *b) {
    return S_ISREG(a->st_mode) && a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static bool refers_to_inode(const char *path, const struct stat *inode) {
    struct stat status;
    return stat(path, &status) == 0 && is_same_inode(&status, inode);
}

/* Returns stdout or stderr if it is redirected to the regular file at `path`, or else nullptr. */
static FILE *find_redirected_stream(const char *path) {
    FILE *const streams[] = {stdout, stderr};
    struct stat status;
    for (size_t i = 0; i < LCD_COUNT_OF(streams); i++)
        if (fstat(fileno(streams[i]), &status) == 0 && refers_to_inode(path, &status))
            return streams[i];
    return nullptr;
}

/* A name such as /dev/stdout counts as a device also when the stream is redirected to a file. */
static bool is_device(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 &&
           (!S_ISREG(status.st_mode) || ((has_prefix(path, "/dev/std") || strstr(path, "/fd/")) &&
                                         find_redirected_stream(path)));
}

void lcd_register_input(const char *path) {
    char *resolved_path = lcd_is_regular_file(path) ? realpath(path, nullptr) : nullptr;
    if (!resolved_path)
        return;
    input_file *input = lcd_allocate(1, sizeof *input);
    *input = (input_file){lcd_format("%s", path), resolved_path, inputs};
    while (!atomic_compare_exchange_weak(&inputs, &input->next, input))
        continue;
}

/* Checks */

static bool is_waveform_header(const char *header, const char *text) {
    /* An FST starts with a header block of 329 bytes, or with a gzip wrapper block. */
    if (memcmp(header, "\0\0\0\0\0\0\0\x01\x49", 9) == 0 || memcmp(header, "\xFE\0\0\0", 4) == 0)
        return true;
    static const char *const vcd_keywords[] = {"$date",    "$version", "$timescale",
                                               "$comment", "$scope",   "$var"};
    for (size_t i = 0; i < LCD_COUNT_OF(vcd_keywords); i++)
        if (has_prefix(text, vcd_keywords[i]))
            return true;
    return false;
}

/* `header` is the start of a file, padded with zeros to HEADER_BYTES. */
static bool matches_format(const char *header, lcd_file_format format) {
    const char *text = header + (has_prefix(header, "\uFEFF") ? strlen("\uFEFF") : 0);
    text += strspn(text, " \t\r\n");
    switch (format) {
    case LCD_FILE_PNG:
        return has_prefix(header, "\x89PNG\r\n");
    case LCD_FILE_GIF:
        return has_prefix(header, "GIF87a") || has_prefix(header, "GIF89a");
    case LCD_FILE_HTML:
        return has_prefix(text, "<!doctype html") || has_prefix(text, "<html");
    case LCD_FILE_JSON:
        return *text == '{' && strspn(text + 1 + strspn(text + 1, " \t\r\n"), "\"}") > 0;
    case LCD_FILE_JUNIT:
        return *text == '<' && strstr(text, "<testsuite");
    case LCD_FILE_COUNTEREXAMPLE:
        return has_prefix(text, LCD_COUNTEREXAMPLE_HEADER);
    case LCD_FILE_WAVEFORM:
        return is_waveform_header(header, text);
    default:
        return true;
    }
}

static bool has_format(const char *path, lcd_file_format format) {
    char header[HEADER_BYTES] = "";
    FILE *stream = fopen(path, "rb");
    if (stream) {
        (void)!fread(header, 1, sizeof header - 1, stream);
        (void)fclose(stream);
    }
    return matches_format(header, format);
}

static bool check_output_file(const lcd_output_file *file, lcd_problem *error) {
    const char *format_name = format_names[file->format];
    struct stat status;
    bool exists = stat(file->target, &status) == 0;
    for (const input_file *input = inputs; exists && input; input = input->next)
        if (refers_to_inode(input->resolved_path, &status))
            return LCD_FAIL(error, "%s: the %s would overwrite the input %s; specify another path",
                            file->path, format_name, input->name);
    for (const lcd_output_file *other = file->next; other; other = other->next)
        if (other->target && other->owner_pid == file->owner_pid &&
            (strcmp(other->target, file->target) == 0 ||
             (exists && refers_to_inode(other->target, &status))))
            return LCD_FAIL(error,
                            "two outputs write %s: the %s and the %s; specify a path for each",
                            file->path, format_names[other->format], format_name);
    if (exists && find_redirected_stream(file->target))
        return LCD_FAIL(error,
                        "two outputs write %s: the %s and the redirected terminal output; specify "
                        "a path for each",
                        file->path, format_name);
    return !exists || status.st_size == 0 || has_format(file->target, file->format) ||
           LCD_FAIL(error,
                    "%s: the %s would overwrite a file in another format; specify another path, or "
                    "delete the file",
                    file->path, format_name);
}

/* Outputs inherited through fork belong to the parent. */
bool lcd_check_output_files(lcd_problem *error) {
    for (const lcd_output_file *file = outputs; file; file = file->next)
        if (file->target && file->owner_pid == getpid() && !check_output_file(file, error))
            return false;
    return true;
}

/* Writing */

void lcd_output_file_init(lcd_output_file *file, const char *path, lcd_file_format format) {
    *file = (lcd_output_file){.path = lcd_format("%s", path),
                              .target = !*path || is_device(path) ? nullptr : resolve_path(path, 0),
                              .format = format,
                              .owner_pid = getpid(),
                              .next = outputs};
    outputs = file;
}

static bool report_write_error(lcd_output_file *file, int error_number, lcd_problem *error) {
    bool is_full = error_number == ENOSPC || error_number == EDQUOT || error_number == EFBIG;
    lcd_problem_set(error, "%s: cannot write it: %s; %sspecify another path", file->path,
                    strerror(error_number), is_full ? "free some space, or " : "");
    lcd_output_file_discard(file);
    return false;
}

static bool validate_or_discard_file(lcd_output_file *file, lcd_problem *error) {
    bool ok = lcd_check_output_files(error);
    if (!ok)
        lcd_output_file_discard(file);
    return ok;
}

static mode_t get_default_file_mode(void) {
    mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
}

/* The temporary file is in the directory of `target`, so that rename is atomic. */
static char *get_temporary_pattern(const char *target) {
    if (target)
        return lcd_format("%.*s/.lcdsim-XXXXXX", (int)(strrchr(target, '/') - target), target);
    return lcd_temp_file_make_template();
}

bool lcd_output_file_open(lcd_output_file *file, lcd_problem *error) {
    /* The directory may have been created since the declaration. */
    if (!file->target && !is_device(file->path) &&
        (!*file->path || !(file->target = resolve_path(file->path, 0))))
        return report_write_error(file, ENOENT, error);
    const char *path = file->target ? file->target : file->path;
    struct stat status;
    bool exists = stat(path, &status) == 0;
    if (exists && S_ISDIR(status.st_mode))
        return report_write_error(file, EISDIR, error);
    if (exists && access(path, W_OK) != 0)
        return report_write_error(file, errno, error);
    if (!validate_or_discard_file(file, error))
        return false;

    char *pattern = get_temporary_pattern(file->target);
    int fd = mkstemp(pattern);
    file->temporary_path = pattern;
    if (fd < 0)
        return report_write_error(file, errno, error);
    if (file->target)
        (void)fchmod(fd, exists ? status.st_mode & 0777 : get_default_file_mode());
    file->stream = fdopen(fd, "w+b");
    return file->stream || report_write_error(file, errno, error);
}

/* This and copy_to_device return an errno value, or 0. */
static int close_stream(FILE *stream) {
    bool has_failed = ferror(stream);
    if (fclose(stream) != 0)
        return errno;
    return has_failed ? ENOSPC : 0;
}

static int copy_to_device(const lcd_output_file *file) {
    FILE *source = fopen(file->temporary_path, "rb");
    if (!source)
        return errno;
    FILE *redirected = find_redirected_stream(file->path);
    FILE *device = redirected ? redirected : fopen(file->path, "wb");
    int error_number = device ? lcd_copy_stream(source, device) : errno;
    int close_error = device && !redirected ? close_stream(device) : 0;
    (void)fclose(source);
    return error_number != 0 ? error_number : close_error;
}

bool lcd_output_file_commit(lcd_output_file *file, lcd_problem *error) {
    if (!validate_or_discard_file(file, error))
        return false;
    int error_number = close_stream(file->stream);
    file->stream = nullptr;
    if (error_number == 0 && !file->target)
        error_number = copy_to_device(file);
    else if (error_number == 0 && rename(file->temporary_path, file->target) != 0)
        error_number = errno;
    if (error_number != 0)
        return report_write_error(file, error_number, error);
    lcd_output_file_discard(file);
    return true;
}

static void remove_temporary_file(const lcd_output_file *file) {
    if (file->temporary_path && file->owner_pid == getpid())
        (void)unlink(file->temporary_path);
}

void lcd_output_file_discard(lcd_output_file *file) {
    if (file->stream)
        (void)fclose(file->stream);
    remove_temporary_file(file);
    lcd_output_file **link = &outputs;
    while (*link && *link != file)
        link = &(*link)->next;
    if (*link)
        *link = file->next;
    free(file->path);
    free(file->temporary_path);
    free(file->target);
    *file = (lcd_output_file){};
}

void lcd_remove_temporary_outputs(void) {
    for (const lcd_output_file *file = outputs; file; file = file->next)
        remove_temporary_file(file);
}
