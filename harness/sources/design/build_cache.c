#include "sources/design/build_cache.h"

#include "base/memory.h"
#include "base/path.h"
#include "base/process.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <inttypes.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

constexpr int EXPIRY_S = 30 * 24 * 60 * 60; /* since an entry's last use */
constexpr size_t HASH_DIGITS = 16;
constexpr int EXEC_FAILED_STATUS = 127;

uint64_t hash_text(uint64_t hash, const char *text) {
    do
        hash = (hash ^ (unsigned char)*text) * UINT64_C(0x100000001b3);
    while (*text++);
    return hash;
}

static const int termination_signals[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE};
static struct sigaction previous_actions[LCD_COUNT_OF(termination_signals)];
static char *volatile temporary_directory;

/* nftw is not async-signal-safe, so a subprocess removes the temporary directory. */
static void on_termination_signal(int signal_number) {
    lcd_process_cancel_run();
    pid_t remover = temporary_directory ? fork() : -1;
    if (remover == 0) {
        execv("/bin/rm", (char *const[]){"rm", "-rf", temporary_directory, nullptr});
        _exit(EXEC_FAILED_STATUS);
    }
    if (remover > 0)
        waitpid(remover, nullptr, 0);
    for (size_t i = 0; i < LCD_COUNT_OF(termination_signals); i++)
        sigaction(termination_signals[i], &previous_actions[i], nullptr);
    (void)raise(signal_number);
}

static void install_signal_handlers(void) {
    static bool is_installed;
    for (size_t i = 0; !is_installed && i < LCD_COUNT_OF(termination_signals); i++)
        if (sigaction(termination_signals[i], nullptr, &previous_actions[i]) == 0 &&
            previous_actions[i].sa_handler != SIG_IGN)
            sigaction(termination_signals[i],
                      &(struct sigaction){.sa_handler = on_termination_signal}, nullptr);
    is_installed = true;
}

static int remove_entry(const char *path, const struct stat *, int, struct FTW *) {
    return remove(path);
}

