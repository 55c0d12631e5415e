#!/bin/sh
# Installs the missing packages that the table `needs` lists for the given make goals, and fails if
# a tool is too old. CC, CXX, CPPFLAGS, VERILATOR and the CLANG variables are those of make.
# Usage: install_packages.sh [--no-install] 'GOAL...' [BOARD_CONF]
set -euf

install=yes
if [ "$1" = --no-install ]; then
    install=no
    shift
fi
goals=$1
table=${LCDSIM_NEEDS:-$(dirname "$0")/needs}
board_tools=
[ ! -f "${2:-}" ] || board_tools=$(sed -n 's/^TOOLS=//p' "$2" | tr -d "\r\"'")

exit_with_error() {
    printf '%s\n' "$@"
    exit 1
}

is_required() {
    for goal in $goals; do
        case $goal:$1 in
        help:* | clean:* | dist:* | uninstall:* | install-gcc:*) continue ;;
        test-bare:only*) ;;
        test-bare:*) continue ;;
        test*:only*) ;;
        test*:*) return 0 ;;
        esac
        for pattern in $1; do
            # shellcheck disable=SC2254 # the table holds patterns
            case $goal in $pattern) return 0 ;; esac
            [ "$pattern" != build ] || return 0
        done
    done
    return 1
}

is_board_tool() {
    for tool in $board_tools; do
        case $1: in "command:$tool:"*) return 0 ;; esac
    done
    return 1
}

# resolve_program COMMAND: prints the program that make runs for COMMAND.
resolve_program() {
    case $1 in
    cc) echo "${CC:-cc}" ;;
    g++) echo "${CXX:-g++}" ;;
    verilator) echo "${VERILATOR:-verilator}" ;;
    clang-22) echo "${CLANG:-$1}" ;;
    clang-format-22) echo "${CLANG_FORMAT:-$1}" ;;
    clang-tidy-22) echo "${CLANG_TIDY:-$1}" ;;
    *) echo "$1" ;;
    esac
}

# is_present PROBE PACKAGE: succeeds if PROBE detects PACKAGE.
is_present() {
    name=${1#*:}
    case $1 in
    command:* | compiler:*)
        program=$(resolve_program "${name%:*}")
        command -v "${program%% *}" >/dev/null
        ;;
    header:*)
        [ -e "/usr/include/$name" ] ||
            echo "#include <$name>" | eval "${CC:-cc} ${CPPFLAGS:-} -E -x c -" >/dev/null 2>&1
        ;;
    # A package with no command or header is assumed to be present if dpkg is unavailable.
    package)
        ! command -v dpkg-query >/dev/null ||
            dpkg-query -W -f '${Status}' "$2" 2>/dev/null | grep -q 'ok installed'
        ;;
    *) exit_with_error "$table: unknown probe '$1'; use command:NAME, compiler:NAME, header:FILE or package" ;;
    esac
}

# check_version COMMAND:MINIMUM: fails if `COMMAND -V` prints a MAJOR.MINOR below MINIMUM.
check_version() {
    found=$($(resolve_program "${1%:*}") -V 2>/dev/null | awk -v minimum="${1#*:}" 'NR == 1 {
        split($2, actual, /[^0-9]/); split(minimum, required, ".")
        if ($2 ~ /^[0-9]/ && actual[1] * 1000 + actual[2] < required[1] * 1000 + required[2]) print $1, $2
    }')
    [ -z "$found" ] || exit_with_error "$found is too old: lcdsim needs ${1#*:} or later, which Debian 12,\
 Ubuntu 24.04 and conda-forge have."
}

# check_compiler COMMAND:MINIMUM: fails unless COMMAND is GCC MINIMUM or clang 22, or a later version.
check_compiler() {
    program=$(resolve_program "${1%:*}")
    found=$(echo __clang_major__ __GNUC__ | eval "$program -E -P -x c -" 2>/dev/null |
        awk -v minimum="${1#*:}" 'NF == 2 {
            if ($1 ~ /^[0-9]/ ? $1 < 22 : $2 < minimum) print ($1 ~ /^[0-9]/ ? "clang " $1 : "GCC " $2)
        }')
    [ -z "$found" ] || exit_with_error "$program is $found, but lcdsim needs GCC ${1#*:} or later,\
 which \`make install-gcc\` installs from conda-forge."
}

