#!/bin/bash
# Tests --html, and what all outputs share: escaping of user text, and atomic file replacement.
# shellcheck source=harness/tests/support/suite.sh
. harness/tests/support/suite.sh

PITFALLS=vectors/scenarios/pitfalls

# The page is well-formed XML too, so that it can be queried.
query_xpath() {
    xmllint --xpath "string($1)" "${2:-$scratch/page.html}"
}

expect_within() {
    [[ $1 == *"$2"* ]] || fail "'$2' is not in '$1'"
}

expect_in_page() {
    expect_within "$(query_xpath "$1")" "$2"
}

expect_count() {
    [ "$(query_xpath "count($1)")" = "$2" ] || fail "there are $(query_xpath "count($1)") of $1, not $2"
}

# get_bar_endpoints RULE KIND: the two ends of an interval in the rule's first diagram.
get_bar_endpoints() {
    query_xpath "//section[@id='$1']/svg/g[@class='$2']/path[@class='bar']/@d" |
        sed -E 's/^M([0-9]+) [0-9]+H([0-9]+).*/\1 \2/'
}

expect_edge() {
    expect_count "//section[@id='$1']/svg/g[@data-pin='$2']/path[starts-with(@d, 'M$3 ') and
        contains(@d, 'v') and not(@class)]" 1
}

test_the_page_has_the_whole_report_and_needs_no_other_file() {
    expect_status 0 "$LCDSIM" sim vectors/scenarios/hello.vec --html "$scratch/page.html" \
        --png "$scratch/screen.png"
    expect_in_page //h1 pass
    expect_in_page //pre '25.4°C  470µF'
    expect_in_page "//table[@id='slack']/tr[td='e-width']" '140 ns'
    expect_in_page "//table[@id='other-ics']/tr[th='NT3881D']" pass
    expect_in_page "//div[@class='list']" "Set DDRAM 0x40"
    expect_count "//script | //link | //@src[not(starts-with(., 'data:'))] |
        //@href[not(starts-with(., '#'))]" 0
    query_xpath //img/@src | sed 's/.*base64,//' | base64 -d | cmp - "$scratch/screen.png"
}

test_a_wait_is_drawn_to_scale_between_its_edges() {
    expect_status 0 "$LCDSIM" sim $PITFALLS/write-after-clear.vec --html "$scratch/page.html"
    expect_in_page "//section[@id='busy']/svg/g[@class='measured']" 'measured: 1 ms'
    expect_in_page "//section[@id='busy']/svg/g[@class='required']" 'required: 1.52 ms'
    local from to required_from required_to
    read -r from to < <(get_bar_endpoints busy measured)
    read -r required_from required_to < <(get_bar_endpoints busy required)
    [ "$from" = "$required_from" ]
    [ $(((100 * (required_to - from) + (to - from) / 2) / (to - from))) = 152 ]
    expect_edge busy E "$from"
    expect_edge busy E "$to"
}

test_a_set_up_time_is_drawn_back_from_the_edge_of_e() {
    printf 'bus 8\ntiming data-setup 10 ns\ntext "a"\n' >"$scratch/run.vec"
    expect_status 1 "$LCDSIM" sim "$scratch/run.vec" --html "$scratch/page.html"
    expect_in_page //h1 'fail: data-setup'
    local from to required_from required_to
    read -r from to < <(get_bar_endpoints data-setup measured)
    read -r required_from required_to < <(get_bar_endpoints data-setup required)
    [ "$to" = "$required_to" ]
    [ $(((to - required_from + (to - from) / 2) / (to - from))) = 4 ]
    expect_edge data-setup DB "$from"
    expect_edge data-setup E "$to"
}

test_each_case_of_a_rule_has_its_diagram() {
    expect_status 0 "$LCDSIM" sim $PITFALLS/no-data-hold.vec --html "$scratch/page.html"
    expect_count "//section[@id='data-hold']//svg" 2
}

test_long_transaction_list_is_truncated_with_note() {
    printf 'bus 8\ncommand 0x80 times 30000 then 2 us\n' >"$scratch/run.vec"
    expect_status 1 "$LCDSIM" sim "$scratch/run.vec" --html "$scratch/page.html"
    expect_count "//div[@class='list']//tr[td]" 10000
    expect_count "//section[@id='busy']//svg" 10
    expect_in_page //body 'truncated at its limit of 10000 rows'
    expect_in_page //body 'Drawn: 10 of 29999 cases'
}

test_screen_text_and_file_names_are_escaped() {
    local screen="</pre><b x='\">&" name=$'<img src=x>\'"&\e[31m\xFF\n.vec'
    local escaped='<img src=x>'\''"&\x1B[31m\xFF\x0A.vec'
    printf 'text "%s"\ndata 0x1B\n' "${screen//\"/\\\"}" >"$scratch/$name"
    expect_status 0 "$LCDSIM" sim "$scratch/$name" --log --html "$scratch/page.html" \
        --junit "$scratch/junit.xml" --json-file "$scratch/report.json"
    expect_text "$escaped"
    expect_no_text $'\e'
    expect_in_page //pre "$screen"
    expect_in_page //title "$escaped"
    expect_count '//img | //*[@x and not(ancestor::svg)]' 1
    expect_within "$(query_xpath //testsuite/system-out "$scratch/junit.xml")" "$screen"
    expect_within "$(query_xpath //testcase/@classname "$scratch/junit.xml")" "$escaped"
    expect_within "$(jq -r '.screen[0]' "$scratch/report.json")" "$screen"
    expect_within "$(jq -r .source "$scratch/report.json")" "$escaped"
}

test_signal_names_are_escaped() {
    local name=$'<script>\e[2J&lt' escaped='<script>\x1B[2J&lt'
    { echo "Time [s],$name,RS,D0,D1,D2,D3,D4,D5,D6,D7" && tail -n +2 harness/tests/outputs/views/early.csv; } \
        >"$scratch/run.csv"
    expect_status 0 "$LCDSIM" check "$scratch/run.csv" --pin "e=$name" --html "$scratch/page.html" \
        --junit "$scratch/junit.xml" --json-file "$scratch/report.json" --waves "$scratch/run.fst"
    expect_text "e=$escaped"
    expect_no_text $'\e'
    expect_in_page //ul "e is $escaped"
    expect_count //script 0
    expect_within "$(jq -r .pins.e "$scratch/report.json")" "$name"
    xmllint --noout "$scratch/junit.xml"
    ! grep script "$scratch/run.gtkw" || fail "the name is in the view"
}

test_a_full_disk_leaves_the_old_file_and_nothing_else() {
    local option
    mkdir "$scratch/disk"
    for option in --png --gif --waves --html; do
        "$LCDSIM" sim $option "$scratch/old$option" >/dev/null
        cp "$scratch/old$option" "$scratch/disk/file"
        expect_status 2 bash -c 'ulimit -f 1 && exec "$@"' - "$LCDSIM" sim $option "$scratch/disk/file"
        expect_text 'free some space'
        cmp "$scratch/old$option" "$scratch/disk/file"
        [ "$(ls -A "$scratch/disk")" = file ]
        expect_status 2 "$LCDSIM" sim $option /dev/full
        expect_text 'No space left'
    done
}

run_tests
