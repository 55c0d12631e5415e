# Prints what GTKWave has made of a view, and quits.
for {set i 0} {$i < 5} {incr i} {
    after 50
    gtkwave::nop
}
foreach name [gtkwave::getDisplayedSignals] {
    puts "shows $name"
}
for {set i 0} {$i < [gtkwave::getNumFacs]} {incr i} {
    puts "has [gtkwave::getFacName $i]"
}
puts "window [gtkwave::getWindowStartTime] [gtkwave::getWindowEndTime]"
foreach letter {A B C} {
    puts "marker $letter [gtkwave::getNamedMarker $letter]"
}
gtkwave::/File/Quit
