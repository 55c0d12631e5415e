# Waits 1 s for GTKWave to draw its window, and saves it as the PNG file named by $PICTURE.
for {set i 0} {$i < 20} {incr i} {
    after 50
    gtkwave::nop
}
gtkwave::/File/Grab_To_File $::env(PICTURE)
gtkwave::/File/Quit
