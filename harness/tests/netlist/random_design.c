#include "tests/netlist/random_design.h"

#include "base/problem.h"

#define EMIT(...) (void)fprintf(output, __VA_ARGS__)
#define PICK(...)                                                                                  \
    ((const char *[]){__VA_ARGS__})[rng_next_below(source, sizeof((const char *[]){__VA_ARGS__}) / \
                                                               sizeof(char *))]

constexpr unsigned COUNTER_COUNT = 3;

static void write_expression(FILE *output, rng *source, unsigned depth) {
    if (depth == 0) {
        EMIT("%s", PICK("in", "data", "data[11:3]", "wide", "wide[90:20]", "c0", "c1", "state",
                        "$signed(in)", "$signed(data)", "$signed(wide)", "(-7)", "13'h5A7",
                        "memory[data[2:0]]", "held", "delayed", "lfsr", "wide[data[4:0] +: 9]",
                        "{3{data[4:1]}}"));
        return;
    }
    /* $ is a subexpression. */
    const char *pattern = PICK("($ + $)", "($ - $)", "($ * $)", "($ ^ $)", "($ & $)", "($ | $)",
                               "(~$)", "(-$)", "($ < $)", "($ >= $)", "($ == $)", "(^$)", "(!$)",
                               "($ << in[5:0])", "($ >> data[6:0])", "($ >>> data[3:0])",
                               "(in[1] ? $ : $)", "($ / 11)", "($ % 9)", "($ && $)");
    for (; *pattern; pattern++) {
        if (*pattern == '$')
            write_expression(output, source, rng_next_below(source, depth));
        else
            EMIT("%c", *pattern);
    }
}

static void write_condition(FILE *output, rng *source, unsigned counter, unsigned limit) {
    switch (rng_next_below(source, 9)) {
    case 5:
        EMIT("(c%u & %u) == %u", counter, limit | rng_next_below(source, 1024), limit);
        break;
    case 6:
        EMIT("&(c%u | ~14'd%u)", counter, limit);
        break;
    case 0:
        EMIT("c%u >= %u", counter, limit);
        break;
    case 1:
        EMIT("c%u[3:0] == %u && c%u >> 4 == %u", counter, limit % 16, counter, limit / 16);
        break;
    case 2:
        EMIT("(c%u ^ c%u >> 1) == %u", counter, counter, limit);
        break;
    case 3:
        EMIT("c%u * 3 + state > %u", counter, 3 * limit);
        break;
    case 4:
        EMIT("$signed(c%u) > %u + $signed(in[2:0])", counter, limit / 2);
        break;
    default:
        EMIT("c%u == %u", counter, limit);
    }
}

static void write_counter(FILE *output, rng *source, unsigned index, const char *clock) {
    unsigned width = 7 + rng_next_below(source, 7);
    unsigned limit = rng_next_below(source, 1U << width);
    bool has_reset = rng_next_chance(source, 2);
    EMIT("  initial c%u = %u;\n  wire done%u = ", index, rng_next_below(source, 100), index);
    write_condition(output, source, index, limit);
    EMIT(";\n  always @(%s%s)\n    %s", clock, has_reset ? " or posedge rst" : "",
         has_reset ? "if (rst) " : "");
    if (has_reset)
        EMIT("c%u <= 3;\n    else ", index);
    EMIT("if (%s) c%u <= ", PICK("1", "1", "1", "tick", "state[0]", "!in[7]"), index);
    if (rng_next_chance(source, 4))
        EMIT("c%u == 0 ? %u : c%u - 1;\n", index, limit, index);
    else
        EMIT("done%u && %s ? 0 : (c%u + %s) & %u;\n", index, PICK("1", "1", "state[1]"), index,
             PICK("1", "1", "1", "2", "5"), (1U << width) - 1);
}

void write_random_design(FILE *output, const char *name, rng *source) {
    const char *clocks[] = {"posedge clk",     "posedge clk",        "negedge clk",
                            "posedge divided", "posedge divider[2]", "posedge other_clk"};
    const char *main_clock = clocks[rng_next_below(source, LCD_COUNT_OF(clocks) - 1)];
    EMIT("module %s (input clk, other_clk, rst, input [7:0] in, output [31:0] out);\n"
         "  reg [5:0] prescaler = 0;\n  reg [15:0] divider = 0;\n  reg divided = 0;\n"
         "  reg [13:0] c0, c1, c2, delayed = 0, lfsr = 77;\n  reg [2:0] state = 0;\n  reg [31:0] "
         "data = %u;\n"
         "  reg [99:0] wide = 100'h123456789ABCDEF0123456789;\n  reg [7:0] memory [0:7];\n"
         "  reg [7:0] held = 0;\n  integer i;\n  initial for (i = 0; i < 8; i = i + 1) memory[i] = "
         "i;\n",
         name, rng_next_below(source, 1U << 30));
    EMIT("  wire tick = prescaler == %u;\n", 1 + rng_next_below(source, 12));
    EMIT("  always @(posedge clk) begin\n    prescaler <= tick ? 0 : prescaler + 1;\n"
         "    divider <= divider + 1;\n    if (%s) divided <= !divided;\n  end\n"
         "  always @* if (state == 5) held = data[7:0];\n",
         PICK("1", "tick"));
    for (unsigned i = 0; i < COUNTER_COUNT; i++)
        write_counter(output, source, i,
                      rng_next_chance(source, 5)
                          ? clocks[rng_next_below(source, LCD_COUNT_OF(clocks))]
                          : main_clock);
    EMIT("  always @(%s) if (%s) delayed <= %s;\n", main_clock, PICK("1", "1", "state[1]"),
         PICK("c0", "c1 + c2", "{c1[9:0], c0[3:0]}", "state[0] ? c2 : 9"));
    EMIT("  always @(%s) if (%s) lfsr <= %s;\n", main_clock,
         PICK("1", "1", "tick", "!done0", "state == 3"),
         PICK("{lfsr, lfsr[13] ^ lfsr[4] ^ lfsr[2] ^ lfsr[0]}", "lfsr << 1 | ~^(lfsr & 14'h2015)",
              "lfsr[0] ? lfsr >> 1 ^ 14'h2015 : lfsr >> 1", "{lfsr, ^lfsr[13:10] ^ c1[8] ^ in[0]}",
              "{lfsr, lfsr[13] ^ (lfsr[4] | lfsr[2])}"));
    EMIT("  reg [2:0] was_done = 0;\n  wire [2:0] done = {done2, done1, done0};\n"
         "  always @(%s) begin\n    was_done <= done;\n"
         "    if (done & ~was_done) begin\n      state <= state + 1;\n      case (state)\n",
         main_clock);
    for (unsigned i = 0; i < 8; i++) {
        EMIT("        %u: begin %s <= ", i, PICK("memory[in[2:0]]", "wide", "wide[79:8]"));
        write_expression(output, source, 3);
        EMIT("; data <= data * 5 + 1 ^ ");
        write_expression(output, source, 3);
        EMIT("; end\n");
    }
    EMIT("      endcase\n    end\n  end\n  assign out = data ^ wide[99:68] ^ wide[31:0] ^ %s;\n"
         "endmodule\n",
         PICK("0", "(in[6] ? delayed[13:8] : 0)", "(&in[2:0] && delayed > 99)",
              "(c0 < 40 && lfsr[7:0] == 5)", "c2[13:9]", "memory[c1[11:9]]", "divider[15:12]"));
}
