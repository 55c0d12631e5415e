# Writes the C source of the model's ROMs from their tables, which docs/tables.md describes. They are
# compiled in because the model reads no files. Run it in the C locale.

function fail(cause) {
    printf "%s:%d: %s\n", FILENAME, FNR, cause | "cat >&2"
    failed = 1
    exit 1
}

function parse_code(token, digits) {
    if (token !~ /^0x[1-9A-Fa-f][0-9A-Fa-f]$/)
        fail("'" token "' is not a code of the ROM; write one from 0x10 to 0xFF")
    digits = toupper(substr(token, 3))
    return 16 * index(HEX, substr(digits, 1, 1)) + index(HEX, substr(digits, 2, 1)) - 17
}

function make_literal(token, rest) {
    if (token == "space")
        return "' '"
    if (token == "none")
        return 0
    rest = token
    gsub(/[\200-\277]/, "", rest)
    if (length(rest) != 1)
        fail("'" token "' is not one character; write one, or space, or none for an unknown one")
    return "U'" (token == "'" || token == "\\" ? "\\" : "") token "'"
}

function set_character(code, value) {
    characters[roms, code] = value
    dots[roms, code] = ""
}

function parse_dot_row(token, bits, x) {
    if (token !~ /^[.#][.#][.#][.#][.#]$/)
        fail("'" token "' is not a row of dots; write five, each . or #")
    for (x = 1; x <= 5; x++)
        bits = 2 * bits + (substr(token, x, 1) == "#")
    return bits
}

BEGIN { HEX = "0123456789ABCDEF" }
FNR == 1 { paths[++roms] = FILENAME; strip = 0; sub(/^\357\273\277/, "") }
{ sub(/\r$/, "") }
/\r/ { fail("the lines end with CR alone; save the file with LF or CRLF") }
NF == 0 || /^#/ { next }

$1 ~ /^[.#]/ {
    if (NF != strip || ++strip_rows > 11)
        fail("these dots do not fit; give up to 11 rows, with a shape for each character above")
    for (i = 1; i <= NF; i++)
        dots[roms, first + i - 1] = dots[roms, first + i - 1] parse_dot_row($i) ","
    next
}
{ strip = strip_rows = 0 }

$1 ~ /^0x/ {
    first = parse_code($1)
    strip = NF - 1
    if (first + strip > 256)
        fail("the characters run past 0xFF; leave some out")
    for (i = 2; i <= NF; i++)
        set_character(first + i - 2, make_literal($i))
    next
}
($1 == "ascii" || $1 == "blank") && NF == 3 {
    for (i = parse_code($2); i <= parse_code($3); i++)
        set_character(i, $1 == "ascii" ? i : make_literal("space"))
    next
}
$1 == "typed" && NF % 2 == 1 {
    for (i = 2; i < NF; i += 2)
        typed[roms] = typed[roms] "{" make_literal($i) ", " make_literal($(i + 1)) "}, "
    next
}
$1 == "shapes" && NF == 3 && $3 ~ /^[0-3]$/ {
    if (!(tolower($2) in numbers) || numbers[tolower($2)] == roms - 1)
        fail("no earlier ROM is called '" $2 "'; take the shapes from A00")
    shapes[roms] = ".has_base = true, .base = " numbers[tolower($2)] ", .rows_lower = " $3 ","
    next
}
$1 == "name" && NF == 2 && $2 ~ /^[-A-Za-z0-9_]+$/ && !(tolower($2) in numbers) {
    names[roms] = $2
    numbers[tolower($2)] = roms - 1
    next
}
$1 == "format" && $2 == 1 { next }
{ fail("this line is invalid, or repeats a name; docs/tables.md has the statements") }

END {
    if (failed)
        exit 1
    for (rom = 1; rom < ARGC; rom++) {
        FILENAME = ARGV[rom]
        if (paths[rom] != FILENAME || !(rom in names))
            fail("the ROM has no name; add a line such as `name A00`")
    }
    print "#include \"chip/rom_table.h\"\nconst lcd_rom_table lcd_rom_tables[] = {"
    for (rom = 1; rom <= roms; rom++) {
        printf "{.name = \"%s\", %s\n", names[rom], shapes[rom]
        printf ".typed = (const lcd_rom_alias[]){%s{0, 0}},\n.cells = {{0},\n", typed[rom]
        for (code = 16; code < 256; code++)
            if (dots[rom, code] != "")
                printf "[%d] = {%s, true, {{%s}}},\n", code, characters[rom, code], dots[rom, code]
            else if ((rom, code) in characters)
                printf "[%d] = {.character = %s},\n", code, characters[rom, code]
        print "}},"
    }
    print "};\nconst unsigned lcd_rom_table_count = " roms ";"
}
