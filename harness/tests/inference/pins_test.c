#include "base/memory.h"
#include "base/string_builder.h"
#include "session/pin_selection.h"
#include "tests/support/suite.h"

#include <stdio.h>
#include <stdlib.h>

/* `signals` and the --pin options in `named` are comma-separated. A signal is "scope.name", with
 * ":WIDTH" if it has no range, "=ID" for an alias, and "<" or ">" for an input or output port. */
typedef struct {
    const char *signals;
    const char *named;
    const char *expected; /* the selected pins, or a substring of the error */
} example;

static lcd_session *session;
static lcd_pin_map map;

static void add_signal(lcd_finder *finder, char *text, uint64_t id) {
    lcd_signal signal = {.scope = "", .name = text, .width = 1, .id = id};
    char *mark = strpbrk(text, "=<>");
    if (mark) {
        signal.direction = *mark == '<'   ? LCD_HOST_INPUT
                           : *mark == '>' ? LCD_HOST_OUTPUT
                                          : LCD_NO_DIRECTION;
        signal.id = *mark == '=' ? strtoul(mark + 1, nullptr, 10) : id;
        *mark = '\0';
    }
    char *colon = strrchr(text, ':');
    char *open = strrchr(text, '[');
    if (colon && open) {
        signal.width =
            (uint32_t)labs(strtol(open + 1, nullptr, 10) - strtol(colon + 1, nullptr, 10)) + 1;
    } else if (colon) {
        signal.width = (uint32_t)strtoul(colon + 1, nullptr, 10);
        *colon = '\0';
    }
    char *dot = strrchr(text, '.');
    if (dot) {
        *dot = '\0';
        signal.scope = text;
        signal.name = dot + 1;
    }
    lcd_finder_add_signal(finder, &signal);
}

static bool find_pins(const example *input, unsigned noise_count) {
    const char *named[LCD_ROLE_COUNT] = {0};
    char *options = lcd_format("%s", input->named);
    for (char *option = strtok(options, ","); option; option = strtok(nullptr, ","))
        for (lcd_role role = 0; role < LCD_ROLE_COUNT; role++)
            if (strncmp(option, lcd_get_role_name(role), strcspn(option, "=")) == 0 &&
                strlen(lcd_get_role_name(role)) == strcspn(option, "="))
                named[role] = strchr(option, '=') + 1;
    lcd_finder *finder = lcd_finder_new(named);
    for (unsigned i = 0; i < noise_count; i++) {
        char text[32];
        (void)snprintf(text, sizeof text, "tb.u%u.%s", i / 2, i % 2 ? "en" : "data:8");
        add_signal(finder, text, 1000 + i);
    }
    char *signals = lcd_format("%s", input->signals);
    uint64_t id = 100;
    for (char *text = strtok(signals, ","); text; text = strtok(nullptr, ","))
        add_signal(finder, text, id++);
    lcd_session_free(session);
    session = lcd_session_create(&(lcd_settings){0}, "test");
    lcd_wire channels[LCD_MAX_CHANNELS];
    bool ok = lcd_select_pins_by_name(finder, session, &map, &error) ||
              (lcd_finder_select_channels(finder, channels) > 0 &&
               lcd_select_pins_by_traffic(finder, session, &map, &error));
    lcd_finder_free(finder);
    free(signals);
    free(options);
    return ok;
}

static void assert_selected(const char *expected) {
    LCD_CLEANUP(lcd_string_free) lcd_string_builder names = {};
    for (lcd_role role = 0; role < LCD_ROLE_COUNT; role++)
        if (session->pin_names[role])
            lcd_string_append(&names, "%s%s=%s", names.length > 0 ? " " : "",
                              lcd_get_role_name(role), session->pin_names[role]);
    ck_assert_str_eq(names.text, expected);
}