/* Does not follow symbolic links, which point to the user's directories. */
static void remove_tree(const char *path) {
    nftw(path, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

static bool is_cache_entry(const char *name) {
    const char *dash = strchr(name, '-');
    return dash && strlen(dash + 1) == HASH_DIGITS &&
           strspn(dash + 1, "0123456789abcdef") == HASH_DIGITS;
}

static void remove_expired_entries(const char *cache) {
    DIR *directory = opendir(cache);
    if (!directory)
        return;
    for (const struct dirent *entry; (entry = readdir(directory));) {
        LCD_AUTO_FREE char *path = lcd_format("%s/%s", cache, entry->d_name);
        struct stat status;
        if (is_cache_entry(entry->d_name) && lstat(path, &status) == 0 &&
            status.st_mtime < time(nullptr) - EXPIRY_S)
            remove_tree(path);
    }
    closedir(directory);
}

static char *open_default_cache(void) {
    const char *base = getenv("XDG_CACHE_HOME");
    const char *home = getenv("HOME");
    bool has_base = base && base[0] == '/';
    if (!has_base && !(home && home[0] == '/'))
        return nullptr;
    LCD_AUTO_FREE char *parent = has_base ? lcd_format("%s", base) : lcd_format("%s/.cache", home);
    char *cache = lcd_format("%s/lcdsim", parent);
    mkdir(parent, S_IRWXU);
    mkdir(cache, S_IRWXU);
    /* Cached code is loaded and executed, so the user must own the directory. */
    struct stat status;
    if (stat(cache, &status) == 0 && S_ISDIR(status.st_mode) && status.st_uid == geteuid() &&
        access(cache, W_OK | X_OK) == 0)
        return cache;
    free(cache);
    return nullptr;
}

static bool find_cache(build_cache *cache, lcd_problem *error) {
    cache->root = open_default_cache();
    if (cache->root)
        return true;
    const char *base = getenv("TMPDIR");
    cache->root = lcd_format("%s/lcdsim-XXXXXX", base && base[0] == '/' ? base : "/tmp");
    cache->temporary = mkdtemp(cache->root) != nullptr;
    temporary_directory = cache->temporary ? cache->root : nullptr;
    return cache->temporary ||
           LCD_FAIL(error, "cannot create %s: %s; set XDG_CACHE_HOME to a writable directory",
                    cache->root, strerror(errno));
}

static bool report_write_error(const char *path, lcd_problem *error) {
    return LCD_FAIL(error, "cannot write %s: %s; free some space, or set XDG_CACHE_HOME", path,
                    strerror(errno));
}

char *build_cache_find_artifact(const build_cache *cache, const char *kind, uint64_t hash,
                                bool *exists) {
    char *path = lcd_format("%s/%s-%016" PRIx64, cache->root, kind, hash);
    *exists = utimensat(AT_FDCWD, path, nullptr, 0) == 0;
    return path;
}

bool build_cache_open(build_cache *cache, uint64_t key, lcd_problem *error) {
    *cache = (build_cache){.lock = -1};
    install_signal_handlers();
    if (!find_cache(cache, error))
        return false;
    bool exists = false;
    cache->directory = build_cache_find_artifact(cache, "work", key, &exists);
    if (!exists && mkdir(cache->directory, S_IRWXU) != 0 && errno != EEXIST)
        return report_write_error(cache->directory, error);
    cache->lock = open(cache->directory, O_RDONLY | O_CLOEXEC);
    if (cache->lock < 0)
        return report_write_error(cache->directory, error);
    build_cache_lock(cache);
    return true;
}

void build_cache_lock(const build_cache *cache) {
    /* A failure is ignored: without locks, runs still work one at a time. */
    flock(cache->lock, LOCK_EX);
}

void build_cache_unlock(const build_cache *cache) {
    flock(cache->lock, LOCK_UN);
}

void build_cache_close(build_cache *cache) {
    if (cache->temporary)
        remove_tree(cache->root);
    else if (cache->directory)
        remove_expired_entries(cache->root);
    temporary_directory = nullptr;
    if (cache->lock >= 0)
        close(cache->lock);
    free(cache->root);
    free(cache->directory);
}

char *build_cache_get_path(const build_cache *cache, const char *name) {
    return lcd_format("%s/%s", cache->directory, name);
}

char *build_cache_read(const build_cache *cache, const char *name) {
    LCD_AUTO_FREE char *path = build_cache_get_path(cache, name);
    return lcd_read_text_file(path);
}

bool build_cache_write(const build_cache *cache, const char *name, const char *text,
                       lcd_problem *error) {
    LCD_AUTO_FREE char *old = build_cache_read(cache, name);
    bool ok = old && strcmp(old, text) == 0;
    if (ok)
        return true;
    LCD_AUTO_FREE char *path = build_cache_get_path(cache, name);
    FILE *file = fopen(path, "w");
    if (file) {
        ok = fputs(text, file) >= 0;
        ok &= fclose(file) == 0;
    }
    return ok || report_write_error(path, error);
}

bool build_cache_link(const build_cache *cache, const char *name, const char *target,
                      lcd_problem *error) {
    LCD_AUTO_FREE char *path = build_cache_get_path(cache, name);
    char old[PATH_MAX + 1] = "";
    bool ok = readlink(path, old, PATH_MAX) > 0 && strcmp(old, target) == 0;
    if (!ok) {
        unlink(path);
        ok = symlink(target, path) == 0 || report_write_error(path, error);
    }
    return ok;
}

bool build_cache_run(const build_cache *cache, const lcd_string_list *argv, char **output,
                     lcd_problem *error) {
    return lcd_process_run(&(lcd_command){.argv = argv->items, .directory = cache->directory},
                           output, error);
}
