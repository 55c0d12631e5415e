// Compiles FORMAT at elaboration time into lcd_formatter's tables: the steps, the fields, the pages
// and the characters of choices. Every table has its first entry in the low bits. The including
// module defines COLUMN_COUNT, ROW_COUNT, VALUE_BITS and IS_PANEL.

localparam [7:0] FORM_FEED = 8'h0c;

function integer max(input integer a, b);
  max = a > b ? a : b;
endfunction

// Returns the length of FORMAT, which is at least `minimum`. A Verilog string has its last
// character in the low byte and is zero-extended.
function integer get_format_length(input integer minimum);
  begin
    get_format_length = minimum;
    while (FORMAT >> 8 * get_format_length != 0) get_format_length = get_format_length + 1;
  end
endfunction

localparam LENGTH = get_format_length(0);
localparam [8*LENGTH+63:0] PADDED_FORMAT = FORMAT << 56;

// Returns the eight characters from `offset`, first in the high byte, and zeros past the end.
function [63:0] get_characters(input integer offset);
  get_characters = offset >= LENGTH ? 64'd0 : PADDED_FORMAT[8*(LENGTH-1-offset)+:64];
endfunction

function integer count_occurrences(input [7:0] character);
  integer i;
  begin
    count_occurrences = 0;
    for (i = 0; i < LENGTH; i = i + 1)
      count_occurrences = count_occurrences + (PADDED_FORMAT[56+8*i+:8] == character);
  end
endfunction

// Returns 1 for a ROM code or for custom characters 1 to 7.
function is_printable(input [7:0] character);
  is_printable = character >= " " || (character >= 1 && character <= 7);
endfunction

// Field parser. `spec` holds the characters after the %.

function integer count_digits(input [63:0] spec);
  reg [63:0] tail;
  begin
    count_digits = 0;
    for (tail = spec; tail[63:56] >= "0" && tail[63:56] <= "9"; tail = tail << 8)
      count_digits = count_digits + 1;
  end
endfunction

// The result saturates at 99, which exceeds every row length, so it cannot wrap to a valid width.
function integer parse_number(input [63:0] spec);
  integer i;
  begin
    parse_number = 0;
    for (i = 0; i < count_digits(spec); i = i + 1)
      parse_number = parse_number > 9 ? 99 : 10 * parse_number + spec[56-8*i+:4];
  end
endfunction

// Returns the maximum number of characters that `conversion` produces from VALUE_BITS, or 0 if
// lcd_digits does not implement it. 2 to the power n has 1 + n * log10(2) decimal digits.
function integer get_max_digits(input [7:0] conversion);
  case (conversion)
    "u":      get_max_digits = 1 + VALUE_BITS * 30103 / 100000;
    "d":      get_max_digits = 1 + (VALUE_BITS - 1) * 30103 / 100000;
    "X", "x": get_max_digits = (VALUE_BITS + 3) / 4;
    "b":      get_max_digits = VALUE_BITS;
    "c":      get_max_digits = 1;
    "s":      get_max_digits = (VALUE_BITS + 7) / 8;
    default:  get_max_digits = 0;
  endcase
endfunction

// Bit offsets in a field's table entry. WIDTH counts digits without the decimal point, nibbles of a
// string, cells of a bar or words of a choice.
localparam FLAGS = 0, FLAG_BITS = 12, WIDTH = 12, DECIMALS = 24, PAGE = 36, FIELD_BITS = 48;
localparam IS_CHOICE = 10, IS_BAR = 9, IS_STRING = 8;
localparam IS_DECIMAL = 7, IS_BINARY = 6, IS_CHARACTER = 5, IS_LOWER_CASE = 4;
localparam IS_SIGNED = 3, PADS_WITH_ZEROS = 2, TRIMS = 1, MAY_OVERFLOW = 0;
// Parser results that only the compiler uses. Padding that no value can occupy is compiled to
// literal characters, which need no registers; CELLS excludes it. DIGITS is the capacity that
// lcd_digits needs. SPEC_LENGTH is 0 for an invalid field.
localparam PADDING = 48, CELLS = 56, DIGITS = 72, SPEC_LENGTH = 80, PARSED_BITS = 96;