#define CONTROLLER(scope)                                                                          \
    scope "cmd_rs," scope "cmd_data[7:0]," scope "rsp_data[7:0]," scope "lcd_e," scope             \
          "lcd_rs," scope "lcd_rw," scope "lcd_db_o[7:0]," scope "lcd_db_oe," scope                \
          "lcd_db_i[7:0]"

static const example accepted[] = {
    {"LCD_EN,LCDRS,LCD_RW,lcd_data[7:0],LCD_ON,LCD_BLON", "",
     "e=LCD_EN rs=LCDRS rw=LCD_RW db=lcd_data[7:0]"},
    {"E,RS,R/W,D4,D5,D6,D7", "", "e=E rs=RS rw=R/W db4=D4 db5=D5 db6=D6 db7=D7"},
    {"en,rs,RnW,d0,d1,d2,d3", "", "e=en rs=rs rw=RnW db4=d0 db5=d1 db6=d2 db7=d3"},
    {"o_lcd_e,o_lcd_rs,io_lcd_d:4,i_en,i_data:8", "", "e=o_lcd_e rs=o_lcd_rs db=io_lcd_d"},
    {"lcd_e,lcd_rs,sf_d[11:8],data[7:0]", "", "e=lcd_e rs=lcd_rs db=sf_d[11:8]"},
    {"oLCD_EN,oLCD_RS,LcdData[7:0]", "", "e=oLCD_EN rs=oLCD_RS db=LcdData[7:0]"},
    {"t.\\lcd_e,t.\\lcd_rs,t.\\DB[4],t.\\DB[5],t.\\DB[6],t.\\DB[7]", "",
     "e=t.lcd_e rs=t.lcd_rs db4=t.DB[4] db5=t.DB[5] db6=t.DB[6] db7=t.DB[7]"},
    {"CH0 RS,Enable (pin 6),DB 4,DB 5,DB 6,DB 7,D6", "",
     "e=Enable (pin 6) rs=CH0 RS db4=DB 4 db5=DB 5 db6=DB 6 db7=DB 7"},
    {"RS,E,D2,D3,D4,D5,D6,D7", "", "e=E rs=RS db4=D4 db5=D5 db6=D6 db7=D7"},
    {"e,rs,rw,lcd_enable,lcd_bus[9:0],lcd_data[7:0],data[7:0]", "",
     "e=e rs=rs rw=rw db=lcd_data[7:0]"},
    {"lcd_e_reg,lcd_rs_reg,lcd_db_reg:8,lcd_e,lcd_rs,lcd_db:8,lcd_rs_next,lcd_e_next,lcd_db_next:8",
     "", "e=lcd_e rs=lcd_rs db=lcd_db"},
    {"t.cpu.en,t.cpu.data:8,t.cpu.rs,t.en,t.io.lcd_e,t.io.lcd_rs,t.io.lcd_d:4", "",
     "e=t.io.lcd_e rs=t.io.lcd_rs db=t.io.lcd_d"},
    {"t.cpu.en,t.cpu.data:8,t.cpu.rs,t.lcd.e,t.lcd.rs,t.lcd.db:4", "",
     "e=t.lcd.e rs=t.lcd.rs db=t.lcd.db"},
    {"t.a.lcd_e,t.b.lcd_rs,t.c.lcd_db:8", "", "e=t.a.lcd_e rs=t.b.lcd_rs db=t.c.lcd_db"},
    {"t.a.e=1,t.a.rs=2,t.a.db:8=3,t.b.e=1,t.b.rs=2,t.b.db:8=3", "", "e=t.a.e rs=t.a.rs db=t.a.db"},
    {CONTROLLER(""), "", "e=lcd_e rs=lcd_rs rw=lcd_rw oe=lcd_db_oe db=lcd_db_o[7:0]"},
    {CONTROLLER("") ",lcd_db[7:0]", "", "e=lcd_e rs=lcd_rs rw=lcd_rw oe=lcd_db_oe db=lcd_db[7:0]"},
    {CONTROLLER("t.dut.") ",t.lcd_e,t.lcd_rs,t.lcd_rw,t.lcd_db[7:0],t.lcd.e,t.lcd.rs,t.lcd.db:8",
     "", "e=t.lcd_e rs=t.lcd_rs rw=t.lcd_rw db=t.lcd_db[7:0]"},
    {"t.e=1,t.rs=2,t.db:8=3,t.dut.lcd_e,t.dut.lcd_rs,t.dut.lcd_db:8,t.mon.lcd_e=1,t.mon.lcd_rs=2,"
     "t.mon.lcd_db:8=3",
     "", "e=t.mon.lcd_e rs=t.mon.lcd_rs db=t.mon.lcd_db"},
    {"sf_e,e,rs,sf_d[11:8]", "", "e=e rs=rs db=sf_d[11:8]"},
    {"lcd_e,lcd_rs,lcd_rd_wrn,lcd_dout:8", "", "e=lcd_e rs=lcd_rs rw=lcd_rd_wrn db=lcd_dout"},
    {"RS (D12),D1 (E),DB4 (D5),D4 DB5,P2 DB6,5-DB7", "",
     "e=D1 (E) rs=RS (D12) db4=DB4 (D5) db5=D4 DB5 db6=P2 DB6 db7=5-DB7"},
    {"lcd_e,lcd_rs,lcd_4,lcd_5,lcd_6,lcd_7,lcd_on", "",
     "e=lcd_e rs=lcd_rs db4=lcd_4 db5=lcd_5 db6=lcd_6 db7=lcd_7"},
    {"en,rs,read_not_write,lcd_out:8,lcd_state:4", "", "e=en rs=rs rw=read_not_write db=lcd_out"},
    {"LCD_Enabled,LCD_DI,LCD_RWB,dout:8", "", "e=LCD_Enabled rs=LCD_DI rw=LCD_RWB db=dout"},
    {"lcd_e,lcd_rs,lcd_out:8,dout:8,d:8,lcd_we,wr", "", "e=lcd_e rs=lcd_rs db=d"},
    {"LCD_EN,LCD_RS,LCD_DATA:8,mLCD_RS,mLCD_DATA:8", "", "e=LCD_EN rs=LCD_RS db=LCD_DATA"},
    {"t.cpu.en,t.cpu.rs,t.cpu.dout:8,t.u.e,t.u.rs,t.u.db:8", "", "e=t.u.e rs=t.u.rs db=t.u.db"},
    {"en<,data[7:0]<,e,rs,d[7:0]", "", "e=e rs=rs db=d[7:0]"},

    {"lcd_e1,lcd_e2,lcd_rs,lcd_d:4", "", "e=lcd_e1 rs=lcd_rs db=lcd_d e2=lcd_e2"},
    {"lcd_e2,lcd_e,lcd_rs,lcd_d:4", "", "e=lcd_e rs=lcd_rs db=lcd_d e2=lcd_e2"},
    {"EN2,EN1,RS,DB:8", "", "e=EN1 rs=RS db=DB e2=EN2"},
    {"e0,e1,rs,db:8", "", "e=e0 rs=rs db=db e2=e1"},
    {"lcd_e,lcd2_e,lcd_rs,lcd_d:4", "", "e=lcd_e rs=lcd_rs db=lcd_d e2=lcd2_e"},
    {"lcd_e[1:0],lcd_rs,lcd_d:4", "", "e=lcd_e[0] rs=lcd_rs db=lcd_d e2=lcd_e[1]"},
    {"e [1],e [0],rs,db:4", "", "e=e[0] rs=rs db=db e2=e[1]"},
    {"e1,e2,rs,db:4", "e=e2", "e=e2 rs=rs db=db"},
    {"e,x,rs,db:4", "e2=x", "e=e rs=rs db=db e2=x"},

    {"SCL,SDA", "", "scl=SCL sda=SDA"},
    {"I2C_SCLK,I2C_SDAT,i2c_data:8", "", "scl=I2C_SCLK sda=I2C_SDAT"},
    {"CH0 SDA,D1 (SCL)", "", "scl=D1 (SCL) sda=CH0 SDA"},
    {"t.u.scl_oe,t.u.scl_i,t.u.sda_oe,t.u.sda_i", "", "scl=t.u.scl_i sda=t.u.sda_i"},
    {"t.u.scl_i,t.u.sda_i,t.scl,t.sda", "", "scl=t.scl sda=t.sda"},
    {"rtc_scl,rtc_sda,lcd_scl,lcd_sda", "", "scl=lcd_scl sda=lcd_sda"},
    {"scl,sda,lcd_e,lcd_rs,lcd_d:4", "", "e=lcd_e rs=lcd_rs db=lcd_d"},
    {"en,rs,data:8,d71:8", "", "e=en rs=rs db=data"},
    {"t.lcd_scl,t.lcd_sda,t.u.lcd_e,t.u.lcd_rs,t.u.lcd_d:4", "", "scl=t.lcd_scl sda=t.lcd_sda"},
    {"scl,sda,lcd_e,lcd_rs,lcd_d:4", "sda=sda", "scl=scl sda=sda"},
    {"a,b", "scl=b,sda=a", "scl=b sda=a"},

    {"t.a.e,t.a.rs,t.a.db:8,t.b.e,t.b.rs,t.b.rw,t.b.db:8", "e=a.e", "e=t.a.e rs=t.a.rs db=t.a.db"},
    {"lcd1_e,lcd1_rs,lcd1_d:4,lcd2_e,lcd2_rs,lcd2_d:4", "e=LCD2_E",
     "e=lcd2_e rs=lcd2_rs db=lcd2_d"},
    {"t.port[15:0]", "e=port[0],rs=t.port[1],db=port[11:8]",
     "e=t.port[0] rs=t.port[1] db4=t.port[8] db5=t.port[9] db6=t.port[10] db7=t.port[11]"},
    {"D0,D1,D2,D3,D4,D5,D6,D7", "e=D0,rs=D1,db4=D5,db5=D4,db6=D3,db7=D2",
     "e=D0 rs=D1 db4=D5 db5=D4 db6=D3 db7=D2"},
    {"lcd_e_OBUF_1,lcd_rs_OBUF,LCD_DATA_IBUF[7:0]", "",
     "e=lcd_e_OBUF_1 rs=lcd_rs_OBUF db=LCD_DATA_IBUF[7:0]"},
    {"t.u.x,t.u.rs,t.u.p[7:0]", "e=t|u|x,db=u|p[7..0]", "e=t.u.x rs=t.u.rs db=t.u.p[7:0]"},
    {"x,lcd_e,lcd_db:8", "rs=x", "e=lcd_e rs=x db=lcd_db"},
    {"e,rs,p [0],p [1],p [2],p [3]", "db=p", "e=e rs=rs db4=p[0] db5=p[1] db6=p[2] db7=p[3]"},
    {"e,rs,db4,db5,db6,top", "db7=top", "e=e rs=rs db4=db4 db5=db5 db6=db6 db7=top"},
    {"e,rs,db[0:3]", "db=db[3:0]", "e=e rs=rs db4=db[3] db5=db[2] db6=db[1] db7=db[0]"},
};

