#!/bin/sh
# Bootstraps a Debian that has only make and conda-forge's GCC 16, and runs the README's commands in
# it. MIRROR overrides debootstrap's mirror. The system is removed on success.
# Usage: test_bare_debian.sh 12|13 DIRECTORY SOURCE_ARCHIVE
set -eu

exit_with_error() {
    echo "$1" >&2
    exit 2
}

case $1 in
12) suite=bookworm boards=icestick ;;
13) suite=trixie boards='icestick ulx3s tangnano9k' ;;
*) exit_with_error "DEBIAN is '$1'; expected 12 or 13" ;;
esac
[ "$(id -u)" = 0 ] || exit_with_error "debootstrap needs root; run: sudo env PATH=\"\$PATH\" make test-bare"
mkdir -p "$2"
root=$(cd "$2" && pwd)/$suite

rm -rf "$root"
echo "Building a bare Debian $1 in $root."
# A private mount namespace releases the mounts when each step exits.
unshare --mount debootstrap --variant=minbase --include=make "$suite" "$root" ${MIRROR:+"$MIRROR"} \
    >"$root.log" 2>&1 || exit_with_error "debootstrap failed; see $root.log"
# A standard installation also has the security suite, which provides clang 22.
sed -n 's|^\(deb .*[^/]\)/* \([a-z]*\) main$|\1-security \2-security main|p' "$root/etc/apt/sources.list" \
    >"$root/etc/apt/sources.list.d/security.list"
# A conda prefix records its absolute path, so it has the same path inside the chroot.
gcc_prefix=${root%/*}/gcc-16
sh harness/make/install_gcc.sh "$gcc_prefix" >/dev/null
mkdir -p "$root${gcc_prefix%/*}"
cp -a "$gcc_prefix" "$root$gcc_prefix"
mkdir "$root/lcdsim"
tar -xzf "$3" --strip-components=1 -C "$root/lcdsim"

{
    echo 'set -ex; mount -t proc proc /proc; mount -t devpts -o newinstance,ptmxmode=666 devpts /dev/pts'
    echo 'cd /lcdsim; make sim'
    for board in $boards; do
        echo "make bitstream BOARD=$board"
    done
    echo 'make test'
    [ "$1" = 12 ] || echo 'make test-routed-ulx3s test-routed-tangnano9k'
} >"$root/steps.sh"
unshare --mount chroot "$root" env -i HOME=/root LANG=C.UTF-8 \
    PATH="$gcc_prefix/wrappers:/usr/sbin:/usr/bin:/sbin:/bin" sh /steps.sh </dev/null ||
    exit_with_error "A step failed on Debian $1; the system is kept in $root."
rm -rf "$root"
echo "All steps passed on a bare Debian $1."