function [PARSED_BITS-1:0] parse_conversion(input [63:0] spec);
  reg [63:0] tail;
  reg [7:0] conversion, width, decimals, digits, positions, padding, length;
  reg zeros, has_point, is_signed, is_decimal, is_string, is_bar, is_valid;
  begin
    width = parse_number(spec);
    zeros = spec[63:56] == "0" && width != 0;
    length = count_digits(spec);
    tail = spec << 8 * length;
    has_point = tail[63:56] == ".";
    decimals = has_point ? parse_number(tail << 8) : 0;
    if (has_point) length = length + 1 + count_digits(tail << 8);

    conversion = spec << 8 * length >> 56;
    is_signed = conversion == "d";
    is_decimal = is_signed || conversion == "u";
    is_string = conversion == "s";
    is_bar = conversion == "B";
    is_valid = (get_max_digits(conversion) != 0 || is_bar) &&
        !(spec[63:56] == "0" && conversion == "c") &&
        !((is_string || is_bar) && (zeros || width == 0)) &&
        (!has_point || (is_decimal && count_digits(tail << 8) != 0));

    digits = is_bar ? width : max(get_max_digits(conversion), decimals + 1) + is_signed;
    positions = width == 0 ? digits : width - (decimals != 0);
    // Zeros after a sign depend on the sign's position, so they cannot be literal padding.
    if (zeros && is_signed) digits = max(digits, positions);
    padding = positions > digits ? positions - digits : 0;
    positions = positions - padding;

    parse_conversion = {
      is_bar, is_string, is_decimal, conversion == "b", conversion == "c", conversion == "x",
      is_signed, zeros, width == 0 && digits > 1, positions < digits && !is_string
    };
    parse_conversion[WIDTH+:8] = positions << is_string;
    parse_conversion[DECIMALS+:8] = decimals;
    parse_conversion[PADDING+:8] = padding;
    parse_conversion[CELLS+:16] = positions + (decimals != 0);
    parse_conversion[DIGITS+:8] = is_bar || conversion == "b" ? 0 : digits << is_string;
    parse_conversion[SPEC_LENGTH+:16] = is_valid ? length + 1 : 0;
  end
endfunction

// Parses the choice whose opening brace is at `offset`.
function [PARSED_BITS-1:0] parse_choice(input integer offset);
  reg [7:0] character;
  integer length, word_count, word_length, cells;
  begin
    length = 1;
    word_count = 1;
    word_length = 0;
    cells = 0;
    character = get_characters(offset + 1) >> 56;
    while (is_printable(character) && character != "}") begin
      word_count = word_count + (character == "|");
      word_length = character == "|" ? 0 : word_length + 1;
      cells = max(cells, word_length);
      length = length + 1;
      character = get_characters(offset + length) >> 56;
    end
    parse_choice = 1 << IS_CHOICE;
    parse_choice[WIDTH+:12] = word_count;
    parse_choice[CELLS+:16] = cells;
    parse_choice[SPEC_LENGTH+:16] =
        character == "}" && cells > 0 && word_count <= 256 ? length + 1 : 0;
  end
endfunction

// Format compiler

// A step is a kind and a byte. INSTRUCTION and CHARACTER send the byte, and DIGIT_FIELD sends the
// output of lcd_digits. OPERAND_CELL sends one cell of a choice or a bar; its byte holds flags.
localparam [1:0] INSTRUCTION = 2'b00, CHARACTER = 2'b01, OPERAND_CELL = 2'b10, DIGIT_FIELD = 2'b11;
localparam STEP_BITS = 10, IS_LAST_CELL = 0, IS_BAR_CELL = 1;
localparam [7:0] SET_LINE_1 = 8'h80, SET_LINE_2 = 8'hc0;

// Returns the Set DDRAM Address instruction for `row`. Rows 3 and 4 continue lines 1 and 2.
function [7:0] get_row_instruction(input integer row);
  get_row_instruction = (row % 2 == 0 ? SET_LINE_1 : SET_LINE_2) + row / 2 * COLUMN_COUNT;
