# create_clock -period 10.00 [get_ports sysclk]
create_clock -add -name board_clock -period 250.00 -waveform {0 125} [get_ports { sysclk }];
