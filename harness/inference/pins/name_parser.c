#include "inference/pins/name_parser.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* Each of these may be R/W, its inverse, or a strobe. */
static const char ambiguous_rw_tokens[] = "we,write,rd,nrw,wrn,nwr,wnr";

static const struct {
    const char *sequences;
    lcd_role role;
    token_kind kind;
} role_table[] = {
    {"e,en", LCD_ROLE_E, TOKEN_SPECIFIC},
    {"enable,enabled,ena,enb", LCD_ROLE_E, TOKEN_GENERIC},
    {"strobe,stb", LCD_ROLE_E, TOKEN_WEAK},
    {"rs,r s,regsel,reg sel,regselect,reg select,registerselect,register select,register sel,"
     "command data select,data command select,cmd data sel,data cmd sel",
     LCD_ROLE_RS, TOKEN_SPECIFIC},
    {"dc,d c,cd,d i,di,a 0", LCD_ROLE_RS, TOKEN_WEAK},
    {"rw,r w,rnw,rn w,r nw,r n w,rwn,r wn,rw n,r w n,rwb,rw b,rw bar,rw sel,rdwr,rd wr,rd nwr,"
     "rd wrn,rd wr n,readwrite,read write,read nwrite,read n write,read not write,read write n",
     LCD_ROLE_RW, TOKEN_SPECIFIC},
    {"wr,read", LCD_ROLE_RW, TOKEN_WEAK},
    {ambiguous_rw_tokens, LCD_ROLE_RW, TOKEN_WEAK},
    {"oe,output enable,output en,out en", LCD_ROLE_OE, TOKEN_SPECIFIC},
    {"db", LCD_ROLE_DB, TOKEN_SPECIFIC},
    {"data,dat,dato,datos,dados,databus,data bus,data bit,data bits,data lines,dbus,d bus",
     LCD_ROLE_DB, TOKEN_GENERIC},
    {"d,dq", LCD_ROLE_DB, TOKEN_GENERIC},
    {"bus,nibble,dout,dataout,dio", LCD_ROLE_DB, TOKEN_WEAK},
};

static const char lcd_tags[] = "lcd,lcm,disp,display,44780,7066,1602,2004";
static const char internal_tokens[] = "next,nxt,cmd,req,prev,last,old,sync,dly,int,tmp,temp,buf,m";
static const char i2c_tokens[] = "i2c,iic,twi";
static const char pull_low_tokens[] = "oe,e,en,enable,padoe,low,pull,down,drive,drv,dir";
static const char release_tokens[] = "t,tri,tristate,z,hiz,oen,oeb,padoen,release";
/* Labels of a probe's channel or board pin, as in "CH2 RS" or "D2 DB4". */
static const char probe_labels[] = "ch,chan,channel,pin,gpio,gp,d,p,pa,pb,pc,pd,ra,rb,rc";
static const char *const affixes[] = {
    [AFFIX_NONE] = "io,inout,pin,pins,pad,pads,tb,iobuf",
    [AFFIX_OUT] = "o,out,output,obuf",
    [AFFIX_NET] = "r,reg,q,ff,w,wire,s,sig,net",
    [AFFIX_IN] = "i,in,input,ibuf",
};

/* A fast filter: most tokens of a large design differ from every role in first letter or length. */
static bool is_possible_role_end(const char *token) {
    static uint32_t lengths[UINT8_MAX + 1];
    for (size_t i = lengths['e'] ? LCD_COUNT_OF(role_table) : 0; i < LCD_COUNT_OF(role_table);
         i++) {
        for (const char *text = role_table[i].sequences; *text; text += *text != '\0') {
            size_t length = strcspn(text, " ,");
            lengths[(uint8_t)*text] |= (uint32_t)(text[length] != ' ') << length;
            text += length;
        }
    }
    size_t length = strlen(token);
    return length < 32 && (lengths[(uint8_t)*token] >> length & 1);
}

/* Sets the role from the longest phrase that ends just before token `end`, and returns its token
 * count. */
