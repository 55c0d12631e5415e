#!/bin/bash
# Checks that the manual, the man page and --help are consistent.
# shellcheck source=harness/tests/support/suite.sh
. harness/tests/support/suite.sh

list_commands() {
    "$LCDSIM" --help | awk '/^  lcdsim / { print $2 }'
}

list_help_options() {
    local command
    for command in $(list_commands); do
        "$LCDSIM" "$command" --help
    done | awk '/^  -/ { print $1 }' | sort -u
}

test_man_page_matches_help() {
    local command
    expect_status 0 groff -man -ww -Tascii -P-cbou -rLL=200n -rHY=0 docs/lcdsim.1
    [ ! -s "$scratch/err" ] || fail "$(cat "$scratch/err")"
    for command in $(list_commands); do
        expect_text "lcdsim $command"
    done
    list_help_options >"$scratch/help"
    [ "$(wc -l <"$scratch/help")" -gt 50 ] || fail "expected over 50 options in --help"
    sed -n '/^\.TP/{n;s/\\-/-/g;p;}' docs/lcdsim.1 | grep -oE -- '[ "]--?[a-zA-Z][a-z0-9-]*' |
        cut -c2- | sort -u | diff "$scratch/help" -
}

test_manual_documents_every_option() {
    local option
    for option in $(list_help_options); do
        grep -qE -- "$option([^a-z-]|$)" docs/*.md || fail "no page has $option"
    done
}

# list_anchors PAGE: prints the anchor that GitHub generates for each heading of PAGE.
list_anchors() {
    sed -n 's/^##* //p' "$1" | tr '[:upper:] ' '[:lower:]-' | tr -d '`.,:()/?'"'"
}

test_links_resolve_and_readme_lists_every_page() {
    local page link file
    for page in README.md docs/*.md; do
        grep -oE '\]\([^) ]+\)' "$page" | sed 's/^](//; s/)$//; /^https*:/d' >"$scratch/links" || true
        while read -r link; do
            file=$(dirname "$page")/${link%%#*}
            [ "${link#\#}" = "$link" ] || file=$page
            [ -e "$file" ] || fail "$page links to $link, which does not exist"
            [ "${link#*#}" = "$link" ] || list_anchors "$file" | grep -xF -- "${link#*#}" ||
                fail "$page links to $link, which has no such heading"
        done <"$scratch/links"
        [ "$page" = README.md ] || grep -qF "($page" README.md || fail "the README does not list $page"
    done
}

test_symptoms_page_names_only_existing_rules() {
    local rule count=0
    # shellcheck disable=SC2016 # The backticks are Markdown.
    for rule in $(grep '^| `' docs/symptoms.md | cut -d'|' -f2 | grep -o '`[^`]*`' | tr -d '`'); do
        "$LCDSIM" explain "$rule" >/dev/null
        count=$((count + 1))
    done
    [ "$count" -gt 20 ]
}

run_tests
