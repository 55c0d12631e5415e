# Parses a PCF, LPF, CST, XDC, UCF or Quartus constraints file, which is the raw input. The output
# has `pins` and `mhz`, which map ports to pins and to clock rates, and the list `pull_ups`.

gsub("(#|//)[^\n]*"; "") | gsub("[\"{}]"; "") | gsub("\\[get_ports +(?<port>\\S+) *\\]"; "get_ports \(.port)")
| def scan_all($pattern): capture($pattern; "gi");
{
    pins: [scan_all(
        "set_io\\s+(-nowarn\\s+|-\\S+\\s+\\S+\\s+)*(?<key>\\S+)[ \t]+(?<value>\\w+)",
        "LOCATE\\s+COMP\\s+(?<key>\\S+)\\s+SITE\\s+(?<value>\\w+)",
        "IO_LOC\\s+(?<key>\\S+)\\s+(?<value>\\w+)",
        "PACKAGE_PIN\\s+(?<value>\\w+).*get_ports (?<key>[^\\s;]+)",
        "NET\\s+(?<key>\\S+).*LOC *= *(?<value>\\w+)",
        "set_location_assignment\\s+PIN_(?<value>\\w+)\\s+-to\\s+(?<key>[^\\s;]+)")] | from_entries,
    mhz: [scan_all("(set_frequency|FREQUENCY\\s+(PORT|NET))\\s+(?<key>\\S+)\\s+(?<value>[0-9.]+)[ \t]*(?<unit>k?Hz)?")
        | .value = (.value | tonumber) / ({khz: 1e3, hz: 1e6}[.unit // "" | ascii_downcase] // 1)] | from_entries,
    pull_ups: [scan_all(
        "set_io.*-pullup\\s+(yes|1)\\s+(-nowarn\\s+|-\\S+\\s+\\S+\\s+)*(?<port>\\S+)",
        "(IOBUF\\s+PORT|IO_PORT)\\s+(?<port>\\S+)[^;]*PULL_?MODE=UP").port]
}
