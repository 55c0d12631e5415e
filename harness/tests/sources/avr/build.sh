# shellcheck shell=bash
# Builds the programs of this directory, for the tests and the benchmark.

programs=harness/tests/sources/avr/programs
arduino=${ARDUINO_AVR:-/usr/share/arduino/hardware/arduino/avr}

# build_program NAME ELF [FLAGS...]: builds for $mcu, by default an ATmega328P.
build_program() {
    avr-gcc "-mmcu=${mcu:-atmega328p}" -DF_CPU=16000000UL -Os -gdwarf-2 -x c++ "$programs/$1.ino" -o "$2" "${@:3}"
}

# build_sketch ELF [FLAGS...]: builds for an Uno. The Arduino core is cached.
build_sketch() {
    local core=$BUILD/tests/arduino-core wire=$arduino/libraries/Wire/src file
    local flags=(-mmcu=atmega328p -DF_CPU=16000000UL -DARDUINO=10807 -DDECIMAL_DIG=__DECIMAL_DIG__
        -Os -gdwarf-2 -w -ffunction-sections -fdata-sections
        "-I$arduino/cores/arduino" "-I$arduino/variants/standard" "-I$wire")
    local cxx=(-std=gnu++11 -fno-exceptions -fno-threadsafe-statics)
    if [ ! -f "$core/core.a" ]; then
        mkdir -p "$core"
        for file in "$arduino"/cores/arduino/{hooks,wiring,wiring_analog,wiring_digital}.c "$wire/utility/twi.c"; do
            avr-gcc "${flags[@]}" -c "$file" -o "$core/$(basename "$file").o"
        done
        for file in "$arduino"/cores/arduino/{main,abi,Print,HardwareSerial,HardwareSerial0}.cpp "$wire/Wire.cpp"; do
            avr-gcc "${flags[@]}" "${cxx[@]}" -c "$file" -o "$core/$(basename "$file").o"
        done
        avr-ar rcs "$core/core.a" "$core"/*.o
    fi
    avr-gcc "${flags[@]}" "${cxx[@]}" "${@:2}" -Wl,--gc-sections -x c++ "$programs/sketch.ino" \
        -x none "$core/core.a" -o "$1"
}
