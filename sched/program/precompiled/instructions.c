#include "sched/program/precompiled/instructions.h"

#include <stddef.h>
#include <string.h>

/* What follows each opcode:
 *
 *     .  nothing           m  an operand           t  an operand, and an immediate if it is a test
 *     b  a byte            B  an operand, a byte   j  a byte's distance
 *     z  2 or 4 bytes      Z  an operand, those    J  four bytes' distance
 *     v  2, 4 or 8 bytes   2, 3, 8  so many bytes  p  it is a prefix      x  it is not valid */
static const char plain_forms[] = "mmmmbzxxmmmmbzxx" /* 00 */
                                  "mmmmbzxxmmmmbzxx" /* 10 */
                                  "mmmmbzpxmmmmbzpx" /* 20 */
                                  "mmmmbzpxmmmmbzpx" /* 30 */
                                  "pppppppppppppppp" /* 40 */
                                  "................" /* 50 */
                                  "xxxmppppzZbB...." /* 60 */
                                  "jjjjjjjjjjjjjjjj" /* 70 */
                                  "BZxBmmmmmmmmmmmm" /* 80 */
                                  "..........x....." /* 90 */
                                  "8888....bz......" /* a0 */
                                  "bbbbbbbbvvvvvvvv" /* b0 */
                                  "BB2.xxBZ3.2..bx." /* c0 */
                                  "mmmmxxx.mmmmmmmm" /* d0 */
                                  "jjjjbbbbJJxj...." /* e0 */
                                  "p.pp..tt......mm" /* f0 */;

/* The same for those that begin with 0f. */
static const char escaped_forms[] = "mmmmx.....x.xm.B" /* 00 */
                                    "mmmmmmmmmmmmmmmm" /* 10 */
                                    "mmmmxxxxmmmmmmmm" /* 20 */
                                    "......x.xxxxxxxx" /* 30 */
                                    "mmmmmmmmmmmmmmmm" /* 40 */
                                    "mmmmmmmmmmmmmmmm" /* 50 */
                                    "mmmmmmmmmmmmmmmm" /* 60 */
                                    "BBBBmmm.xxxxmmmm" /* 70 */
                                    "JJJJJJJJJJJJJJJJ" /* 80 */
                                    "mmmmmmmmmmmmmmmm" /* 90 */
                                    "...mBmmm...mBmmm" /* a0 */
                                    "mmmmmmmmmmBmmmmm" /* b0 */
                                    "mmBmBBBm........" /* c0 */
                                    "mmmmmmmmmmmmmmmm" /* d0 */
                                    "mmmmmmmmmmmmmmmm" /* e0 */
                                    "mmmmmmmmmmmmmmmm" /* f0 */;

enum {
    REX_W = 8,
    REX_B = 1,
    ESCAPED = 0x100, /* an opcode is its map's number and then its byte */
    VECTOR = 0x1000  /* it has a VEX or an EVEX prefix */
};

struct reader {
    uint8_t bytes[2 * LONGEST_INSTRUCTION + 2];
    unsigned length, opcode, modrm;
    bool is_locked, is_repeated, is_narrow;
    bool has_odd_address; /* in a segment, or of 32 bits */
};

static unsigned next(struct reader *reader)
{
    return reader->bytes[reader->length++];
}

static int32_t next_distance(struct reader *reader, unsigned size)
{
    int32_t distance;

    if (size == 1)
        return (int8_t)next(reader);
    memcpy(&distance, reader->bytes + reader->length, sizeof distance);
    reader->length += sizeof distance;
    return distance;
}

/* ---- Its parts ---- */

static uint8_t read_prefixes(struct reader *reader)
{
    uint8_t rex = 0;

    while (reader->length < LONGEST_INSTRUCTION &&
           plain_forms[reader->bytes[reader->length]] == 'p') {
        unsigned prefix = next(reader);

        rex = (prefix & 0xf0) == 0x40 ? (uint8_t)prefix : 0;
        reader->is_locked |= prefix == 0xf0;
        reader->is_repeated |= prefix == 0xf3;
        reader->is_narrow |= prefix == 0x66;
        reader->has_odd_address |= prefix == 0x64 || prefix == 0x65 || prefix == 0x67;
    }
    return rex;
}

/* Returns its form. */
static int read_opcode(struct reader *reader)
{
    unsigned first = next(reader), second = reader->bytes[reader->length], map = 1;

    if (first == 0xc4 || first == 0xc5 || first == 0x62) {
        map = first == 0xc5 ? 1 : second & 7;
        reader->length += first == 0x62 ? 3 : 0xc6 - first;
        reader->opcode = VECTOR;
    } else if (first != 0x0f) {
        reader->opcode = first;
        return first == 0x8f && second & 0x38 ? 'x' : plain_forms[first];
    } else if (second == 0x38 || second == 0x3a) {
        map = next(reader) == 0x38 ? 2 : 3;
    }
    reader->opcode |= map * ESCAPED | next(reader);
    if (map == 1)
        return escaped_forms[reader->opcode & 0xff];
    return map == 3 ? 'B' : 'm';
}

