# Reads lines of "FILE USED_FILE REASON" and prints each use that violates the ranks. It also writes
# a tsort pair for each use to `pairs_file`. A pair is the two entries of the deepest directory that
# both paths share, so a cycle can pass through files and subdirectories.
BEGIN {
    count = split("model:-1 base:0 tables:1 inference:1 netlist:1 session:2 sources:3 outputs:3 " \
                  "cli:4 firmware:4 dropin:4 tools:5 tests:6", rows, " ")
    for (i = 1; i <= count; i++) {
        split(rows[i], row, ":")
        rank[row[1]] = row[2] + 0
    }
}

function get_ranked_directory(path,    parts) {
    split(path, parts, "/")
    return parts[1] == "harness" ? parts[2] : parts[1]
}

# Joins the first `depth` of the `count` components in `parts`. A directory keeps its trailing
# slash. A file loses its extension, so a header and its source are one entry.
function get_entry(parts, count, depth,    i, path) {
    for (i = 1; i <= depth; i++)
        path = path parts[i] (i < count ? "/" : "")
    sub(/\.[a-z]+$/, "", path)
    return path
}

{
    user = get_ranked_directory($1)
    used = get_ranked_directory($2)
    if (!(user in rank) || !(used in rank))
        print $1 " uses " $2 ", and one of them is in a directory that has no rank"
    else if (user != used && rank[used] >= rank[user])
        print $1 " uses " $2 " (" $3 "), but " used " is not of a lower rank than " user
    else if ($1 ~ /^model\/chip\// && $2 !~ /^model\/chip\//)
        print $1 " uses " $2 " (" $3 "), but model/chip/ may use only itself"
    # The subdirectories of model/ share the model's state, so they include one another's headers.
    if (user != used || user == "model")
        next
    from_count = split($1, from, "/")
    to_count = split($2, to, "/")
    for (depth = 1; depth < from_count && depth < to_count && from[depth] == to[depth]; depth++)
        ;
    a = get_entry(from, from_count, depth)
    b = get_entry(to, to_count, depth)
    # find_cycles.awk covers files of one directory. In sources/trace/, includes are ordered too.
    if (a ~ /\/$/ || b ~ /\/$/ || a ~ /^harness\/sources\/trace\/[^\/]*$/)
        print a, b >pairs_file
}