static size_t match_role(const name_tokens *list, size_t end, parsed_name *parsed) {
    size_t best = 0;
    if (!is_possible_role_end(list->items[end - 1]))
        return 0;
    for (size_t i = 0; i < LCD_COUNT_OF(role_table); i++) {
        size_t count = match_sequence(list, end, role_table[i].sequences);
        if (count > best) {
            best = count;
            parsed->role = (uint8_t)role_table[i].role;
            parsed->kind = (uint8_t)role_table[i].kind;
            parsed->variant = (uint8_t)i;
        }
    }
    return best;
}

static void update_hash(uint32_t *hash, const char *token) {
    for (; *token; token++)
        *hash = (*hash ^ (unsigned char)*token) * 16777619U;
    *hash = *hash * 31 | 1;
}

static bool parse_affix(const name_tokens *list, size_t index, parsed_name *parsed) {
    for (size_t affix = 0; affix < LCD_COUNT_OF(affixes); affix++) {
        if (is_listed_token(list, index, affixes[affix])) {
            if (affix > parsed->affix)
                parsed->affix = (uint8_t)affix;
            return true;
        }
    }
    return false;
}

static void parse_token(const name_tokens *list, size_t index, parsed_name *parsed) {
    parsed_name other = {.role = NO_ROLE};
    /* The Spartan-3E board's module shares sf_d with a StrataFlash, whose other pins are its own.
     */
    bool is_tag = is_listed_token(list, index, lcd_tags) ||
                  (parsed->role == LCD_ROLE_DB && is_listed_token(list, index, "sf"));
    parsed->is_tagged |= is_tag;
    if (is_tag || is_number(list, index)) {
        const char *token = list->items[index];
        update_hash(&parsed->instance, token);
        if (!is_tag && !token[1] && parsed->number == NO_LINE)
            parsed->number = (int16_t)(*token - '0');
        else
            update_hash(&parsed->unnumbered, token);
    } else if (parsed->role == LCD_ROLE_OE && match_role(list, index + 1, &other) > 0 &&
               other.role == LCD_ROLE_DB) {
        parsed->names_data = true;
    } else if (!parse_affix(list, index, parsed)) {
        parsed->is_internal |= is_listed_token(list, index, internal_tokens);
        update_hash(&parsed->family, list->items[index]);
    }
}

/* A name with no role, such as lcd_out or lcd_4, may be the data bus. Returns the index after its
 * "lcd" token, or 0. */
static size_t assume_bus_role(const name_tokens *list, parsed_name *parsed) {
    for (size_t i = 0; i < list->count; i++) {
        if (strcmp(list->items[i], "lcd") == 0) {
            parsed->role = LCD_ROLE_DB;
            parsed->variant = LCD_COUNT_OF(role_table);
            parsed->is_ambiguous = true;
            return i + 1;
        }
    }
    return 0;
}

static parsed_name resolve_ambiguity(parsed_name parsed) {
    parsed.is_ambiguous = parsed.is_ambiguous ||
                          role_table[parsed.variant].sequences == ambiguous_rw_tokens ||
                          (parsed.kind == TOKEN_WEAK && !parsed.is_tagged);
    bool may_be_bus = parsed.role == LCD_ROLE_DB && parsed.family == 0 && parsed.affix <= AFFIX_OUT;
    if (parsed.is_ambiguous && !may_be_bus && parsed.role != LCD_ROLE_RW)
        parsed.role = NO_ROLE;
    return parsed;
}

static lcd_role get_i2c_role(const name_tokens *list, size_t index) {
    const char *token = list->items[index];
    bool follows_i2c = index > 0 && strcmp(list->items[index - 1], "i2c") == 0;
    if (strcmp(token, "scl") == 0 || (follows_i2c && is_listed_token(list, index, "sclk,sck")))
        return LCD_ROLE_SCL;
    if (strcmp(token, "sda") == 0 || (follows_i2c && is_listed_token(list, index, "sdat,dat")))
        return LCD_ROLE_SDA;
    return (lcd_role)NO_ROLE;
}

