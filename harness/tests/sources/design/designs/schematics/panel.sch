<?xml version="1.0" encoding="UTF-8"?>
<drawing version="7">
    <netlist>
        <port polarity="Input" name="CLOCK_12MHZ" />
        <port polarity="Input" name="reset" />
        <port polarity="Output" name="LCD_E" />
        <port polarity="Output" name="LCD_RS" />
        <port polarity="Output" name="LCD_D(7:4)" />
        <block symbolname="hello" name="XLXI_1">
            <attr value="0" name="NO_HOLD">
                <trait verilog="all:0 dp:1nosynth" />
                <trait valuetype="Integer" />
            </attr>
            <blockpin signalname="CLOCK_12MHZ" name="clk" />
            <blockpin signalname="XLXN_1" name="rst_n" />
            <blockpin signalname="XLXN_2" name="lcd_e" />
            <blockpin signalname="LCD_RS" name="lcd_rs" />
            <blockpin signalname="data(3:0)" name="lcd_d(7:4)" />
        </block>
        <block symbolname="inv" name="XLXI_2">
            <blockpin signalname="reset" name="I" />
            <blockpin signalname="XLXN_1" name="O" />
        </block>
        <block symbolname="obuf" name="XLXI_3(3:0)">
            <blockpin signalname="data(3:0)" name="I" />
            <blockpin signalname="LCD_D(7:4)" name="O" />
        </block>
        <block symbolname="gate" name="XLXI_4">
            <blockpin signalname="XLXN_2" name="pulse" />
            <blockpin name="enable" />
            <blockpin signalname="LCD_E" name="strobe" />
        </block>
    </netlist>
</drawing>