START_TEST(test_common_pin_names_are_matched) {
    ASSERT_OK(find_pins(&accepted[_i], 0));
    assert_selected(accepted[_i].expected);
}

static const example rejected[] = {
    {"t.a.lcd_e,t.a.lcd_rs,t.a.lcd_db[7:0],t.b.lcd_e,t.b.lcd_rs,t.b.lcd_db[7:0]", "",
     "\n  --pin e=t.b.lcd_e --pin rs=t.b.lcd_rs --pin 'db=t.b.lcd_db[7:0]'"},
    {"lcd_e,lcd_rs,lcd_d:4,lcd2_e,lcd2_rs,lcd2_d:4", "", "--pin e=lcd2_e"},
    {"lcd_e,lcd_en,lcd_rs,lcd_d:4", "", "--pin e=lcd_e\n  --pin e=lcd_en"},
    {"e,lcd_en,rs,db:4", "", "--pin e=e\n  --pin e=lcd_en"},
    {"E,RS,D4 (D5),D5 (D4),D6 (D3),D7 (D2)", "", "cannot find the data lines"},
    {"scl0,sda0,scl1,sda1", "", "--pin scl=scl0 --pin sda=sda0\n  --pin scl=scl1 --pin sda=sda1"},
    {"lcd_e,lcd_rs,lcd_d:4,lcd_e2,lcd_rs2,lcd_d2:4", "", "more than one set"},
    {"scl,x", "scl=scl", "cannot find sda by name"},
    {"scl,sda_o,sda_oe", "", "For an I²C backpack"},
    {"scl,sda,e", "scl=scl,e=e", "one side of the backpack"},
    {"scl,sda", "scl=scl,sda=scl", "both scl and sda"},
    {"E,E',rs,db:4", "", "--pin 'e=E'\\'''"},
    {"e,rs,data:8,data_out:8", "", "--pin db=data\n  --pin db=data_out"},
    {"lcd_e,lcd_rs,lcd_db:8,lcd_data:8", "", "--pin db=lcd_data"},
    {"e,rs,d4,d5,d6,d7,data4,data5,data6,data7", "", "--pin db4=data4 --pin db5=data5"},
    {"t.lcd_rs,t.lcd_db:8,t.go,t.cpu.en,t.clk_en", "",
     "cannot find E by name; add\n  --pin e=NAME"},
    {"e,rs,lcd_out:8,dout:8", "", "--pin db=lcd_out\n  --pin db=dout"},
    {"t.e,t.rs,t.ram.dout:8,t.lcd_state:4,t.ram_dout:8,t.lcd_in:8", "",
     "cannot find the data lines"},
    {"e,e,rs,db:8", "", "rename one"},
    {"x,x,rs,db:8", "e=x", "rename one"},
    {"lcd_e_n,lcd_rs,lcd_db:8", "", "cannot find E"},
    {"e,rs,d5,d6,d7,data:32", "", "cannot find the data lines"},
    {"Channel 0,Channel 1", "", "The signals are:\n  Channel 0\n  Channel 1"},
    {"", "", "cannot find E, RS or the data lines"},
    {"e,rs,db:8", "rw=nothing", "--pin rw=nothing: there is no such signal"},
    {"e,rs,db:8", "e=db", "db is not one bit"},
    {"e,rs,db:8", "db=db[9:6]", "not 4 or 8 bits"},
    {"e,rs,db:8", "e=rs,rs=rs", "both e and rs"},
    {"a.x,b.x,rs,db:8", "e=x", "--pin e=a.x\n  --pin e=b.x"},
};

