#include "sources/avr/image.h"

#include "base/intel_hex.h"
#include "base/line_reader.h"
#include "base/memory.h"

#include <ctype.h>
#include <gelf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* avr-gcc's base address for each memory. Fuses and lock bits follow the EEPROM. */
enum {
    RAM_BASE = 0x800000,
    EEPROM_BASE = 0x810000,
    FUSES_BASE = 0x820000,
    ADDRESS_LIMIT = 0x860000
};

static bool store_bytes(avr_image *image, uint64_t address, const void *bytes, uint64_t count,
                        lcd_problem *error) {
    bool is_eeprom = address >= EEPROM_BASE && address + count <= FUSES_BASE;
    if (address >= ADDRESS_LIMIT)
        return LCD_FAIL(error,
                        "it has data at 0x%llX, where an AVR has no memory; is it for "
                        "another processor?",
                        (unsigned long long)address);
    if (count == 0 || (address + count > RAM_BASE && !is_eeprom))
        return true;
    avr_memory *memory = is_eeprom ? &image->eeprom : &image->flash;
    uint32_t end = (uint32_t)(address + count) - (is_eeprom ? EEPROM_BASE : 0);
    if (!memory->bytes || end > memory->size) {
        memory->bytes = lcd_reallocate(memory->bytes, end, 1);
        memset(memory->bytes + memory->size, 0xFF, end - memory->size);
        memory->size = end;
    }
    memcpy(memory->bytes + end - count, bytes, count);
    return true;
}

static bool report_corrupt_elf(lcd_problem *error) {
    return LCD_FAIL(error, "the ELF file is corrupt or truncated; build or copy it again");
}

/* The MCU name is the last string of the device info note. */
static void read_mcu_name(avr_image *image, Elf *elf) {
    size_t names = 0;
    elf_getshdrstrndx(elf, &names);
    for (Elf_Scn *section = nullptr; (section = elf_nextscn(elf, section));) {
        GElf_Shdr header;
        const char *name =
            gelf_getshdr(section, &header) ? elf_strptr(elf, names, header.sh_name) : nullptr;
        const Elf_Data *note = name && strcmp(name, ".note.gnu.avr.deviceinfo") == 0
                                   ? elf_rawdata(section, nullptr)
                                   : nullptr;
        const char *text = note ? note->d_buf : nullptr;
        size_t end = text ? note->d_size : 0;
        while (end > 0 && !text[end - 1])
            end--;
        size_t start = end;
        while (start > 0 && isalnum((unsigned char)text[start - 1]))
            start--;
        if (end > start)
            (void)snprintf(image->mcu, sizeof image->mcu, "%.*s", (int)(end - start), text + start);
    }
}

static const char *get_processor_name(unsigned machine) {
    switch (machine) {
    case EM_ARM:
    case EM_AARCH64:
        return "ARM";
    case EM_386:
    case EM_X86_64:
        return "x86";
    case EM_RISCV:
        return "RISC-V";
    case EM_XTENSA:
        return "Xtensa";
    default:
        return "another processor";
    }
}

static bool load_elf(avr_image *image, Elf *elf, const char *bytes, size_t size,
                     lcd_problem *error) {
    GElf_Ehdr header;
    if (!elf || !gelf_getehdr(elf, &header))
        return report_corrupt_elf(error);
    if (header.e_machine != EM_AVR)
        return LCD_FAIL(error,
                        "it is for %s, and only AVR firmware can be run; for others, "
                        "link the driver with lcdsim's firmware API",
                        get_processor_name(header.e_machine));
    if (header.e_type != ET_EXEC)
        return LCD_FAIL(error, "it is an object file; link it, and give the .elf");
    if (header.e_shoff + (uint64_t)header.e_shnum * header.e_shentsize > size)
        return report_corrupt_elf(error);
    for (int i = 0; i < header.e_phnum; i++) {
        GElf_Phdr segment;
        if (!gelf_getphdr(elf, i, &segment) || segment.p_offset > size ||
            segment.p_filesz > size - segment.p_offset)
            return report_corrupt_elf(error);
        if (segment.p_type == PT_LOAD &&
            !store_bytes(image, segment.p_paddr, bytes + segment.p_offset, segment.p_filesz, error))
            return false;
    }
    read_mcu_name(image, elf);
    return true;
}

/* Intel HEX */

