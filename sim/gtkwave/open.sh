#!/bin/sh
# Opens a waveform in GTKWave with its .gtkw view, or prints instructions if there is no display.
# Usage: open.sh DIRECTORY/NAME, for NAME.fst or NAME.vcd
set -eu
waves=$1.fst
[ ! -f "$1.vcd" ] || waves=$1.vcd
view=$1.gtkw

exit_with_display_help() {
    cat >&2 <<END
$1 To see the waves, do one of these:
  - log in with \`ssh -X\`, and run \`make waves\` again;
  - copy $waves and $view into one directory of a machine with a display, and run there:
      gtkwave ${view##*/}
END
    exit 1
}

if [ ! -f "$waves" ]; then
    echo "There is no waveform, because the last \`make sim\` failed before simulating; fix the error that it reported." >&2
    exit 1
fi
# macOS has a display but does not set DISPLAY.
[ -n "${DISPLAY:-}${WAYLAND_DISPLAY:-}" ] || [ "$(uname)" = Darwin ] ||
    exit_with_display_help "There is no display here for GTKWave."
gtkwave --dump "$waves" --save "$view" || exit_with_display_help "GTKWave could not run on this display."
