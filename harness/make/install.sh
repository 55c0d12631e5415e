#!/bin/sh
# Installs lcdsim under a prefix, or uninstalls it.
# Usage: install.sh install|uninstall VERSION PROGRAM LIBRARY DEMO_SETTINGS [VPI]
# LCDSIM_PREFIX and LCDSIM_DESTDIR are make's PREFIX and DESTDIR.
set -eu
umask 022

action=$1 version=$2 program=$3 library=$4 demo_settings=$5 vpi=${6:-}

prefix=${LCDSIM_PREFIX-/usr/local}
case $prefix in
/* | '') ;;
\~ | \~/*) prefix=$HOME${prefix#\~} ;;
*) prefix=$PWD/$prefix ;;
esac
prefix=${prefix%/}
root=${LCDSIM_DESTDIR:-}$prefix
case $root in -*) root=./$root ;; esac

# The shell and pkg-config accept the same backslash escapes.
escaped_prefix=$(printf '%s\n' "$prefix" | sed 's|[][ !"#$&'\''()*;<>?\\`{|}~]|\\&|g')
prefix_for_make=$(printf '%s\n' "$escaped_prefix" | sed 's/\$/$$/g')

print_pkg_config() {
    cat <<END
prefix=$escaped_prefix
library=\${prefix}/lib/liblcdsim.a
rtl=\${prefix}/share/lcdsim/rtl
dropin=\${prefix}/share/lcdsim/dropin/lcdsim_lcm.v
backpack=\${prefix}/share/lcdsim/dropin/lcdsim_backpack.v
vpi=\${prefix}/lib/lcdsim/lcdsim.vpi
makefile=\${prefix}/share/lcdsim/Makefile

Name: lcdsim
Description: Reference model and bus checker for character LCD modules
Version: $version
Cflags: -I\${prefix}/include
Libs: -L\${prefix}/lib -llcdsim
END
}

# `Requires: lcdsim` is omitted, because it would link the static library after its dependencies.
print_files_pkg_config() {
    cat <<END
prefix=$escaped_prefix

Name: lcdsim-files
Description: lcdsim, for a firmware test that calls lcdsim_open_with_files
Version: $version
Cflags: -I\${prefix}/include
Libs: -L\${prefix}/lib -llcdsim -ljansson -lpng -lgif -lz -lm
END
}

print_example_paths() {
    cat <<END
# These are the installed paths of lcdsim. An example without this file uses pkg-config instead.
TOP := $prefix_for_make
LCDSIM ?= \$(TOP)/bin/lcdsim
LCDSIM_CFLAGS ?= -I\$(TOP)/include
LCDSIM_LIBRARY ?= \$(TOP)/lib/liblcdsim.a
LCDSIM_RTL ?= \$(TOP)/share/lcdsim/rtl
LCDSIM_DROPIN ?= \$(TOP)/share/lcdsim/dropin/lcdsim_lcm.v
LCDSIM_VPI ?= \$(TOP)/lib/lcdsim/lcdsim.vpi
END
}

# The rules are concatenated, because `include` cannot take a path that contains a space.
print_boards_makefile() {
    cat <<END
# From the directory of your design: make -f THIS_FILE bitstream BOARD=icestick DESIGN=FILES TOP=NAME
INSTALLED := $prefix_for_make
BUILD ?= build
BOARDS_QUOTED = \$(if \$(BOARD_DIR),\$(call shell_quote,\$(BOARD_DIR)),\$(INSTALLED)/share/lcdsim/rtl/boards)
BOARD_SH := LCDSIM=\$(INSTALLED)/bin/lcdsim DEMO_SETTINGS=\$(INSTALLED)/lib/lcdsim/demo_settings \\
    sh \$(INSTALLED)/share/lcdsim/rtl/boards/board.sh

END
    cat harness/make/user_text.mk rtl/boards/bitstream.mk
}

print_man_page() {
    sed "s/@VERSION@/$version/" docs/lcdsim.1
}

# Prints the documented headers and every project header that they include.
list_public_headers() {
    ${CC:-cc} -MM -Imodel -Iharness model/lcdsim.h harness/tables/tables.h \
        harness/firmware/lcdsim/firmware.h | grep -oE '(model|harness)/[^ ]*\.h'
}

# install_file PATH MODE COMMAND...: writes the output of COMMAND to PATH under the prefix. When
# uninstalling, it only removes that file.
install_file() {
    target=$root/$1 mode=$2
    shift 2
    if [ "$action" = install ] && ! { mkdir -p "${target%/*}" && [ -w "${target%/*}" ]; }; then
        echo "Cannot write to ${target%/*}. Use sudo, or a PREFIX such as ~/.local." >&2
        exit 1
    fi
    # Unlinking first leaves the executable of a running process intact.
    rm -f "$target"
    [ "$action" = install ] || return 0
    "$@" >"$target"
    chmod "$mode" "$target"
}

# install_files DIRECTORY FILE...
install_files() {
    directory=$1
    shift
    for file; do
        install_file "$directory/${file##*/}" 644 cat "$file"
    done
}