START_TEST(test_ambiguous_names_give_error_with_options) {
    ck_assert(!find_pins(&rejected[_i], 0));
    ASSERT_CONTAINS(error.text, rejected[_i].expected);
}

START_TEST(test_line_index_is_independent_of_range_direction) {
    ASSERT_OK(find_pins(&(example){"e,rs,db[7:0]", "", ""}, 0));
    ck_assert_uint_eq(map.wires[7].bit, 7);
    ASSERT_OK(find_pins(&(example){"e,rs,db[0:7]", "", ""}, 0));
    ck_assert_uint_eq(map.wires[7].bit, 0);
    ck_assert_uint_eq(map.wired, LCD_E | LCD_RS | LCD_DB);
    ASSERT_CONTAINS(session->assumptions.texts[0], "R/W is not in the file");
    ASSERT_CONTAINS(session->assumptions.texts[1], "db[7] is taken as DB7");
}

static const example assumed[] = {
    {"E,RS,WR,DB:8", "", "taken as low; if WR is R/W, add --pin rw=WR"},
    {"wr,lcd_e,lcd_rs,lcd_we,lcd_db:8", "", "--pin rw=lcd_we"},
    {"lcd_e,lcd_rs,lcd_rw_ctrl,lcd_db:8", "", "--pin rw=lcd_rw_ctrl"},
    {"e,rs,rw,dout:8", "", "no name says DB, so dout is taken for it"},
};