endfunction

// A panel has one extra, blank page, which is shown when `page` is out of range.
localparam PAGE_COUNT = IS_PANEL ? count_occurrences(FORM_FEED) + 2 : 1;
// A page entry is {first field, first step}, and a choice character is {step, word, code}.
localparam PAGE_BITS = 32, CHOICE_BITS = 32, SUMMARY_BITS = 112;
localparam STEP_TABLE_BITS = PAGE_COUNT * ROW_COUNT * (COLUMN_COUNT + 1) * STEP_BITS;
localparam FIELD_TABLE_BITS = max(1, count_occurrences("%")) * FIELD_BITS;
localparam PAGE_TABLE_BITS = (PAGE_COUNT + 1) * PAGE_BITS;
localparam CHOICE_TABLE_BITS = (count_occurrences("{") > 0 ? LENGTH : 1) * CHOICE_BITS;
localparam COMPILED_BITS =
    CHOICE_TABLE_BITS + PAGE_TABLE_BITS + FIELD_TABLE_BITS + STEP_TABLE_BITS + SUMMARY_BITS;

localparam [7:0] NO_ERROR = 0, BAD_SYNTAX = 1, BAD_CHOICE = 2, TOO_WIDE = 3, TOO_HIGH = 4;
localparam [7:0] HAS_FORM_FEED = 5;

