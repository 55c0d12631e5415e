# shellcheck shell=sh
# The functions that board.sh and design.sh share. The caller sets script_directory.

exit_with_error() {
    printf '%s\n' "$@" >&2
    exit 2
}

# read_text PATH: prints the file with LF line endings and no byte order mark.
read_text() {
    LC_ALL=C sed "1s/^$(printf '\357\273\277')//; s/$(printf '\r')\$//" "$1" | tr '\r' '\n'
}

# parse_constraints PATH: prints the JSON that constraints.jq describes.
parse_constraints() {
    jq -R -s -f "${script_directory:?}/constraints.jq" "$1"
}

# add_pin_locations CONNECTORS: appends the pin's location to each input line "PORT PIN".
add_pin_locations() {
    awk 'FILENAME == ARGV[1] { pin = $1; $1 = ""; location[pin] = $0; next }
        { print $1, $2 location[$2] }' "$1" -
}
