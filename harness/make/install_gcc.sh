#!/bin/sh
# Installs GCC 16 from conda-forge into PREFIX, and writes compiler wrappers to PREFIX/wrappers.
# conda-forge's GCC searches only its own sysroot, so the wrappers pass --sysroot=/.
# Usage: install_gcc.sh PREFIX
set -eu

case $1 in
/*) prefix=$1 ;;
\~/*) prefix=$HOME${1#\~} ;;
*) prefix=$PWD/$1 ;;
esac
# conda-forge writes the prefix into GCC's specs file without quoting.
case $prefix in *[!A-Za-z0-9_./+@-]*)
    echo "GCC cannot run from '$prefix'; set GCC_PREFIX to a path of letters, digits and _./+@-" >&2
    exit 1
    ;;
esac
if ! command -v micromamba >/dev/null; then
    echo "micromamba is required to install GCC 16 from conda-forge; see docs/install.md." >&2
    exit 1
fi

action=create
[ ! -d "$prefix/conda-meta" ] || action=install
micromamba "$action" --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge \
    gcc=16 gxx=16

mkdir -p "$prefix/wrappers"
for compiler in cc gcc c++ g++; do
    printf '#!/bin/sh\nexec %s --sysroot=/ "$@"\n' "$prefix/bin/$compiler" >"$prefix/wrappers/$compiler"
    chmod +x "$prefix/wrappers/$compiler"
done
ln -sf ../bin/gcov "$prefix/wrappers"
echo "Installed GCC 16. To use it, run this, and add it to your shell's profile:"
echo "    export PATH=$prefix/wrappers:\$PATH"
