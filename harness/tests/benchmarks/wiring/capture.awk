# Prints a 64-channel VCD that writes `rows` rows of text. Channels c0 to c9 are an 8-bit bus, c10
# is a clock, and the others are noise.
function advance_clock(    noise_channel) {
    print "#" ++now * 5
    print now % 2 "c10"
    seed = (seed * 75 + 74) % 65537
    noise_channel = 11 + seed % 53
    print (levels[noise_channel] = 1 - levels[noise_channel]) "c" noise_channel
}

function send_byte(rs, byte, wait_ticks,    line) {
    advance_clock()
    print rs "c8"
    for (line = 0; line < 8; line++)
        print int(byte / 2 ^ line) % 2 "c" line
    advance_clock()
    print "1c9"
    advance_clock()
    print "0c9"
    while (wait_ticks-- > 0)
        advance_clock()
}

BEGIN {
    print "$timescale 1us $end"
    for (i = 0; i < 64; i++)
        print "$var wire 1 c" i " CH" i " $end"
    print "$enddefinitions $end\n#0"
    for (i = 0; i < 64; i++)
        print "0c" i
    for (i = 32; i < 127; i++)
        codes[sprintf("%c", i)] = i
    while (now < 10000)
        advance_clock()
    split("56 12 1 6", init_commands, " ")
    for (i = 1; i <= 4; i++)
        send_byte(0, init_commands[i], 500)
    for (row = 0; row < rows; row++) {
        send_byte(0, row % 2 ? 192 : 128, 12)
        for (i = 1; i <= 16; i++)
            send_byte(1, codes[substr("Sixteen letters!", i, 1)], 12)
    }
}
