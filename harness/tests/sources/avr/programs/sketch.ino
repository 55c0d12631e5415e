// Shows UART input and a star per press of pin 7, and prints A0. With -DWIRE it uses a backpack,
// and with -DENDLESS it never stops writing.
#include <Arduino.h>
#include <Wire.h>

static void strobe_nibble(bool rs, uint8_t nibble) {
#ifdef WIRE
    for (uint8_t i = 0; i < 3; i++) {
        Wire.beginTransmission(0x3F);
        Wire.write(nibble << 4 | 0x08 | (i == 1) << 2 | rs);
        Wire.endTransmission();
    }
#else
    digitalWrite(12, rs);
    for (uint8_t bit = 0; bit < 4; bit++)
        digitalWrite(5 - bit, nibble >> bit & 1);
    digitalWrite(11, HIGH);
    digitalWrite(11, LOW);
#endif
}

static void send_byte(bool rs, uint8_t byte) {
    strobe_nibble(rs, byte >> 4);
    strobe_nibble(rs, byte & 0x0F);
    delayMicroseconds(byte == 1 ? 3000 : 100);
}

void setup() {
    Serial.begin(9600);
#ifdef WIRE
    Wire.begin();
#else
    for (uint8_t pin = 2; pin <= 12; pin += pin == 5 ? 6 : 1)
        pinMode(pin, OUTPUT);
#endif
    pinMode(7, INPUT_PULLUP);
    delay(50);
    for (uint8_t i = 0; i < 4; i++) {
        strobe_nibble(false, i < 3 ? 3 : 2);
        delay(5);
    }
    for (const char *command = "\x28\x0C\x06\x01"; *command; command++)
        send_byte(false, *command);
    for (const char *c = "Sketch"; *c; c++)
        send_byte(true, *c);
    Serial.print("A0 is ");
    Serial.println(analogRead(A0));
}

void loop() {
    static bool was_down;
    bool is_down = !digitalRead(7);
    if (is_down && !was_down)
        send_byte(true, '*');
    was_down = is_down;
    if (Serial.available())
        send_byte(true, Serial.read());
#ifdef ENDLESS
    send_byte(false, 0xC0);
    for (const char *c = "and so on"; *c; c++)
        send_byte(true, *c);
#endif
}
