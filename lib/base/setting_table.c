/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/setting_table.h"

#include "base/numbers.h"
#include "base/settings.h"

#define SIGNAL COOPDSM_SETTING_SIGNAL
#define RECEIVER COOPDSM_SETTING_RECEIVER
#define LINK COOPDSM_SETTING_LINK
#define SIMULATION COOPDSM_SETTING_SIMULATION

/* clang-format off */
#define CHOICE(name, group, values, help) {{name, group, values, help}, VALUE_CHOICE, 0, 0, NULL}
#define SWITCH(name, group, help) {{name, group, "on|off", help}, VALUE_SWITCH, 0, 0, NULL}
#define INTEGER(name, group, low, high, help) \
    {{name, group, #low ".." #high, help}, VALUE_INTEGER, low, high, NULL}
#define SEED(name, group, help) {{name, group, "N", help}, VALUE_INTEGER, 0, 0x1p64, NULL}
#define REAL(name, values, low, high, word, help) \
    {{name, LINK, values, help}, VALUE_REAL, low, high, word}
#define TEXT(name, values, words, help) {{name, SIGNAL, values, help}, VALUE_TEXT, 0, 0, words}

static const setting_rule rules[] = {
    TEXT("scheme", "NAME", NULL, "the code, and who sends which part of it"),
    CHOICE("modem", SIGNAL, "dsm|sm|single|sp",
           "differential spatial modulation, spatial modulation, one antenna or sphere packing"),
    INTEGER("nt", SIGNAL, 1, 16, "transmit antennas: 2 to 8 for dsm; 2, 4, 8 or 16 for sm"),
    INTEGER("nr", RECEIVER, 1, 8, "receive antennas"),
    CHOICE("constellation", SIGNAL, "bpsk|qpsk|8psk|16psk|16qam", "the symbol alphabet"),
    CHOICE("labelling", SIGNAL, "gray|anti-gray|natural",
           "bit labels: gray or anti-gray for sp, gray or natural for PSK"),
    INTEGER("info-bits", SIGNAL, 1, 1048576,
            "information bits of a codeword, or of each user; 8 to 65536 for turbo codes"),
    TEXT("interleaver", "cmi|s-random|random|FILE", "cmi|s-random|random",
         "the turbo code's interleaver: code-matched, S-random, random or from a file"),
    SEED("interleaver-seed", SIGNAL, "chooses the interleavers, and a random rm-selection"),
    TEXT("polynomials", "OCTAL,OCTAL[,OCTAL]", NULL,
         "feedback and forward polynomial, or h0,h1,h2 for TTCM"),
    SWITCH("puncture", SIGNAL, "whether gdmtc's source sends its two parities alternately"),
    INTEGER("relays", SIGNAL, 1, 3, "relays of gdmtc or dscc, each with a slot of its own"),
    CHOICE("outer-code", SIGNAL, "chain|rsc|irregular|strong", "the outer code of scc and dscc"),
    TEXT("rm-code", "R,N", NULL, "the Reed-Muller code R(r, n) that the destination sees"),
    CHOICE("rm-construction", SIGNAL, "kp|cp", "Kronecker or classical order of the generator"),
    TEXT("rm-selection", "best|best-map|random|LIST", "best|best-map|random",
         "the bits that the relay encodes, counted from 1: 4,7,9,10,11, or sums such as 1+3"),
    CHOICE("forward", SIGNAL, "repeat|amplify",
           "adds a relay to a scheme that has none: it decodes and repeats, or only amplifies"),

    CHOICE("receiver", RECEIVER, "paper|fast|best",
           "the published algorithm, the real-time one, or the one with the fewest errors"),
    CHOICE("algorithm", RECEIVER, "log-map|max-log|hard",
           "overrides the receiver's arithmetic; hard is Reed-Muller's majority logic"),
    CHOICE("schedule", RECEIVER, "parallel|serial",
           "overrides the order in which turbo components run"),
    INTEGER("iterations", RECEIVER, 1, 100, "the destination's (outer) iterations"),
    INTEGER("inner-iterations", RECEIVER, 1, 100,
            "iterations within each outer one, for dttcm and dtc-sp"),
    INTEGER("relay-iterations", RECEIVER, 1, 100, "a relay's iterations"),
    SWITCH("early-stop", RECEIVER, "whether decoders stop once they are sure"),
    CHOICE("relay", RECEIVER, "always|crc", "whether a relay forwards always, or if a CRC holds"),

    CHOICE("fading", LINK, "awgn|frame|symbol", "none, a new H every frame, or every symbol"),
    REAL("rice-k", "DB", -100, 100, NULL, "Ricean K factor; Rayleigh if not given"),
    REAL("doppler", "F", 0, 0.5, NULL, "Doppler frequency over symbol rate, with frame fading"),
    SEED("seed", LINK, "chooses data, fading and noise"),
    REAL("sr-snr", "ideal|DB", -200, 200, "ideal", "fixed SNR at the relay, or between the users"),
    REAL("sr-gain", "DB", -200, 200, NULL, "gain of that link over the direct one"),
    CHOICE("sr-fading", LINK, "awgn|frame|symbol", "fading on that link, if it differs"),
    REAL("sr-rice-k", "DB", -100, 100, NULL, "Ricean K factor on that link"),
    REAL("rd-gain", "DB", -200, 200, NULL, "gain of the relay's link to the destination"),
    REAL("relay-position", "X", 0.001, 0.999, NULL,
         "the relay's place between source (0) and destination (1); sets both gains"),
    REAL("correlation", "R", 0, 1, NULL, "of neighbouring antennas, at both ends of every link"),
    REAL("rx-correlation", "R", 0, 1, NULL, "at the receiving end, if it differs"),
    {{"channel-file", LINK, "FILE.npy",
      "measured matrices H[...][rx][tx], of which each frame draws one"}, VALUE_TEXT, 0, 0, NULL},

    CHOICE("level", SIMULATION, "codeword|packet|air",
           "bare codewords, the nodes' packets with their CRC, or bursts over the virtual air"),
    CHOICE("noise", SIMULATION, "known|estimated", "whether receivers are told N0"),
};
/* clang-format on */

_Static_assert(COUNT_OF(rules) <= MAX_SETTINGS, "coopdsm_settings needs more room");

const setting_rule* setting_rule_at(size_t index)
{
    return index < COUNT_OF(rules) ? &rules[index] : NULL;
}

const coopdsm_setting_info* coopdsm_setting_at(size_t index)
{
    return index < COUNT_OF(rules) ? &rules[index].info : NULL;
}
