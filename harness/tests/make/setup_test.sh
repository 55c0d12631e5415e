#!/bin/bash
# Tests package installation on a mock system whose apt-get and sudo only log their arguments.
# shellcheck source=harness/tests/support/suite.sh
. harness/tests/support/suite.sh

write_mock() {
    printf '#!/bin/sh\n%s\n' "$2" >"$scratch/bin/$1"
    chmod +x "$scratch/bin/$1"
}

mock_system() {
    mkdir "$scratch/bin"
    # shellcheck disable=SC2046 # a list of paths
    ln -s $(command -v dirname env awk sed tr grep) "$scratch/bin"
    write_mock id "echo $1"
    write_mock apt-get "echo \"apt-get \$*\" >&2"
    write_mock sudo 'echo "as root" >&2; exec "$@"'
    write_mock present 'echo Present 2.10'
    cat >"$scratch/needs" <<'END'
# Debian   probe               Fedora Arch Homebrew goals
compiler   command:absent      cc-rpm =    cc-brew  build
there      command:present:2.5 =      =    =        build
simulator  command:absent      =      -    =        sim bench*
viewer     command:absent      =      =    =        waves
programmer command:absent      =      =    =        only flash
router     command:route-it    =      =    =        only
END
}

run_installer() {
    PATH=$scratch/bin LCDSIM_NEEDS=$scratch/needs /bin/sh harness/make/install_packages.sh "$@" 2>&1
}

test_announces_and_installs_only_missing_packages() {
    mock_system 0
    expect_status 0 run_installer sim
    [ "$(head -n 1 "$scratch/out")" = 'Installing with apt-get: compiler simulator' ]
    grep -q '^apt-get .* install compiler simulator$' "$scratch/out"
    expect_no_text 'as root'
}

test_non_root_user_runs_sudo_or_prints_command() {
    mock_system 1000
    expect_status 0 run_installer all
    expect_text 'as root'
    rm "$scratch/bin/sudo"
    expect_status 1 run_installer all
    expect_text 'As root, run: apt-get install compiler'
}

test_test_goal_requires_all_rows_except_only() {
    mock_system 0
    expect_status 0 run_installer test
    grep -q 'install compiler simulator viewer$' "$scratch/out"
    expect_status 0 run_installer 'help clean'
    [ ! -s "$scratch/out" ]
}

test_lists_packages_with_no_install_or_without_apt() {
    mock_system 0
    expect_status 2 env LCDSIM_NEEDS="$scratch/needs" PATH="$scratch/bin:$PATH" make sim NO_INSTALL=1
    expect_text "(Debian's names): compiler simulator"
    expect_no_text 'apt-get -'
    rm "$scratch/bin/apt-get"
    expect_status 1 run_installer waves
    expect_text "(Debian's names): compiler viewer"
}

test_failed_install_stops_build() {
    mock_system 0
    write_mock apt-get 'exit 100'
    expect_status 1 run_installer all
    expect_text 'apt-get failed'
}

test_prints_package_names_of_each_system() {
    mock_system 1000
    mv "$scratch/bin/apt-get" "$scratch/bin/dnf"
    expect_status 1 run_installer sim
    expect_text 'sudo dnf install cc-rpm simulator`'
    mv "$scratch/bin/dnf" "$scratch/bin/pacman"
    expect_status 1 run_installer sim
    expect_text 'sudo pacman -S compiler`'
    expect_text 'Arch has no package: simulator'
    mv "$scratch/bin/pacman" "$scratch/bin/brew"
    expect_status 1 run_installer sim
    expect_text 'brew install cc-brew simulator`'
    expect_text CPPFLAGS=
}

test_package_table_rows_are_well_formed() {
    awk '/^[^#]/ && (NF < 5 || $2 !~ /^(command:|compiler:|header:|package$)/) { print; bad = 1 } END { exit bad }' \
        harness/make/needs
}

test_reports_outdated_tool_version() {
    mkdir "$scratch/bin"
    write_mock verilator 'echo Verilator 4.038 2020-07-11'
    write_mock yosys 'echo "Yosys 0.9 (git sha1 1979e0b)"'
    expect_status 2 env PATH="$scratch/bin:$PATH" make sim NO_INSTALL=1 BUILD="$scratch/build"
    expect_text 'Verilator 4.038 is too old: lcdsim needs 5.006 or later, which Debian 12,'
    expect_status 2 env PATH="$scratch/bin:$PATH" make formal NO_INSTALL=1 BUILD="$scratch/build"
    expect_text 'Yosys 0.9 is too old: lcdsim needs 0.23 or later'
    [ ! -e "$scratch/build" ]
}

test_outdated_compiler_is_reported_before_any_install() {
    mkdir "$scratch/bin"
    write_mock old-gcc 'echo __clang_major__ 12'
    write_mock old-clang 'echo 14 4'
    export PATH=$scratch/bin:$PATH
    # shellcheck disable=SC2016 # The backticks are literal.
    local hint='but lcdsim needs GCC 16 or later, which `make install-gcc` installs from conda-forge.'
    expect_status 2 make sim NO_INSTALL=1 BUILD="$scratch/build" CC=old-gcc VERILATOR=absent
    expect_text "old-gcc is GCC 12, $hint"
    expect_no_text 'these packages'
    expect_status 2 make sim NO_INSTALL=1 BUILD="$scratch/build" CXX=old-clang
    expect_text "old-clang is clang 14, $hint"
    [ ! -e "$scratch/build" ]
}

test_missing_linter_fails_lint() {
    expect_status 2 make lint NO_INSTALL=1 BUILD="$scratch/build" CLANG_TIDY=absent
    expect_text 'lcdsim needs these packages'
}

test_header_probe_uses_cppflags() {
    echo 'library header:my_own.h = = = build' >"$scratch/needs"
    mkdir "$scratch/my include" && touch "$scratch/my include/my_own.h"
    export LCDSIM_NEEDS=$scratch/needs
    expect_status 2 make FORCE NO_INSTALL=1
    expect_status 0 make FORCE NO_INSTALL=1 CPPFLAGS="-I'$scratch/my include'"
}

test_installs_board_tools_only_if_available() {
    mock_system 0
    write_mock absent :
    echo "TOOLS='present route-it'" >"$scratch/board.conf"
    write_mock apt-cache 'echo Filename: x'
    expect_status 0 run_installer bitstream "$scratch/board.conf"
    grep -q '^apt-get .* install router$' "$scratch/out"
    write_mock apt-cache 'echo Filename: x; [ "$*" != "show router" ]'
    expect_status 0 run_installer bitstream "$scratch/board.conf"
    [ ! -s "$scratch/out" ]
}

run_tests