static bool load_hex(avr_image *image, lcd_line_reader *lines, lcd_problem *error) {
    for (lcd_hex_record record = {}; !record.is_end;) {
        if (!lcd_read_line(lines, error))
            return false;
        if (lines->token_count == 0)
            return LCD_FAIL(error,
                            "%s: the file is truncated: it has no end record; build or "
                            "copy it again",
                            image->path);
        size_t length = strlen(lines->tokens[0]);
        bool ok =
            (lines->token_count == 1 && lcd_is_hex_record(lines->tokens[0], length)) ||
            LCD_FAIL(
                error,
                "this line is not an Intel HEX record; give the .elf or .hex that avr-gcc made");
        if (!ok || !lcd_parse_hex_record(lines->tokens[0], length, &record, error) ||
            (record.size > 0 &&
             !store_bytes(image, record.address, record.data, record.size, error)))
            return LCD_FAIL_AT(lines, error);
    }
    return true;
}

static uint16_t get_word(const avr_memory *flash, uint32_t address) {
    return address + 2 <= flash->size
               ? (uint16_t)(flash->bytes[address] | flash->bytes[address + 1] << 8)
               : 0;
}

static bool is_jmp(uint16_t word) {
    return (word & 0xFE0E) == 0x940C;
}

static bool is_rjmp(uint16_t word) {
    return word >> 12 == 0xC;
}

/* A HEX file names no processor, but avr-gcc's programs start with JMP or RJMP. */
static bool has_avr_reset_vector(const avr_image *image) {
    uint16_t first = get_word(&image->flash, 0);
    return image->is_elf || is_rjmp(first) || is_jmp(first);
}

/* avr-libc starts with CLR r1 and OUT SREG, and loads r28 and r29 with the end of the MCU's RAM. */
static unsigned find_stack_top(const avr_memory *flash) {
    static const uint8_t start[] = {0x11, 0x24, 0x1F, 0xBE};
    for (uint32_t address = 0; address + sizeof start + 4 <= flash->size; address += 2) {
        if (memcmp(flash->bytes + address, start, sizeof start) != 0)
            continue;
        const uint8_t *load = flash->bytes + address + sizeof start;
        unsigned top = 0;
        for (unsigned n = 0; n < 2 && load[1] >> 4 == 0xE && load[0] >> 4 == 0xC + n;
             n++, load += 2)
            top |= ((load[1] & 0xFU) << 4 | (load[0] & 0xFU)) << 8 * n;
        return top;
    }
    return 0;
}

/* Returns the size in bytes of the vector table. A 4-byte entry is JMP, or RJMP and NOP. */
static uint32_t measure_vector_table(const avr_memory *flash) {
    for (uint32_t size = 0;;) {
        uint16_t word = get_word(flash, size);
        if (!is_jmp(word) && !is_rjmp(word))
            return size;
        size += is_jmp(word) || get_word(flash, size + 2) == 0 ? 4 : 2;
    }
}

/* From each datasheet's memory map and "Reset and Interrupt Vectors". */
typedef struct {
    const char *core_name; /* simavr's */
    unsigned ram_end;
    uint32_t vector_table_size; /* in bytes */
    const char *names;
} mcu_signature;

static const mcu_signature signatures[] = {
    {"atmega8", 0x45F, 19 * 2, "atmega8"},
    {"atmega16", 0x45F, 21 * 4, "atmega16"},
    {"atmega88", 0x4FF, 26 * 2, "atmega88"},
    {"atmega168", 0x4FF, 26 * 4, "atmega168"},
    {"atmega164", 0x4FF, 31 * 4, "atmega164p"},
    {"atmega32", 0x85F, 21 * 4, "atmega32"},
    {"atmega328", 0x8FF, 26 * 4, "atmega328p"},
    {"atmega324", 0x8FF, 31 * 4, "atmega324p"},
    {"atmega32u4", 0xAFF, 43 * 4, "atmega32u4"},
    {"atmega644", 0x10FF, 28 * 4, "atmega644"},
    {"atmega644", 0x10FF, 31 * 4, "atmega644p"},
    {"atmega128", 0x10FF, 35 * 4, "atmega128"},
    {"atmega2560", 0x21FF, 57 * 4, "atmega2560 or atmega1280"},
};

static const mcu_signature *find_signature(const avr_image *image) {
    uint32_t size = measure_vector_table(&image->flash);
    for (size_t i = 0; i < LCD_COUNT_OF(signatures); i++)
        if (signatures[i].ram_end == image->stack_top && signatures[i].vector_table_size == size)
            return &signatures[i];
    /* Data in flash follows the table, and may look like more entries. */
    const mcu_signature *best = nullptr;
    for (size_t i = 0; i < LCD_COUNT_OF(signatures); i++)
        if (signatures[i].ram_end == image->stack_top && signatures[i].vector_table_size < size)
            best = &signatures[i];
    return best;
}