# check_versions PROBE...: applies the version check of each PROBE.
check_versions() {
    for probe; do
        case $probe in
        compiler:*) check_compiler "${probe#*:}" ;;
        *) check_version "${probe#*:}" ;;
        esac
    done
}

# Sets `system`, its install `command`, and its `column` in the table.
detect_system() {
    if command -v apt-get >/dev/null; then
        system=Debian command='apt-get install' column=1
    elif command -v dnf >/dev/null; then
        system=Fedora command='sudo dnf install' column=3
    elif command -v pacman >/dev/null; then
        system=Arch command='sudo pacman -S' column=4
    elif command -v brew >/dev/null; then
        system=Homebrew command='brew install' column=5
    else
        system=Debian command='' column=1
    fi
}

# list_package_names named|unnamed PACKAGES: prints this system's names for PACKAGES, or the
# packages that it does not provide.
list_package_names() {
    awk -v packages="$2 " -v selection="$1" -v column="$column" 'index(packages, " " $1 " ") {
        name = $column == "=" || $column == "-" ? $1 : $column
        if (($column == "-") == (selection == "unnamed") && !seen[name]++) printf " %s", name
    }' "$table"
}

report_missing_and_exit() {
    named=$(list_package_names named "$missing$optional") unnamed=$(list_package_names unnamed "$missing$optional")
    [ -z "$named" ] || echo "lcdsim needs these packages ($system's names):$named"
    [ -z "$unnamed" ] || echo "Install these from upstream, as $system has no package:$unnamed"
    if [ "$system" != Debian ]; then
        [ -z "$named" ] || echo "Run \`$command$named\`, and then make again."
        # shellcheck disable=SC2016 # for the user's shell
        [ "$system" != Homebrew ] ||
            echo 'Give make CPPFLAGS=-I$(brew --prefix)/include LDFLAGS=-L$(brew --prefix)/lib.'
    else
        echo "$1"
    fi
    # Missing optional board tools are not fatal, because the board's build directory is still
    # written.
    [ -z "$missing" ] || exit 1
    exit 0
}

install_missing() {
    detect_system
    [ "$install" = yes ] || report_missing_and_exit "NO_INSTALL is set, so install them yourself and run make again."
    [ "$command" = 'apt-get install' ] ||
        report_missing_and_exit "apt-get was not found. Install them with your package manager and run make again."
    as_root=
    if [ "$(id -u)" != 0 ]; then
        command -v sudo >/dev/null ||
            report_missing_and_exit "sudo was not found. As root, run: apt-get install$missing$optional"
        as_root=sudo
    fi
    echo "Installing with ${as_root:+sudo }apt-get:$missing$optional"
    echo "(To install nothing, stop now and run make with NO_INSTALL=1.)"
    # An unreachable apt source must not block packages from the other sources.
    $as_root apt-get -qq update || true
    for package in $optional; do
        if is_available "$package"; then missing="$missing $package"; fi
    done
    # shellcheck disable=SC2086 # a list of packages
    [ -z "$missing" ] || $as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -y \
        -o DPkg::Lock::Timeout=120 --no-install-recommends install $missing >/dev/null ||
        report_missing_and_exit "apt-get failed. Fix the error above, and run make again."
}

# is_available PACKAGE: succeeds if apt has PACKAGE, or if its package lists are not downloaded yet.
is_available() {
    apt-cache show "$1" >/dev/null 2>&1 || ! apt-cache show yosys 2>/dev/null | grep -q '^Filename:'
}

missing='' optional='' versioned=''
while read -r package probe _ _ _ patterns; do
    case $package in '' | '#'*) continue ;; esac
    is_required "$patterns" || is_board_tool "$probe" || continue
    case $probe in *:*:*) versioned="$versioned $probe" ;; esac
    if is_present "$probe" "$package"; then
        continue
    elif is_required "$patterns" || [ "$patterns" != only ]; then
        missing="$missing $package"
    elif is_available "$package"; then
        optional="$optional $package"
    fi
done <"$table"

# Versions are checked before installing too, so an old compiler is reported without a download.
# shellcheck disable=SC2086 # a list of probes
check_versions $versioned
[ -n "$missing$optional" ] || exit 0
install_missing
# shellcheck disable=SC2086 # a list of probes
check_versions $versioned