START_TEST(test_ambiguous_name_adds_note) {
    ASSERT_OK(find_pins(&assumed[_i], 0));
    ASSERT_CONTAINS(session->assumptions.texts[0], assumed[_i].expected);
}

START_TEST(test_read_bus_uses_matching_input) {
    ASSERT_OK(find_pins(&(example){CONTROLLER("") "<", "", ""}, 0));
    ck_assert_uint_eq(map.read_wired, LCD_DB);
    ck_assert_uint_eq(map.read_wires[7].id, 108);
    ASSERT_OK(find_pins(&(example){"e,rs,data_out:8,data_in:8<", "", ""}, 0));
    ck_assert_uint_eq(map.read_wired, 0);
}

START_TEST(test_open_drain_port_forms_are_recognized) {
    const lcd_open_drain *scl = &map.open_drain[0];
    const lcd_open_drain *sda = &map.open_drain[1];
    ASSERT_OK(find_pins(&(example){"scl_i<,scl_oe>,sda_i<,sda_o>,sda_t>", "", ""}, 0));
    assert_selected("scl=scl_oe sda=sda_o");
    ck_assert(scl->pulls_low && !scl->has_enable && scl->has_input && scl->input.id == 100);
    ck_assert(!sda->pulls_low && sda->has_enable && sda->enable_is_low && sda->enable.id == 104);
    ASSERT_OK(find_pins(&(example){"i2c_scl>,i2c_sda_out>,i2c_sda_out_en>", "", ""}, 0));
    ck_assert_uint_eq(map.wired, LCD_SCL | LCD_SDA);
    ck_assert(!scl->pulls_low && !scl->has_enable && !scl->has_input);
    ck_assert(sda->has_enable && !sda->enable_is_low && sda->enable.id == 102);
}

