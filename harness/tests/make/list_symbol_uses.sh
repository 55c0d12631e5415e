#!/bin/sh
# Prints "FILE USED_FILE SYMBOL" for each symbol that one object file imports from another.
# Usage: list_symbol_uses.sh OBJECT...
set -eu

symbols=$(nm -A -g -P "$@")
echo "$symbols" | sed 's|^[^ ]*obj/||; s|\.o: |.c |' | awk '
    $3 == "U" { uses[$1 " " $2] = 1; next }
    # A definition in the product takes precedence over one of the same name in a test.
    !($2 in defining_file) || $1 !~ /^harness\/tests\// { defining_file[$2] = $1 }
    END {
        for (use in uses) {
            split(use, fields, " ")
            if (fields[2] in defining_file) print fields[1], defining_file[fields[2]], fields[2]
        }
    }' | sort
