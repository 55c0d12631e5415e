# shellcheck shell=bash
# Shared by the compatibility tests. COMMIT.tar.gz holds the examples, vectors and tables of one
# release, so the tests run without git history. The archives are never edited.
# shellcheck source=harness/tests/support/suite.sh
. harness/tests/support/suite.sh

FIXTURES=$PWD/harness/tests/release
export LATEST_RELEASE=7f615f2
export LC_ALL=C

# unpack_release COMMIT: extracts the archive of COMMIT into $scratch/COMMIT.
unpack_release() {
    mkdir "$scratch/$1"
    tar -xzf "$FIXTURES/$1.tar.gz" -C "$scratch/$1"
}

# list_released_names KIND: prints the names of KIND from the file `names`, one per line.
list_released_names() {
    awk -v kind="$1" '$1 == kind { for (i = 2; i <= NF; i++) print $i; found = 1 }
        END { exit !found }' "$FIXTURES/names"
}

# Installs the existing build once per suite, and sets $prefix.
install_build() {
    prefix=${scratch%/*}/prefix
    [ -d "$prefix" ] || LCDSIM_PREFIX=$prefix LCDSIM_DESTDIR='' \
        expect_status 0 sh harness/make/install.sh install 0 "$LCDSIM" "$LIBRARY" /dev/null
}

# build_user_program COMPILER ARGUMENT...: builds $scratch/program against the installed library.
build_user_program() {
    install_build
    # shellcheck disable=SC2086 # SANITIZERS is a list of options.
    "$@" -Wall -Wextra -Werror $SANITIZERS -I"$prefix/include" -L"$prefix/lib" -llcdsim \
        -o "$scratch/program"
}