// Each row ends with the instruction that addresses the next row. lcd_printf pads its rows with
// space steps. A panel omits them to save ROM, and lcd_formatter pads its rows at run time.
function [COMPILED_BITS-1:0] compile_format(input integer rows);
  reg [STEP_TABLE_BITS-1:0] steps;
  reg [FIELD_TABLE_BITS-1:0] fields;
  reg [PAGE_TABLE_BITS-1:0] pages;
  reg [CHOICE_TABLE_BITS-1:0] choices;
  reg [PARSED_BITS-1:0] field;
  reg [15:0] next, all_flags, step_count, field_count, choice_count, max_operand, choice_step;
  reg [7:0] error, nibbles, has_custom_code, max_word, code, word;
  reg row_ended, is_field, has_operand;
  integer offset, page, row, column, count, i;
  begin
    steps = 0;
    fields = 0;
    pages = 0;
    choices = 0;
    all_flags = 0;
    step_count = 0;
    field_count = 0;
    choice_count = 0;
    max_operand = 0;
    max_word = 0;
    has_custom_code = 0;
    error = !IS_PANEL && count_occurrences(FORM_FEED) > 0 ? HAS_FORM_FEED : NO_ERROR;
    nibbles = max(2, (VALUE_BITS + 3) / 4);
    offset = 0;
    for (page = 0; page < PAGE_COUNT; page = page + 1) begin
      for (row = 0; row < rows; row = row + 1) begin
        column = 0;
        next = get_characters(offset) >> 48;
        row_ended = offset >= LENGTH || next[15:8] == "\n" || next[15:8] == FORM_FEED;
        while (error == NO_ERROR && (!row_ended || (column < COLUMN_COUNT && !IS_PANEL))) begin
          is_field = !row_ended && next[15:8] == "%" && next[7:0] != "%";
          field = 0;
          if (is_field && next[7:0] == "{") field = parse_choice(offset + 1);
          else if (is_field) field = parse_conversion(get_characters(offset + 1));
          has_operand = field[IS_CHOICE] || field[IS_BAR];
          code = field[PADS_WITH_ZEROS] ? "0" : is_field || row_ended ? " " : next[15:8];
          count = is_field ? field[PADDING+:8] : 1;
          column = column + count + field[CELLS+:16];
          if (!is_printable(code) || (is_field && field[SPEC_LENGTH+:16] == 0))
            error = field[IS_CHOICE] ? BAD_CHOICE : BAD_SYNTAX;
          else if (column > COLUMN_COUNT) error = TOO_WIDE;
          has_custom_code = has_custom_code || code < " ";

          for (i = 0; i < count && error == NO_ERROR; i = i + 1) begin
            steps[STEP_BITS*step_count+:STEP_BITS] = {CHARACTER, code};
            step_count = step_count + 1;
          end

          if (is_field && error == NO_ERROR) begin
            word = 0;
            choice_step = step_count;
            for (i = 2; field[IS_CHOICE] && i < field[SPEC_LENGTH+:16]; i = i + 1) begin
              next = get_characters(offset + i) >> 48;
              if (next[15:8] == "|") begin
                word = word + 1;
                choice_step = step_count;
              end else begin
                choices[CHOICE_BITS*choice_count+:CHOICE_BITS] = {choice_step, word, next[15:8]};
                choice_count = choice_count + 1;
                choice_step = choice_step + 1;
                has_custom_code = has_custom_code || next[15:8] < " ";
              end
            end
            for (i = has_operand ? field[CELLS+:16] : 1; i > 0; i = i - 1) begin
              steps[STEP_BITS*step_count+:STEP_BITS] =
                  has_operand ? {OPERAND_CELL, 6'd0, field[IS_BAR], i == 1} : {DIGIT_FIELD, code};
              step_count = step_count + 1;
            end
            field[PAGE+:12] = page;
            fields[FIELD_BITS*field_count+:FIELD_BITS] = field;
            field_count = field_count + 1;
            all_flags = all_flags | field[FLAGS+:FLAG_BITS];
            nibbles = max(nibbles, field[DIGITS+:8]);
            max_word = max(max_word, word);
            max_operand = max(max_operand, field[IS_BAR] ? 5 * field[WIDTH+:8] : word);
          end

          if (!row_ended) begin
            offset = offset + (is_field ? 1 + field[SPEC_LENGTH+:16] : code == "%" ? 2 : 1);
            next = get_characters(offset) >> 48;
            row_ended = offset >= LENGTH || next[15:8] == "\n" || next[15:8] == FORM_FEED;
          end
        end
        if (next[15:8] == "\n") offset = offset + 1;
        steps[STEP_BITS*step_count+:STEP_BITS] =
            {INSTRUCTION, get_row_instruction((row + 1) % rows)};
        step_count = step_count + 1;
      end
      if (error == NO_ERROR && offset < LENGTH && get_characters(offset) >> 56 != FORM_FEED)
        error = TOO_HIGH;
      offset = offset + 1;
      pages[PAGE_BITS*(page+1)+:PAGE_BITS] = {field_count, step_count};
    end
    compile_format = {
      choices, pages, fields, steps,
      error, has_custom_code, nibbles, max_word, max_operand, all_flags,
      choice_count, field_count, step_count
    };
  end
endfunction

localparam [COMPILED_BITS-1:0] COMPILED = compile_format(ROW_COUNT);
localparam [CHOICE_TABLE_BITS-1:0] CHOICES = COMPILED >> COMPILED_BITS - CHOICE_TABLE_BITS;
localparam [PAGE_TABLE_BITS-1:0] PAGES =
    COMPILED >> FIELD_TABLE_BITS + STEP_TABLE_BITS + SUMMARY_BITS;
localparam [FIELD_TABLE_BITS-1:0] FIELDS = COMPILED >> STEP_TABLE_BITS + SUMMARY_BITS;
localparam [STEP_TABLE_BITS-1:0] PAGE_STEPS = COMPILED >> SUMMARY_BITS;
localparam [7:0] FORMAT_ERROR = COMPILED[111:104];
localparam HAS_CUSTOM_CODE = COMPILED[96];
localparam integer NIBBLES = COMPILED[95:88], MAX_WORD = COMPILED[87:80];
localparam integer MAX_OPERAND = COMPILED[79:64];
localparam [FLAG_BITS-1:0] ALL_FLAGS = COMPILED[63:48];
localparam integer CHOICE_COUNT = COMPILED[47:32], FIELD_COUNT = COMPILED[31:16];
localparam integer PAGE_STEP_COUNT = COMPILED[15:0];