START_TEST(test_inner_port_is_listed_as_duplicate) {
    ASSERT_OK(find_pins(&(example){"t.e,t.rs,t.db:8,t.dut.e=7,t.dut.rs,t.dut.db:8", "", ""}, 0));
    ck_assert_uint_eq(map.duplicate_count, 1);
    ck_assert_uint_eq(map.duplicates[0].id, 7);
}

START_TEST(test_tagged_pins_are_found_among_many_enables) {
    ASSERT_OK(find_pins(&(example){"tb.lcd_e,tb.lcd_rs,tb.lcd_db:8", "", ""}, 60000));
    assert_selected("e=tb.lcd_e rs=tb.lcd_rs db=tb.lcd_db");
}

void add_tests(TCase *tests) {
    ADD_FOR_EACH(tests, test_common_pin_names_are_matched, accepted);
    ADD_FOR_EACH(tests, test_ambiguous_names_give_error_with_options, rejected);
    tcase_add_test(tests, test_line_index_is_independent_of_range_direction);
    ADD_FOR_EACH(tests, test_ambiguous_name_adds_note, assumed);
    tcase_add_test(tests, test_read_bus_uses_matching_input);
    tcase_add_test(tests, test_open_drain_port_forms_are_recognized);
    tcase_add_test(tests, test_inner_port_is_listed_as_duplicate);
    tcase_add_test(tests, test_tagged_pins_are_found_among_many_enables);
}
