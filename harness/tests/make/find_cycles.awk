# Reads lines of "FILE USED_FILE SYMBOL" and prints each set of files that use one another in a
# cycle, with the symbols on its edges. Exits with status 1 if there is a cycle.
{
    if (!(($1, $2) in symbols)) {
        successors[$1, ++successor_count[$1]] = $2
        if (successor_count[$1] == 1)
            files[++file_count] = $1
    }
    symbols[$1, $2] = symbols[$1, $2] " " $3
}

# Records in `reachable` every file that `origin` uses through `file`.
function mark_reachable(origin, file,    i, successor) {
    for (i = 1; i <= successor_count[file]; i++) {
        successor = successors[file, i]
        if (!((origin, successor) in reachable)) {
            reachable[origin, successor] = 1
            mark_reachable(origin, successor)
        }
    }
}

function is_in_same_cycle(a, b) {
    return (a, b) in reachable && (b, a) in reachable
}

# Prints the edges of the strongly connected component that contains `origin`.
function print_cycle(origin,    i, k, file, successor, member_count, edges) {
    for (i = 1; i <= file_count; i++) {
        file = files[i]
        if (!is_in_same_cycle(origin, file))
            continue
        printed[file] = 1
        member_count++
        for (k = 1; k <= successor_count[file]; k++) {
            successor = successors[file, k]
            if (is_in_same_cycle(origin, successor))
                edges = edges "    " file " -> " successor ":" symbols[file, successor] "\n"
        }
    }
    printf "cycle of %d files:\n%s", member_count, edges
}

END {
    for (i = 1; i <= file_count; i++)
        mark_reachable(files[i], files[i])
    for (i = 1; i <= file_count; i++) {
        if ((files[i], files[i]) in reachable && !(files[i] in printed)) {
            print_cycle(files[i])
            cycle_count++
        }
    }
    exit cycle_count > 0
}