const char *avr_image_guess_mcus(const avr_image *image) {
    const mcu_signature *signature = find_signature(image);
    return signature ? signature->names : nullptr;
}

bool avr_image_fits_mcu(const avr_image *image, const char *core_name, unsigned ram_end) {
    if (image->stack_top != 0 && image->stack_top != ram_end)
        return false;
    const mcu_signature *signature = find_signature(image);
    if (!signature || strcmp(signature->core_name, core_name) == 0)
        return true;
    for (size_t i = 0; i < LCD_COUNT_OF(signatures); i++)
        if (strcmp(signatures[i].core_name, core_name) == 0)
            return false;
    return true;
}

/* The Arduino core's timer 0 handler adds FRACT_INC to a byte, and compares the sum with FRACT_MAX
 * (wiring.c). FRACT_INC depends only on F_CPU. Returns that rate, or 0 if there is no such code. */
static int64_t find_arduino_clock(const avr_memory *flash) {
    constexpr unsigned fract_max = 125;
    constexpr unsigned cycles_per_overflow = 64 * 256;
    enum {
        OP_LDI = 0xE000,
        OP_SUBI = 0x5000,
        OP_CPI = 0x3000,
        OP_ADD = 0x0C00,
        OP_BRANCH_ON_CARRY = 0xF000
    };
    static const unsigned rates_mhz[] = {1, 2, 4, 8, 10, 12, 16, 20};
    for (uint32_t address = 6; address + 4 <= flash->size; address += 2) {
        uint16_t compare = get_word(flash, address);
        if ((compare & 0xFF0F) != (OP_CPI | (fract_max >> 4) << 8 | (fract_max & 0xF)) ||
            (get_word(flash, address + 2) & 0xF807) != OP_BRANCH_ON_CARRY)
            continue;
        /* The sum is `ldi FRACT_INC; add` or `subi -FRACT_INC`, on the compared register. */
        bool has_add = (get_word(flash, address - 2) & 0xFC00) == OP_ADD;
        uint16_t load = get_word(flash, address - (has_add ? 4 : 2));
        if ((load & 0xF0F0) != ((has_add ? OP_LDI : OP_SUBI) | (compare & 0xF0)))
            continue;
        unsigned immediate = (load >> 4 & 0xF0) | (load & 0xF);
        unsigned fract_inc = has_add ? immediate : -immediate & 0xFF;
        for (size_t i = 0; i < LCD_COUNT_OF(rates_mhz); i++)
            if (cycles_per_overflow / rates_mhz[i] % 1000 / 8 == fract_inc)
                return rates_mhz[i] * INT64_C(1'000'000);
    }
    return 0;
}

bool avr_image_load(avr_image *image, const char *path, lcd_problem *error) {
    *image = (avr_image){.path = path};
    LCD_AUTO_FREE char *bytes = nullptr;
    size_t size = 0;
    if (!lcd_read_file(path, &bytes, &size, error))
        return false;
    image->is_elf = size >= SELFMAG && memcmp(bytes, ELFMAG, SELFMAG) == 0;
    bool ok = false;
    lcd_line_reader lines;
    if (image->is_elf) {
        elf_version(EV_CURRENT);
        Elf *elf = elf_memory(bytes, size);
        ok = load_elf(image, elf, bytes, size, error) || LCD_FAIL_IN(error, "%s: ", path);
        elf_end(elf);
    } else if (size > 0 && lcd_line_reader_open(&lines, path, bytes, size, error)) {
        ok = load_hex(image, &lines, error);
        lcd_line_reader_close(&lines);
    } else {
        lcd_problem_set(error, "%s: it is neither ELF nor Intel HEX; build or copy it again", path);
    }
    image->stack_top = find_stack_top(&image->flash);
    image->arduino_clock_hz = find_arduino_clock(&image->flash);
    return ok && ((image->flash.size >= 2 && has_avr_reset_vector(image)) ||
                  LCD_FAIL(error,
                           "%s: it has no AVR program at address 0; is it for another "
                           "processor, or only a boot loader?",
                           path));
}

void avr_image_free(avr_image *image) {
    free(image->flash.bytes);
    free(image->eeprom.bytes);
}
