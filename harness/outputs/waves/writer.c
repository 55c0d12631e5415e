/* Writes a recording to a waveform file. */
#include "base/memory.h"
#include "outputs/waves/clocks.h"
#include "outputs/waves/recording.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

typedef struct {
    unsigned declaration_index;
    bool is_pending;
    size_t length;
    char value[EVENT_TEXT_SIZE];
} written_track;

/* A track that shows bits of the step records. */
typedef struct {
    uint32_t mask;
    unsigned shift;
    unsigned width;
    unsigned declaration_index;
} step_track;

typedef struct {
    dump *file;
    const recording *run;
    written_track *tracks;
    unsigned *pending; /* the tracks that change at `now` */
    size_t pending_count;
    lcd_ps now;

    step_record step; /* the state at `now` */
    step_record written_step;
    uint32_t unwritten_bits; /* bits that are written even if they have not changed */
    uint32_t shown_bits;
    step_track step_tracks[32]; /* the track that shows each of shown_bits */
    uint64_t bit_bytes[256];    /* a byte for each bit of the index, most significant first */
} writer;

/* Reads the recording's step records through a buffer. */
typedef struct {
    step_record records[4096];
    const step_record *next;
    const step_record *end;
    int64_t offset;
} step_reader;

/* Declarations */

static int compare_scopes(const void *a, const void *b) {
    const track *first = *(const track *const *)a;
    const track *second = *(const track *const *)b;
    int order = strcmp(first->scope, second->scope);
    return order != 0 ? order : (first > second) - (first < second);
}

static void change_scope(dump *file, const char *from, const char *to) {
    size_t shared = 0;
    for (size_t i = 0; from[i] && from[i] == to[i]; i++)
        if (from[i] == '.')
            shared = i + 1;
    for (const char *cursor = from + shared; *cursor; cursor++)
        if (*cursor == '.')
            file->leave_scope(file);
    for (const char *cursor = to + shared; *cursor; cursor = strchr(cursor, '.') + 1) {
        LCD_AUTO_FREE char *name = lcd_format("%.*s", (int)strcspn(cursor, "."), cursor);
        file->enter_scope(file, name);
    }
}

static void declare_tracks(writer *self) {
    const recording *run = self->run;
    const track **sorted = (const track **)lcd_allocate(run->track_count, sizeof(const track *));
    for (unsigned i = 0; i < run->track_count; i++)
        sorted[i] = &run->tracks[i];
    qsort((void *)sorted, run->track_count, sizeof(const track *), compare_scopes);
    const char *scope = "";
    for (unsigned i = 0; i < run->track_count; i++) {
        const track *current = sorted[i];
        change_scope(self->file, scope, current->scope);
        scope = current->scope;
        /* Simulators put a space before the range. */
        LCD_AUTO_FREE char *name =
            lcd_format(current->width > 1 ? "%s [%u:0]" : "%s", current->name, current->width - 1);
        self->file->declare(self->file, current->kind, current->width, name);
        self->tracks[current - run->tracks].declaration_index = i;
    }
    change_scope(self->file, scope, "");
    free((void *)sorted);
}

/* Changes */

static void set_value(writer *self, unsigned index, const char *value, size_t length) {
    written_track *target = &self->tracks[index];
    if (!target->is_pending)
        self->pending[self->pending_count++] = index;
    target->is_pending = true;
    target->length = length;
    memcpy(target->value, value, length + 1);
}

static void prepare_steps(writer *self) {
    for (unsigned i = 0; i < self->run->track_count; i++) {
        uint32_t mask = self->run->tracks[i].step_mask;
        self->shown_bits |= mask;
        for (uint32_t bits = mask; bits; bits &= bits - 1)
            self->step_tracks[__builtin_ctz(bits)] =
                (step_track){mask, (unsigned)__builtin_ctz(mask), self->run->tracks[i].width,
                             self->tracks[i].declaration_index};
    }
    self->unwritten_bits = self->shown_bits;
    for (unsigned value = 0; value < LCD_COUNT_OF(self->bit_bytes); value++)
        for (unsigned bit = 0; bit < 8; bit++)
            ((uint8_t *)&self->bit_bytes[value])[bit] = value >> (7 - bit) & 1;
}

[[gnu::noinline]] static void write_step_track(const writer *self, const step_track *shown) {
    const step_record *step = &self->step;
    uint32_t z = step->z & shown->mask;
    uint32_t x = step->x & shown->mask & ~z;
    uint32_t level = step->level & shown->mask & ~(x | z);
    uint64_t text[2] = {UINT64_C(0x0101010101010101) * '0' +
                        self->bit_bytes[level >> shown->shift] +
                        self->bit_bytes[x >> shown->shift] * ('x' - '0') +
                        self->bit_bytes[z >> shown->shift] * ('z' - '0')};
    self->file->write_value(self->file, shown->declaration_index, TRACK_BITS,
                            (const char *)text + sizeof *text - shown->width, shown->width);
}

/* Writes the tracks whose bits differ between `step` and `written_step`. */
static inline void write_step(writer *self) {
    const step_record *step = &self->step;
    const step_record *old = &self->written_step;
    uint32_t changed = (step->level ^ old->level) | (uint32_t)(step->x ^ old->x) |
                       (uint32_t)(step->z ^ old->z) | self->unwritten_bits;
    self->written_step = *step;
    self->unwritten_bits = 0;
    for (changed &= self->shown_bits; changed;) {
        const step_track *shown = &self->step_tracks[__builtin_ctz(changed)];
        changed &= ~shown->mask;
        if (shown->width > 1 || (shown->mask & (step->x | step->z)))
            write_step_track(self, shown);
        else
            self->file->write_value(self->file, shown->declaration_index, TRACK_BITS,
                                    step->level & shown->mask ? "1" : "0", 1);
    }
}

