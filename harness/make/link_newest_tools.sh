#!/bin/sh
# Links the Verilator and Yosys of PREFIX into DIRECTORY/bin, without the prefix's compilers and
# libraries. If PREFIX is DIRECTORY/conda, it first installs the newest versions from conda-forge.
# Usage: link_newest_tools.sh PREFIX DIRECTORY
set -eu
prefix=$1 directory=$2

mkdir -p "$directory/bin"
if [ "$prefix" = "$directory/conda" ]; then
    action=create
    [ ! -x "$prefix/bin/verilator" ] || action=update
    echo "Installing the newest Verilator and Yosys from conda-forge, into $prefix."
    micromamba "$action" --yes --quiet --prefix "$(cd "$directory" && pwd)/conda" \
        --override-channels --channel conda-forge verilator yosys >/dev/null
fi
prefix=$(cd "$prefix" && pwd)
rm -f "$directory"/bin/*
ln -s "$prefix"/bin/verilator* "$prefix"/bin/yosys* "$directory/bin"
"$directory/bin/verilator" --version
"$directory/bin/yosys" -V