/* Returns its displacement. */
static int32_t read_operand(struct reader *reader, struct instruction *found)
{
    unsigned start = reader->length, modrm = reader->modrm = next(reader);
    unsigned mode = modrm >> 6, base = mode != 3 && (modrm & 7) == 4 ? next(reader) & 7 : modrm & 7;
    int32_t displacement = 0;

    if (mode == 1 || mode == 2 || (mode == 0 && base == 5))
        displacement = next_distance(reader, mode == 1 ? 1 : 4);
    found->operand = found->start + start;
    found->operand_length = (uint8_t)(reader->length - start);
    found->is_relative = (modrm & 0xc7) == 5;
    found->is_on_stack = mode != 3 && base == 4 && !(found->rex & REX_B);
    return displacement;
}

static unsigned extension_of(const struct reader *reader)
{
    return reader->modrm >> 3 & 7;
}

static uint8_t word_size(const struct reader *reader, uint8_t rex)
{
    return reader->is_narrow && !(rex & REX_W) ? 2 : 4;
}

static unsigned immediate_size(const struct reader *reader, int form, uint8_t rex)
{
    unsigned word = word_size(reader, rex);

    switch (form) {
    case 'b':
    case 'B':
        return 1;
    case 'z':
    case 'Z':
        return word;
    case 'v':
        return rex & REX_W ? 8 : word;
    case 't':
        if (extension_of(reader) > 1)
            return 0;
        return reader->opcode & 1 ? word : 1;
    case '2':
    case '3':
    case '8':
        return form == '8' && reader->bytes[0] == 0x67 ? 4 : (unsigned)form - '0';
    default:
        return 0;
    }
}

/* ---- Its meaning ---- */

static enum instruction_kind kind_of_update(const struct reader *reader,
                                            const struct instruction *found)
{
    unsigned opcode = reader->opcode;

    /* Adding nothing to the stack is a cheaper fence than mfence. */
    if (found->is_on_stack && opcode == 0x83 && !reader->bytes[reader->length - 1])
        return FENCE;
    if (reader->has_odd_address)
        return IMMOVABLE;
    return opcode == 0x1b0 || opcode == 0x1b1 || opcode == 0x1c7 ? COMPARE_EXCHANGE : UPDATE;
}

static enum instruction_kind kind_of(const struct reader *reader, const struct instruction *found)
{
    static const enum instruction_kind by_extension[] = {ORDINARY, CALL, WAY_OUT, ORDINARY};

    if (reader->is_locked && found->operand)
        return kind_of_update(reader, found);
    switch (reader->opcode) {
    case 0x86:
    case 0x87: /* an exchange with memory needs no prefix */
        return reader->modrm >> 6 == 3 ? ORDINARY : kind_of_update(reader, found);
    case 0x1ae:
        return reader->modrm == 0xf0 && reader->length == 3 ? FENCE : ORDINARY;
    case 0x90:
        if (reader->is_repeated)
            return PAUSE;
        return found->rex ? ORDINARY : PADDING;
    case 0x105:
        return SYSTEM_CALL;
    case 0x131:
        return TIME_STAMP;
    case 0xcc:
    case 0x11f:
        return PADDING;
    case 0xe8:
        return CALL;
    case 0xe9:
    case 0xeb:
        return JUMP;
    case 0xc2:
    case 0xc3:
    case 0x10b:
        return WAY_OUT;
    case 0xff:
        return by_extension[extension_of(reader) / 2];
    case 0xc7: /* xbegin has a distance that we do not follow */
        return reader->modrm == 0xf8 ? IMMOVABLE : ORDINARY;
    default:
        if (reader->opcode >> 4 == 0x7 || reader->opcode >> 4 == 0x18)
            return BRANCH;
        return found->target && !found->is_relative ? IMMOVABLE : ORDINARY;
    }
}

static uint8_t size_of_update(const struct reader *reader, uint8_t rex)
{
    if (reader->opcode == 0x1c7)
        return rex & REX_W ? 16 : 8;
    if (!(reader->opcode & 1) && reader->opcode != 0x1ba)
        return 1;
    return rex & REX_W ? 8 : word_size(reader, rex);
}

struct instruction mt_sched_decode(const uint8_t *start, const uint8_t *limit)
{
    struct instruction found = {start, start + 1, INVALID};
    size_t room =
        limit - start < LONGEST_INSTRUCTION ? (size_t)(limit - start) : LONGEST_INSTRUCTION;
    struct reader reader = {{0}};
    int32_t distance = 0;

    memcpy(reader.bytes, start, room);
    found.rex = read_prefixes(&reader);

    int form = read_opcode(&reader);
    bool jumps = form == 'j' || form == 'J';
    if (form == 'm' || form == 'B' || form == 'Z' || form == 't')
        distance = read_operand(&reader, &found);
    else if (jumps)
        distance = next_distance(&reader, form == 'j' ? 1 : 4);
    reader.length += immediate_size(&reader, form, found.rex);
    if (form == 'x' || form == 'p' || reader.length > room)
        return found;

    found.end = start + reader.length;
    found.target = jumps || found.is_relative ? found.end + distance : NULL;
    found.kind = kind_of(&reader, &found);
    found.size = size_of_update(&reader, found.rex);
    found.condition = reader.opcode & 0xf;
    return found;
}
