# Lists every mutant of the given C files and tables as a tab-separated row: hash, file, line
# number, description and replacement line. The hash covers only the file name and the change, so
# sampling by lowest hash is stable when other lines change.

BEGIN {
    swaps = split("==,!=,<,<=,>,>=,&&,||,+,-,*,/,%,&,|,<<,>>,+=,|=,&=", from, ",")
    split("!=,==,<=,<,>=,>,||,&&,-,+,/,*,/,|,&,>>,<<,-=,&=,|=", to, ",")
    for (i = 1; i < 256; i++)
        code[sprintf("%c", i)] = i
}

function compute_hash(text,    i, h) {
    for (i = 1; i <= length(text); i++)
        h = (h * 48271 + code[substr(text, i, 1)]) % 2147483647
    return h * 48271 % 2147483647
}

function collapse_whitespace(text) {
    gsub(/^ +| +$/, "", text)
    gsub(/  +/, " ", text)
    return text
}

# Prints the mutant that replaces `size` characters at `column` with `replacement`. Its description
# is the line with [old => new] inserted.
function print_mutant(column, size, replacement,    before, after, change) {
    before = substr($0, 1, column - 1)
    after = substr($0, column + size)
    change = FILENAME ": " collapse_whitespace(before "[" substr($0, column, size) " => " replacement "]" after)
    if (seen[change]++)
        change = change " #" seen[change]
    printf "%010d\t%s\t%d\t%s\t%s\n", compute_hash(change), FILENAME, FNR, change, before replacement after
}

# Returns `line` with each character of a comment or literal replaced by @.
function mask_literals(line,    out, c, i, quote) {
    for (i = 1; i <= length(line); i++) {
        c = substr(line, i, 1)
        if (in_comment)
            in_comment = !(c == "/" && substr(line, i - 1, 1) == "*")
        else if (quote != "" && c == "\\")
            out = out (i++ ? "@" : "")
        else if (quote != "")
            quote = c == quote ? "" : quote
        else if (c == "\"" || c == "'")
            quote = c
        else if (substr(line, i, 2) == "/*")
            in_comment = 1
        else {
            out = out c
            continue
        }
        out = out "@"
    }
    return out
}

function increment_literal(number,    i, value) {
    if (number !~ /^0x/)
        return number + 1
    for (i = 3; i <= length(number); i++)
        value = value * 16 + index("0123456789ABCDEF", substr(number, i, 1)) - 1
    return sprintf("0x%02X", value + 1)
}

function mutate_code(text,    i, k, rest) {
    for (i = 2; i <= length(text); i++) {
        rest = substr(text, i)
        for (k = 1; k <= swaps; k++)
            if (index(substr(text, i - 1), " " from[k] " ") == 1)
                print_mutant(i, length(from[k]), to[k])
        if (rest ~ /^![a-z(]/)
            print_mutant(i, 1, "")
        if (substr(text, i - 1, 1) ~ /[A-Za-z0-9_]/)
            continue
        if (match(rest, /^(true|false)[^a-z_]/))
            print_mutant(i, RLENGTH - 1, rest ~ /^true/ ? "false" : "true")
        else if (match(rest, /^(0x[0-9A-F]+|[0-9]+)/))
            print_mutant(i, RLENGTH, increment_literal(substr(rest, 1, RLENGTH)))
    }
    # This mutation deletes an assignment or a call statement.
    if (starts_statement && match(text, /[a-z][a-z_.>-]*(\(.*\)|\+\+|--| [|+]?= .*);$/) &&
        substr(text, 1, RSTART - 1) ~ /^ +$/)
        print_mutant(RSTART, RLENGTH - 1, "")
}

# Prints one mutant per number in `text`, with its last digit incremented.
function mutate_table(text,    column, number, digits) {
    sub(/#.*/, "", text)
    for (column = length($1) + 1; match(substr(text, column), / [0-9][0-9.]* /); column += length(number)) {
        column += RSTART
        number = substr(text, column, RLENGTH - 2)
        digits = index(number, ".") ? length(number) - index(number, ".") : 0
        print_mutant(column, length(number), sprintf("%." digits "f", number + 10 ^ -digits))
    }
}

FILENAME !~ /\.c$/ {
    if ($1 !~ /^(#|format|name)/)
        mutate_table($0)
    next
}

{
    text = mask_literals($0)
    if (text !~ /^#/)
        mutate_code(text)
    if (text ~ /[^@ ]/)
        starts_statement = text ~ /([;{}:]|else)$/ || text ~ /^ *(if|for|while) .*\)$/
}