# install_tree DIRECTORY SOURCE_DIRECTORY: installs all files except make rules and waveforms.
install_tree() {
    find "$2" -type f ! -name '*.mk' ! -name '*.lcdsim.*' | while read -r source; do
        mode=644
        [ ! -x "$source" ] || mode=755
        install_file "$1/${source#"$2"/}" "$mode" cat "$source"
    done
}

install_all_files() {
    install_file bin/lcdsim 755 cat "$program"
    if [ "$action" = uninstall ] || [ -x "$program-avr" ]; then
        install_file bin/lcdsim-avr 755 cat "$program-avr"
    fi
    install_files lib "$library"
    install_file lib/pkgconfig/lcdsim.pc 644 print_pkg_config
    install_file lib/pkgconfig/lcdsim-files.pc 644 print_files_pkg_config
    install_file lib/lcdsim/demo_settings 755 cat "$demo_settings"
    install_file share/lcdsim/Makefile 644 print_boards_makefile
    [ -z "$vpi" ] || install_files lib/lcdsim "$vpi"

    headers=$(list_public_headers)
    for source in $headers; do
        header=$(echo "$source" | sed -E 's,^(model|harness/tables|harness/firmware/lcdsim|harness)/,,')
        install_file "include/lcdsim/$header" 644 cat "$source"
    done

    install_tree share/lcdsim/rtl rtl
    install_tree share/lcdsim/vectors vectors
    install_tree share/lcdsim/dropin sim/dropin
    install_files share/lcdsim/dropin harness/dropin/vpi.c harness/dropin/lcm.h
    install_files share/lcdsim/dropin/base harness/base/memory.h
    install_tree share/lcdsim/examples sim/examples
    install_file share/lcdsim/examples/paths.mk 644 print_example_paths

    install_file share/man/man1/lcdsim.1 644 print_man_page
    install_tree share/doc/lcdsim/docs docs
    install_files share/doc/lcdsim LICENSE
    [ ! -f README.md ] || install_files share/doc/lcdsim README.md
}

install_all_files
if [ "$action" = uninstall ]; then
    # Only empty directories are removed, which preserves files that the user added.
    for directory in lib/lcdsim include/lcdsim share/lcdsim share/doc/lcdsim; do
        [ ! -d "$root/$directory" ] || find "$root/$directory" -depth -type d -empty -exec rmdir {} \;
    done
    echo "Removed lcdsim from $root."
    exit 0
fi

echo "Installed lcdsim $version in $root. The examples are in share/lcdsim/examples."
if [ -z "$vpi" ]; then
    echo "Icarus Verilog is not installed, so the drop-in module's VPI library was not built."
    echo "After installing it, build that library with $escaped_prefix/share/lcdsim/dropin/build-vpi.sh."
fi