static inline void write_pending(writer *self) {
    write_step(self);
    for (size_t i = 0; i < self->pending_count; i++) {
        written_track *current = &self->tracks[self->pending[i]];
        current->is_pending = false;
        /* Some VCD parsers cannot read an empty string. */
        self->file->write_value(self->file, current->declaration_index,
                                self->run->tracks[self->pending[i]].kind,
                                current->length ? current->value : " ", MAX(current->length, 1));
    }
    self->pending_count = 0;
}

static inline void advance_time(writer *self, lcd_ps time) {
    time = MAX(time, self->run->start);
    if (self->now != LCD_NEVER && time <= self->now)
        return;
    if (self->now != LCD_NEVER)
        write_pending(self);
    self->now = time;
    self->file->set_time(self->file, (uint64_t)(time - self->run->origin));
}

/* Applies `entry` to its track. Simultaneous findings are concatenated, and shown until the next
 * finding or instruction. */
[[gnu::noinline]] static void apply_event(writer *self, const track_event *entry) {
    written_track *finding = &self->tracks[TRACK_FINDING];
    size_t used = entry->track == TRACK_FINDING && finding->is_pending ? finding->length : 0;
    if (used == 0) {
        set_value(self, entry->track, entry->text, entry->length);
    } else if (used + strlen("; ") + entry->length < EVENT_TEXT_SIZE) {
        memcpy(stpcpy(finding->value + used, "; "), entry->text, entry->length + 1);
        finding->length += strlen("; ") + entry->length;
    }

    if (entry->track == TRACK_FINDING)
        set_value(self, TRACK_MARKER, "1", 1);
    else if (entry->track == TRACK_INSTRUCTION && !finding->is_pending && *finding->value)
        set_value(self, TRACK_FINDING, "", 0);
}

typedef struct {
    clock_generator edges;
    unsigned track;
} clock_track;

static size_t start_clocks(const recording *run, clock_track *clocks) {
    size_t count = 0;
    for (unsigned i = run->first_signal; i < run->track_count; i++) {
        const lcd_probe_info *signal = &run->signals->items[i - run->first_signal].info;
        if (signal->clock_hz > 0)
            clocks[count++] = (clock_track){
                clock_generator_start(run->signals, signal, (lcd_span){run->start, run->end}), i};
    }
    return count;
}

[[gnu::noinline]] static void draw_clocks(writer *self, clock_track *clocks, size_t count,
                                          lcd_ps until) {
    while (count > 0) {
        clock_track *next = clocks;
        for (size_t i = 1; i < count; i++)
            if (clocks[i].edges.time < next->edges.time)
                next = &clocks[i];
        if (next->edges.time > until)
            return;
        advance_time(self, next->edges.time);
        set_value(self, next->track, next->edges.level, 1);
        clock_generator_advance(&next->edges);
    }
}

/* Returns whether `steps->next` is a record, after filling the buffer if necessary. */
static bool has_step(step_reader *steps, recording *run) {
    if (steps->next == steps->end && steps->offset < lcd_spool_get_size(&run->step_records)) {
        size_t size = lcd_spool_read(&run->step_records, steps->offset, steps->records,
                                     sizeof steps->records, &run->changes.error);
        run->changes.has_failed |= size == 0;
        steps->offset += (int64_t)size;
        steps->next = steps->records;
        size_t count = size / sizeof *steps->records;
        steps->end = steps->records + count;
    }
    return steps->next != steps->end;
}

/* Merges the steps, the events and the clocks in order of time. */
[[gnu::flatten]] static void write_changes(writer *self, recording *run) {
    LCD_AUTO_FREE clock_track *clocks = lcd_allocate(run->track_count, sizeof *clocks);
    LCD_AUTO_FREE step_reader *steps = lcd_allocate(1, sizeof *steps);
    size_t clock_count = start_clocks(run, clocks);
    prepare_steps(self);
    set_value(self, TRACK_FINDING, "", 0);
    advance_time(self, run->start);
    track_event entry;
    for (bool has_event = event_sorter_read(&run->changes, &entry);;) {
        bool is_step = has_step(steps, run) && (!has_event || steps->next->time <= entry.time);
        if (!is_step && !has_event)
            break;
        lcd_ps time = is_step ? steps->next->time : entry.time;
        if (clock_count > 0)
            draw_clocks(self, clocks, clock_count, time);
        advance_time(self, time);
        if (is_step) {
            self->step = *steps->next++;
        } else {
            apply_event(self, &entry);
            has_event = event_sorter_read(&run->changes, &entry);
        }
    }
    draw_clocks(self, clocks, clock_count, run->end);
    advance_time(self, run->end);
    write_pending(self);
}

int write_recording(recording *run, dump *file) {
    writer self = {.file = file,
                   .run = run,
                   .tracks = lcd_allocate(run->track_count, sizeof *self.tracks),
                   .pending = lcd_allocate(run->track_count, sizeof *self.pending),
                   .now = LCD_NEVER};
    declare_tracks(&self);
    if (run->start != LCD_NEVER)
        write_changes(&self, run);
    free(self.tracks);
    free(self.pending);
    return file->close(file);
}