/* Parses a name of SCL or SDA. In sda_oe and scl_out_en, the tokens of other roles give the port's
 * form. */
static bool parse_i2c_name(const name_tokens *list, parsed_name *parsed) {
    size_t index = 0;
    while (index < list->count && get_i2c_role(list, index) == (lcd_role)NO_ROLE)
        index++;
    if (index == list->count)
        return false;
    parsed->role = (uint8_t)get_i2c_role(list, index);
    for (size_t i = 0; i < list->count; i++) {
        if (i > index && is_listed_token(list, i, pull_low_tokens))
            parsed->variant = FORM_PULLS;
        else if (i > index && (is_listed_token(list, i, release_tokens) ||
                               (parsed->variant == FORM_PULLS && is_listed_token(list, i, "n,b"))))
            parsed->variant = FORM_RELEASES;
        else if (is_number(list, i + 1) && is_listed_token(list, i, probe_labels))
            i++;
        else if (i != index && !is_listed_token(list, i, i2c_tokens) &&
                 !(i == 0 && is_number(list, i)))
            parse_token(list, i, parsed);
    }
    return true;
}

static parsed_name parse_tokens(const char *name, size_t length, bool numbered) {
    parsed_name parsed = {.role = NO_ROLE, .line = NO_LINE, .number = NO_LINE};
    name_tokens list;
    split_name(name, length, &list);
    if (parse_i2c_name(&list, &parsed))
        return parsed;

    /* The last role token applies: lcd_data_en is an enable, in a family that no pin shares. */
    size_t end = list.count;
    size_t count = 0;
    while (end > 0 && (count = match_role(&list, end, &parsed)) == 0)
        end--;
    if (count == 0)
        end = assume_bus_role(&list, &parsed);
    for (size_t i = 0; i < list.count && end > 0; i++) {
        if (i >= end - count && i < end)
            continue;
        if (i == 0 && is_number(&list, i) && strlen(list.items[i]) <= 2)
            continue;
        /* In "D4 (D5)", either part may be the probe's label. */
        if (is_number(&list, i + 1) && is_listed_token(&list, i, "d") &&
            parsed.kind == TOKEN_GENERIC && parsed.role == LCD_ROLE_DB)
            return (parsed_name){.role = NO_ROLE, .line = NO_LINE};
        if (is_number(&list, i + 1) && is_listed_token(&list, i, probe_labels))
            i++;
        else if (numbered && parsed.role == LCD_ROLE_DB && i >= end && is_number(&list, i) &&
                 parsed.line == NO_LINE && strlen(list.items[i]) <= 2)
            parsed.line = (int16_t)strtol(list.items[i], nullptr, 10);
        else
            parse_token(&list, i, &parsed);
    }
    /* A vector such as D1 or D71 is as likely to be a digit of a seven-segment display. */
    if (!numbered && count == 1 && !parsed.is_tagged && is_listed_token(&list, end - 1, "d") &&
        is_number(&list, end))
        parsed.is_ambiguous = true;
    return resolve_ambiguity(parsed);
}

/* The parentheses hold a probe's label in "RS (D12)", but the pin's name in "Channel 0 (RS)". */
parsed_name parse_pin_name(const char *name, size_t length, bool numbered) {
    const char *open = memchr(name, '(', length);
    if (open && !isdigit((unsigned char)open[1])) {
        parsed_name before = parse_tokens(name, (size_t)(open - name), numbered);
        bool is_channel =
            before.role == LCD_ROLE_DB && before.kind != TOKEN_SPECIFIC &&
            parse_tokens(open, length - (size_t)(open - name), numbered).role != NO_ROLE;
        if (before.role != NO_ROLE && !before.is_ambiguous && !is_channel)
            return before;
    }
    return parse_tokens(name, length, numbered);
}

bool has_lcd_tag(const char *name) {
    name_tokens list;
    split_name(name, strlen(name), &list);
    for (size_t i = 0; i < list.count; i++)
        if (is_listed_token(&list, i, lcd_tags))
            return true;
    return false;
}
